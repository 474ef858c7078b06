//! A checked blob, in the caller's memory.

use core::slice;

use fife_player::MusicTrack;

use crate::arguments::{check_pointer, write_out};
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
