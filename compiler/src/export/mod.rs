//! Turns a blob into audio, other file formats, or lists of what it holds.
//!
//! The input is a [`Blob`](crate::Blob), and optionally its [`SourceMap`](crate::SourceMap) for
//! names and written bar numbers. Everything here reads the blob through the player, so the output
//! is what a game would hear.
//!
//! - [`Renderer`] gives samples, and [`write_wav`] stores them. Start there. A [`Device`] says
//!   which player it stands in for.
//! - [`write_midi`] and [`write_c_header`] write the other formats.
//! - [`notes()`], [`bars()`] and [`Summary`] describe the music.

pub(crate) mod abc;
mod bars;
mod c_header;
mod device;
mod midi;
mod notes;
mod plan;
mod renderer;
mod summary;
mod wav;

pub use bars::{ListedBar, bars};
pub use c_header::write_c_header;
pub use device::Device;
pub use midi::{MidiLoss, write_midi, write_midi_with_losses};
pub use notes::{ListedNote, ListedPoint, notes};
pub use plan::Passes;
pub use renderer::{AudioFormat, Channels, Renderer};
pub use summary::Summary;
pub use wav::write_wav;
