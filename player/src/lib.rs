//! Plays the blobs that `fife build` writes: a sequencer and an integer synth that give the same
//! samples on a Cortex-M0+ and on a desktop.
//!
//! The player never allocates, blocks, panics or uses floats, whatever the blob or the arguments.
//!
//! ```
//! use fife_player::{MusicTrack, Player, TrackError};
//!
//! fn first_samples(blob: &[u8]) -> Result<[i16; 256], TrackError> {
//!     let track = MusicTrack::from_bytes(blob)?;
//!     let mut player: Player = Player::new(22_050);
//!     player.play(track);
//!     let mut buffer = [0; 256];
//!     player.render(&mut buffer);
//!     Ok(buffer)
//! }
//! # assert_eq!(first_samples(b"RIFF"), Err(TrackError::NotABlob));
//! ```
#![no_std]
#![deny(clippy::float_arithmetic)]
#![cfg_attr(
    not(test),
    deny(
        clippy::indexing_slicing,
        clippy::unwrap_used,
        clippy::expect_used,
        clippy::panic
    )
)]
// What only a feature's public methods call is unused in a build without that feature.
#![cfg_attr(
    not(all(
        feature = "queue",
        feature = "stereo",
        feature = "controls",
        feature = "transitions",
        feature = "effects",
        feature = "live",
        feature = "events",
        feature = "meters",
        feature = "bitcrush",
        feature = "echo"
    )),
    allow(dead_code, unused_imports)
)]

mod config;
mod event;
#[doc(hidden)]
pub mod format;
mod math;
mod output;
mod player;
#[cfg(feature = "queue")]
mod remote;
mod sequencer;
mod synth;
mod track;
mod transport;
mod units;

pub use event::{Event, EventKind};
pub use format::{Articulation, Features, Meter, Tempo};
pub use player::{Frame, Instrument, MAX_VOICES, Player, SAMPLE_RATES, Waveform};
#[cfg(feature = "queue")]
pub use remote::{Channel, Controller, QueueFull, Renderer};
pub use sequencer::{Entry, Note, Score};
pub use synth::SampleSource;
pub use track::{MusicTrack, TrackError};
pub use transport::playhead::Looping;
pub use transport::sfx::MAX_EFFECT_STREAMS;
pub use transport::sound::{Handle, Sound};
pub use transport::transition::When;
pub use units::{Beats, Interval, Pan, Pitch, Speed, Ticks, Volume};
