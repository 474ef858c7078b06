//! A sound for kira 0.12.
//!
//! ```
//! use fife_audio::Track;
//! use fife_audio::kira::FifeSoundData;
//! use kira::{AudioManager, Decibels, Tween};
//!
//! fn play(manager: &mut AudioManager, theme: &Track) -> Result<(), Box<dyn std::error::Error>> {
//!     let mut handle = manager.play(FifeSoundData::new())?;
//!     handle.controller().play(theme)?;
//!     handle.set_volume(Decibels(-6.0), Tween::default());
//!     Ok(())
//! }
//! ```
//!
//! The player runs at one rate, as a recording does. While kira's output has another, the sound is
//! resampled as kira's own sounds are, so a change of device keeps the pitch and the place.

mod data;
mod handle;
mod resampler;
mod sound;

pub use data::FifeSoundData;
pub use handle::FifeSoundHandle;
