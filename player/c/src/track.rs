//! A checked blob, in the caller's memory.

use core::slice;

use fife_player::MusicTrack;

use crate::arguments::{checked, give};
use crate::{FifeStatus, Outcome, status};

const READY: u64 = u64::from_be_bytes(*b"fifetune");

/// A song or an effect. It may be copied, and need not outlive the calls that take it.
#[repr(C)]
pub struct FifeTrack {
    opaque: [u64; 16],
}

#[repr(C)]
struct Contents(u64, MusicTrack<'static>);

const _: () = assert!(
    size_of::<Contents>() <= size_of::<FifeTrack>()
        && align_of::<Contents>() <= align_of::<FifeTrack>()
);

/// Checks a blob. Its bytes are not copied, and must stay unchanged for as long as a player has
/// the track as its music, even stopped, or sounds any of its notes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_track_init(
    track: *mut FifeTrack,
    blob: *const u8,
    size: usize,
) -> FifeStatus {
    status(|| unsafe {
        give(track.cast::<u64>(), || 0)?;
        checked(blob, size)?;
        let contents = Contents(
            READY,
            MusicTrack::from_bytes(slice::from_raw_parts(blob, size))?,
        );
        give(track.cast(), || contents)
    })
}

pub unsafe fn read(track: *const FifeTrack) -> Outcome<MusicTrack<'static>> {
    checked(track, 1)?;
    unsafe {
        match *track.cast::<u64>() {
            READY => Ok((*track.cast::<Contents>()).1),
            _ => Err(FifeStatus::BadArgument),
        }
    }
}
