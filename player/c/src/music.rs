//! The core: play, stop, loop and volume.

use crate::FifeStatus;
use crate::arguments::{give, looping, volume};
use crate::player::{FifePlayer, just, with};
use crate::track::{self, FifeTrack};

/// Starts a track as the music. One that marks a loop loops endlessly.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_play(player: *mut FifePlayer, track: *const FifeTrack) -> FifeStatus {
    unsafe {
        with(player, |player| {
            track::read(track).map(|track| player.play(track))
        })
    }
}

/// Stops the music.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_stop(player: *mut FifePlayer) -> FifeStatus {
    unsafe { just(player, |player| player.stop()) }
}

/// Sets how often the music goes round its loop: up to 65,535 times, or `FIFE_ENDLESS`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_set_looping(player: *mut FifePlayer, passes: u32) -> FifeStatus {
    unsafe {
        with(player, |player| {
            looping(passes).map(|it| player.set_looping(it))
        })
    }
}

/// Sets the volume of all output, from 0 to 100.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_set_volume(player: *mut FifePlayer, percent: u32) -> FifeStatus {
    unsafe {
        with(player, |player| {
            volume(percent).map(|it| player.set_volume(it))
        })
    }
}

/// Whether music has started, is not paused, and has not reached its written end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_is_playing(player: *mut FifePlayer, answer: *mut bool) -> FifeStatus {
    unsafe { with(player, |player| give(answer, || player.is_playing())) }
}

/// Whether only zeros will follow.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_is_silent(player: *mut FifePlayer, answer: *mut bool) -> FifeStatus {
    unsafe { with(player, |player| give(answer, || player.is_silent())) }
}
