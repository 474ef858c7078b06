//! The `transitions` feature: position, seeking, queued tracks and loop regions.

use core::ffi::c_char;

use fife_player::{Beats, When};

use crate::arguments::{looping, text, time, write_out};
use crate::player::{FifePlayer, with_player, with_player_infallible};
use crate::track::{self, FifeTrack};
use crate::{CallResult, FifeStatus};

/// The length of a quarter note in the unit of positions.
pub const FIFE_BEAT: u32 = 4_096;

/// When a queued track or a jump takes effect.
#[repr(C)]
pub enum FifeWhen {
    Now,
    Beat,
    Bar,
    /// At the end of the track, or of this pass through its loop.
    End,
}

/// Converts a `FifeWhen`. It is passed as an integer, since a C enum can hold a value that would be
/// undefined behaviour in a Rust enum.
fn to_when(when: u32) -> CallResult<When> {
    let choices = [
        (FifeWhen::Now, When::Now),
        (FifeWhen::Beat, When::Beat),
        (FifeWhen::Bar, When::Bar),
        (FifeWhen::End, When::End),
    ];
    choices
        .into_iter()
        .find_map(|(code, choice)| (code as u32 == when).then_some(choice))
        .ok_or(FifeStatus::BadArgument)
}

/// Writes the position of the next sample, in 1/`FIFE_BEAT` of a quarter note.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_position(player: *mut FifePlayer, position: *mut u32) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            write_out(position, || player.position().fine())
        })
    }
}

/// Writes the position of the next sample as a time at the written tempo.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_time(player: *mut FifePlayer, milliseconds: *mut u32) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            write_out(milliseconds, || player.time().as_millis() as u32)
        })
    }
}

/// Seeks to a position in the track last played.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_seek(player: *mut FifePlayer, position: u32) -> FifeStatus {
    unsafe { with_player_infallible(player, |player| player.seek(Beats::from_fine(position))) }
}

/// Seeks to a time in the track last played.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_seek_time(player: *mut FifePlayer, milliseconds: u32) -> FifeStatus {
    unsafe { with_player_infallible(player, |player| player.seek_time(time(milliseconds))) }
}

/// Queues `track` to replace the music at a `FifeWhen`, with a cross-fade unless `milliseconds` is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_queue(
    player: *mut FifePlayer,
    track: *const FifeTrack,
    when: u32,
    milliseconds: u32,
) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            player.cross_fade(track::read(track)?, to_when(when)?, time(milliseconds));
            Ok(())
        })
    }
}

/// Fades from the music into `track` over `milliseconds`, starting at a `FifeWhen`. It is
/// `fife_queue` under the name that the Rust player uses.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_cross_fade(
    player: *mut FifePlayer,
    track: *const FifeTrack,
    when: u32,
    milliseconds: u32,
) -> FifeStatus {
    unsafe { fife_queue(player, track, when, milliseconds) }
}

/// Jumps to the cue or part called `name`, at a `FifeWhen`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_jump(
    player: *mut FifePlayer,
    name: *const c_char,
    when: u32,
) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            player
                .jump(text(name)?, to_when(when)?)
                .then_some(())
                .ok_or(FifeStatus::NotFound)
        })
    }
}

/// Loops the music from `start` to the later position `end`, `passes` times or `FIFE_ENDLESS`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_set_loop(
    player: *mut FifePlayer,
    start: u32,
    end: u32,
    passes: u32,
) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            let region = (start < end).then_some(Beats::from_fine(start)..Beats::from_fine(end));
            player.set_loop(region.ok_or(FifeStatus::BadArgument)?, looping(passes)?);
            Ok(())
        })
    }
}
