//! The `controls` feature.

use fife_player::Speed;

use crate::FifeStatus;
use crate::arguments::{give, interval, time, volume, within};
use crate::player::{FifePlayer, just, with};

/// Holds the music where it is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_pause(player: *mut FifePlayer) -> FifeStatus {
    unsafe { just(player, |player| player.pause()) }
}

/// Goes on after a pause.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_resume(player: *mut FifePlayer) -> FifeStatus {
    unsafe { just(player, |player| player.resume()) }
}

/// Whether the music is paused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_is_paused(player: *mut FifePlayer, answer: *mut bool) -> FifeStatus {
    unsafe { with(player, |player| give(answer, || player.is_paused())) }
}

/// Takes the music's volume to `percent`. A time of 0 sets it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_fade_music(
    player: *mut FifePlayer,
    percent: u32,
    milliseconds: u32,
) -> FifeStatus {
    unsafe {
        with(player, |player| {
            volume(percent).map(|it| player.fade_music(it, time(milliseconds)))
        })
    }
}

/// Fades this track out and stops it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_fade_out(player: *mut FifePlayer, milliseconds: u32) -> FifeStatus {
    unsafe { just(player, |player| player.fade_out(time(milliseconds))) }
}

/// Sets the tempo to 7 to 1,600 percent of the written one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_set_speed(player: *mut FifePlayer, percent: u32) -> FifeStatus {
    unsafe {
        with(player, |player| {
            within(percent, 7..=1_600).map(|it| player.set_speed(Speed::percent(it as u16)))
        })
    }
}

/// Sets the speed that gives so many quarter notes a minute at this place.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_set_bpm(player: *mut FifePlayer, bpm: u32) -> FifeStatus {
    unsafe {
        with(player, |player| {
            within(bpm, 1..=u16::MAX.into()).map(|it| player.set_bpm(it as u16))
        })
    }
}

/// Moves the music's pitch, but not its drums.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_set_transpose(player: *mut FifePlayer, cents: i32) -> FifeStatus {
    unsafe {
        with(player, |player| {
            interval(cents).map(|it| player.set_transpose(it))
        })
    }
}

/// Takes one of the tune's voices, counted from 0, to `percent`. A time of 0 sets it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_fade_layer(
    player: *mut FifePlayer,
    layer: usize,
    percent: u32,
    milliseconds: u32,
) -> FifeStatus {
    unsafe {
        with(player, |player| {
            volume(percent).map(|it| player.fade_layer(layer, it, time(milliseconds)))
        })
    }
}

/// Silences one of the tune's voices, or brings it back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_set_layer_muted(
    player: *mut FifePlayer,
    layer: usize,
    is_muted: bool,
) -> FifeStatus {
    unsafe { just(player, |player| player.set_layer_muted(layer, is_muted)) }
}
