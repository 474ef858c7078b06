//! Plays fife blobs in a game, with no need of the compiler.
//!
//! [`channel`] makes a [`Controller`] for the game and a [`Renderer`] for the audio thread. The
//! renderer never locks, allocates or frees. A [`Track`] owns its blob, and can be loaded and dropped
//! at any time: its memory is freed on the game's thread, once its last note has died away.
//!
//! ```
//! use fife_audio::{EventKind, Track};
//!
//! # fn play(blob: Vec<u8>) -> Result<(), Box<dyn std::error::Error>> {
//! let (mut controller, mut renderer) = fife_audio::channel(48_000);
//! controller.play(&Track::new(blob)?)?;
//!
//! // In the audio callback:
//! renderer.render(&mut [[0i16; 2]; 256]);
//!
//! // In each frame of the game:
//! while let Some(event) = controller.next_event() {
//!     if let EventKind::Cue(name) = event.kind {
//!         println!("cue {name}");
//!     }
//! }
//! # Ok(())
//! # }
//! ```
//!
//! | Cargo feature | Adds |
//! | --- | --- |
//! | `rodio` | the module `rodio`: a source with a controller, and a seekable source of one track |
//! | `kira` | the module `kira`: sound data for an `AudioManager`, and its handle |

mod channel;
mod event;
#[cfg(feature = "kira")]
pub mod kira;
#[cfg(feature = "rodio")]
pub mod rodio;
mod samples;
mod timeline;
mod track;
mod track_samples;

pub use channel::{CommandError, Controller, MAX_EFFECTS, Renderer, VOICES, channel};
pub use event::{Event, EventKind};
pub use fife_player::{
    Beats, Frame, Handle, Instrument, Interval, Looping, MusicTrack, Note, Pan, Pitch, Reverb,
    Sound, Speed, TrackError, Volume, Waveform, When,
};
pub use samples::{Format, Samples};
pub use track::Track;
pub use track_samples::TrackSamples;
