//! Turns a blob into sound, or into facts about it.
//!
//! Everything here reads the blob through the player, so it tells what a game would hear.

pub(crate) mod abc;
mod bars;
mod c_header;
mod midi;
mod notes;
mod plan;
mod renderer;
mod summary;
mod wav;

pub use bars::{ListedBar, bars};
pub use c_header::write_c_header;
pub use midi::write_midi;
pub use notes::{ListedNote, notes};
pub use plan::Passes;
pub use renderer::{AudioFormat, Channels, Renderer};
pub use summary::Summary;
pub use wav::write_wav;

use crate::blob::SourceMap;
use fife_player::{MusicTrack, Ticks};

/// A stream's name: its voice's id in the source, or else its number from 1.
fn voice_name(map: Option<&SourceMap>, stream: usize) -> String {
    map.and_then(|map| map.voices.get(stream))
        .map_or_else(|| (stream + 1).to_string(), |voice| voice.id.clone())
}

fn quarters(track: &MusicTrack, ticks: Ticks) -> f64 {
    f64::from(ticks.0) / f64::from(track.ticks_per_quarter())
}
