//! Gets sound to the speaker: through rodio, or through another program where rodio would need a
//! system library to build.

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

/// Makes the sound as it is needed.
pub trait Performer {
    /// Goes to the beginning. It may be called again, if a speaker fails and another is tried.
    fn start(&mut self, format: fife::export::AudioFormat);

    /// Puts the next whole frames in `block`, or returns false at the end.
    fn next_block(&mut self, block: &mut Vec<i16>) -> bool;
}
