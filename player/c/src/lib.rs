//! The fife player for C. `fife.h` is generated from this crate.
//!
//! Each exported function validates its arguments (`arguments.rs`), calls one method of the player
//! and returns a [`FifeStatus`]. Read `player.rs` first: every call goes through its `with_player`.
//!
//! Every `unsafe` block here relies on the contract in the header: a pointer is null or points at
//! what its type says, borrowed memory stays alive, and calls on one player do not overlap.
//!
//! C passes an enum in as a plain `u32`, because a Rust enum must not hold a value that it lacks.
#![cfg_attr(target_os = "none", no_std)]
// A build with few features leaves some of the argument conversions unused.
#![cfg_attr(
    not(all(feature = "transitions", feature = "live")),
    allow(dead_code, unused_imports)
)]

mod arguments;
#[cfg(feature = "controls")]
mod controls;
#[cfg(feature = "events")]
mod events;
mod music;
mod output;
mod player;
#[cfg(any(feature = "effects", feature = "live"))]
mod sounds;
mod track;
#[cfg(feature = "transitions")]
mod transitions;

pub use player::FIFE_PLAYER_BYTES;
#[cfg(feature = "transitions")]
pub use transitions::FIFE_BEAT;

use fife_player::TrackError;

/// The result of a call. Later versions may add errors.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum FifeStatus {
    Ok = 0,
    /// A pointer is null.
    Null = 1,
    /// A number is out of range, or a player or a track is not initialised.
    BadArgument = 2,
    /// The memory for the player is too small.
    TooSmall = 3,
    /// The player was called from its own callback.
    Busy = 4,
    /// The track has no such cue, part or stream.
    NotFound = 5,
    /// The bytes do not start as a fife blob does.
    NotABlob = 6,
    /// The blob has a format version that this library cannot read.
    UnknownVersion = 7,
    /// The blob is cut short or corrupt.
    Damaged = 8,
    /// The blob needs a cargo feature that this library was built without.
    MissingFeatures = 9,
}

/// Whether `T` has the size that `FIFE_ENUM_LAYOUT` in the header gives an enum on this target.
const fn has_enum_layout<T>() -> bool {
    !cfg!(all(target_arch = "arm", target_os = "none")) || size_of::<T>() == 1
}

const _: () = assert!(has_enum_layout::<FifeStatus>());

type CallResult<T = ()> = Result<T, FifeStatus>;

fn status(body: impl FnOnce() -> CallResult) -> FifeStatus {
    body().err().unwrap_or(FifeStatus::Ok)
}

impl From<TrackError> for FifeStatus {
    fn from(error: TrackError) -> Self {
        match error {
            TrackError::NotABlob => Self::NotABlob,
            TrackError::UnknownVersion => Self::UnknownVersion,
            TrackError::MissingFeatures(_) => Self::MissingFeatures,
            _ => Self::Damaged,
        }
    }
}

/// The player never panics, but a static library without `std` must have a panic handler.
#[cfg(target_os = "none")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {}
}
