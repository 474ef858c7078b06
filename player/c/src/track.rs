//! A checked blob, in the caller's memory.

use core::ffi::c_char;
use core::slice;

use fife_player::MusicTrack;

use crate::arguments::{check_pointer, text, write_out};
use crate::{CallResult, FifeStatus, status};

/// The first word of a `FifeTrack` that `fife_track_init` has accepted.
const READY: u64 = u64::from_be_bytes(*b"fifetune");

/// A song or an effect. It may be copied, and need not outlive the calls that take it.
#[repr(C)]
pub struct FifeTrack {
    opaque: [u64; 16],
}

/// The real layout of a `FifeTrack`: `READY`, and then the track.
#[repr(C)]
struct Contents(u64, MusicTrack<'static>);

const _: () = assert!(
    size_of::<Contents>() <= size_of::<FifeTrack>()
        && align_of::<Contents>() <= align_of::<FifeTrack>()
);

/// Validates a blob and initialises `track`. The blob is not copied. It must stay unchanged for as
/// long as a player has the track as its music, even when stopped, or sounds any of its notes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_track_init(
    track: *mut FifeTrack,
    blob: *const u8,
    size: usize,
) -> FifeStatus {
    status(|| unsafe {
        // Clear the tag first, so that a failure leaves a track that every call refuses.
        write_out(track.cast::<u64>(), || 0)?;
        check_pointer(blob, size)?;
        let contents = Contents(
            READY,
            MusicTrack::from_bytes(slice::from_raw_parts(blob, size))?,
        );
        write_out(track.cast(), || contents)
    })
}

/// Writes to `answer` whether the track has a cue or a part called `name`, so that a jump to it
/// would work. It reads through the track, so it does not suit an audio callback.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_track_has_marker(
    track: *const FifeTrack,
    name: *const c_char,
    answer: *mut bool,
) -> FifeStatus {
    status(|| unsafe {
        let (track, name) = (read(track)?, text(name)?);
        write_out(answer, || track.has_marker(name))
    })
}

/// Writes to `answer` whether this build of the library has the optional features that give the
/// track its full sound. It reads through the track, so it does not suit an audio callback.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_track_has_full_sound(
    track: *const FifeTrack,
    answer: *mut bool,
) -> FifeStatus {
    status(|| unsafe {
        let track = read(track)?;
        write_out(answer, || track.has_full_sound())
    })
}

/// Returns the track inside a `FifeTrack`, or `BadArgument` if it was not initialised.
pub unsafe fn read(track: *const FifeTrack) -> CallResult<MusicTrack<'static>> {
    check_pointer(track, 1)?;
    unsafe {
        match *track.cast::<u64>() {
            READY => Ok((*track.cast::<Contents>()).1),
            _ => Err(FifeStatus::BadArgument),
        }
    }
}
