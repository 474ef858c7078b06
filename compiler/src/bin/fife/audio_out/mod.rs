//! Sends sound to the speaker.
//!
//! `play` pulls blocks from a [`BlockSource`], in the format that the output asks for, and returns
//! when they have all been heard. One of two backends is compiled. `device.rs` opens the sound device
//! through rodio. `pipe.rs` runs the sound system's own program, so that a Linux build needs no
//! ALSA headers; it is the shorter, so read it first.

#[cfg_attr(
    any(feature = "alsa", target_os = "macos", windows),
    path = "device.rs"
)]
#[cfg_attr(
    not(any(feature = "alsa", target_os = "macos", windows)),
    path = "pipe.rs"
)]
mod backend;

pub use backend::play;

/// Renders sound on demand.
pub trait BlockSource {
    /// Starts from the beginning. It is called again if one output fails and another is tried.
    fn start(&mut self, format: fife::export::AudioFormat);

    /// Replaces `block` by the next whole frames, interleaved. Returns false at the end.
    fn next_block(&mut self, block: &mut Vec<i16>) -> bool;
}
