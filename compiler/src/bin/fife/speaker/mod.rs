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
