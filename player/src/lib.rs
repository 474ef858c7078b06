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

mod deck;
#[doc(hidden)]
pub mod format;
mod player;
mod sequencer;
mod synth;
mod track;
mod units;

pub use deck::Looping;
pub use format::{Articulation, Features, Meter, Tempo};
pub use player::{MAX_VOICES, Player, SAMPLE_RATES};
pub use sequencer::{Entry, Note, Score};
pub use track::{MusicTrack, TrackError};
pub use units::{Pitch, Ticks, Volume};
