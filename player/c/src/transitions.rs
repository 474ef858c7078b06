//! The `transitions` feature.

use core::ffi::{CStr, c_char};

use fife_player::{Beats, When};

use crate::arguments::{checked, give, looping, time};
use crate::player::{FifePlayer, just, with};
use crate::track::{self, FifeTrack};
use crate::{FifeStatus, Outcome};

/// A quarter note, in the units of positions.
pub const FIFE_BEAT: u32 = 4_096;

/// When the music changes over.
#[repr(C)]
pub enum FifeWhen {
    Now,
    Beat,
    Bar,
    /// Of the track, or of this pass through its loop.
    End,
}

/// It comes as a number, since C lets an enum hold any.
fn moment(when: u32) -> Outcome<When> {
    let moments = [
        (FifeWhen::Now, When::Now),
        (FifeWhen::Beat, When::Beat),
        (FifeWhen::Bar, When::Bar),
        (FifeWhen::End, When::End),
    ];
    moments
        .into_iter()
        .find_map(|(code, moment)| (code as u32 == when).then_some(moment))
        .ok_or(FifeStatus::BadArgument)
}

/// The place of the next sample, in 1/`FIFE_BEAT` of a quarter note.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_position(player: *mut FifePlayer, position: *mut u32) -> FifeStatus {
    unsafe { with(player, |player| give(position, || player.position().fine())) }
}

/// The same place as a time at the written tempo.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_time(player: *mut FifePlayer, milliseconds: *mut u32) -> FifeStatus {
    unsafe {
        with(player, |player| {
            give(milliseconds, || player.time().as_millis() as u32)
        })
    }
}

/// Goes to a position in the track last played.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_seek(player: *mut FifePlayer, position: u32) -> FifeStatus {
    unsafe { just(player, |player| player.seek(Beats::from_fine(position))) }
}

/// Goes to a time in the track last played.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_seek_time(player: *mut FifePlayer, milliseconds: u32) -> FifeStatus {
    unsafe { just(player, |player| player.seek_time(time(milliseconds))) }
}

/// Has `track` follow at a `FifeWhen`, with a cross-fade unless its time is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_queue(
    player: *mut FifePlayer,
    track: *const FifeTrack,
    when: u32,
    milliseconds: u32,
) -> FifeStatus {
    unsafe {
        with(player, |player| {
            player.cross_fade(track::read(track)?, moment(when)?, time(milliseconds));
            Ok(())
        })
    }
}

/// Goes on from the cue or part of this name, at a `FifeWhen`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_jump(
    player: *mut FifePlayer,
    name: *const c_char,
    when: u32,
) -> FifeStatus {
    unsafe {
        with(player, |player| {
            checked(name, 1)?;
            let (name, when) = (
                CStr::from_ptr(name)
                    .to_str()
                    .map_err(|_| FifeStatus::BadArgument)?,
                moment(when)?,
            );
            player
                .jump(name, when)
                .then_some(())
                .ok_or(FifeStatus::NotFound)
        })
    }
}

/// Loops the music from one position to a later one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_set_loop(
    player: *mut FifePlayer,
    start: u32,
    end: u32,
    passes: u32,
) -> FifeStatus {
    unsafe {
        with(player, |player| {
            let stretch = (start < end).then_some(Beats::from_fine(start)..Beats::from_fine(end));
            player.set_loop(stretch.ok_or(FifeStatus::BadArgument)?, looping(passes)?);
            Ok(())
        })
    }
}
