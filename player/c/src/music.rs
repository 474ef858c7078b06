//! The core: play, stop, loop and volume.

use crate::FifeStatus;
use crate::arguments::{looping, volume, write_out};
use crate::player::{FifePlayer, with_player, with_player_infallible};
use crate::track::{self, FifeTrack};

/// Starts a track as the music. A track that marks a loop loops endlessly.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_play(player: *mut FifePlayer, track: *const FifeTrack) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            track::read(track).map(|track| player.play(track))
        })
    }
}

/// Stops the music.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_stop(player: *mut FifePlayer) -> FifeStatus {
    unsafe { with_player_infallible(player, |player| player.stop()) }
}

/// Sets how many times the music plays its loop: 1 to 65,535, or `FIFE_ENDLESS`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_set_looping(player: *mut FifePlayer, passes: u32) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            looping(passes).map(|looping| player.set_looping(looping))
        })
    }
}

/// Sets the volume of all output, from 0 to 100.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_set_volume(player: *mut FifePlayer, percent: u32) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            volume(percent).map(|level| player.set_volume(level))
        })
    }
}

/// Writes to `answer` whether music has started, is not paused, and has not reached its end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_is_playing(player: *mut FifePlayer, answer: *mut bool) -> FifeStatus {
    unsafe { with_player(player, |player| write_out(answer, || player.is_playing())) }
}

/// Writes to `answer` whether every sound has ended, so that only zeros will be rendered.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_is_silent(player: *mut FifePlayer, answer: *mut bool) -> FifeStatus {
    unsafe { with_player(player, |player| write_out(answer, || player.is_silent())) }
}
