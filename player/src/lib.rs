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
//!
//! # Concepts
//!
//! - A *blob* is the bytes of a compiled tune, with its instruments. A [`MusicTrack`] is a checked
//!   view of one. It can be played as the music, or as a sound effect over the music.
//! - A *stream* holds the notes of one written voice. The volume controls call it a *layer*.
//! - A synth *voice* sounds one note at a time. A [`Player<N>`](Player) has `N` of them.
//! - Time is in [`Ticks`] inside a track, and in [`Beats`] (quarter notes) in the player's calls.
//! - An [`Event`] tells the game of a beat, a cue or an end, with the sample at which it happened.
//!
//! # Cargo features
//!
//! With `default-features = false` the crate is the *core player*: pulse, triangle, saw and noise
//! in mono, with `play`, `stop` and a volume. Every other cost in flash and RAM is a feature.
//!
//! | Feature | Adds |
//! | --- | --- |
//! | `envelope`, `lfo`, `sweep`, `arpeggio`, `sine`, `fm`, `mix`, `filter`, `samples`, `adpcm` | Sounds. [`MusicTrack::from_bytes`] refuses a blob that needs one that is off. |
//! | `automation` | Swells, bends and glides inside notes. Without it a blob still loads, and its notes are steady. |
//! | `wavetable` | The General MIDI instruments, and others defined by their harmonics. Without it a blob still loads, and plays core sounds in their place. |
//! | `controls` | Pause, fades, speed, transposition and layers. |
//! | `transitions` | The position, seeks, jumps, queued tracks, cross-fades and loop regions. |
//! | `effects`, `live` | Tracks played over the music, and single notes that the game holds. |
//! | `events`, `meters` | Beats, cues and notes as they happen, and levels. |
//! | `stereo`, `bitcrush`, `echo`, `reverb` | Stereo output, and three effects on the whole mix. |
//! | `queue` | `Channel`, to control a player from another thread or interrupt. It is not a default. |
//! | `simulation` | `Player::limit_voices`, with which a tool on a host stands in for a smaller player. It links `std`, and is not a default. |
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
        feature = "simulation",
        feature = "stereo",
        feature = "controls",
        feature = "transitions",
        feature = "effects",
        feature = "live",
        feature = "events",
        feature = "meters",
        feature = "bitcrush",
        feature = "echo",
        feature = "reverb"
    )),
    allow(dead_code, unused_imports)
)]

mod borrows;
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
mod voice_limit;
#[doc(hidden)]
pub mod work;

pub use event::{Event, EventKind};
pub use format::ramps::{RampPoint, Ramps};
pub use format::{Articulation, Features, Meter, Tempo};
#[cfg(feature = "reverb")]
pub use output::Reverb;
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
