//! The state of `fife play`: a playlist, the keyboard, and reloading on a save.
//!
//! A [`Playlist`] goes in, and blocks of samples come out for [`crate::audio_out`]. Keys and reloads
//! take effect between blocks. Recompiling runs on another thread, so it never interrupts the
//! sound, and a save with an error leaves the last good version playing. Read `playback.rs` first.

mod playback;
mod playlist;
mod screen;
mod tune_player;
mod watcher;

pub use playback::Playback;
pub use playlist::Playlist;
pub use tune_player::{PlayOptions, TempoOverride};
pub use watcher::Watcher;
