//! The `controls` feature: pause, fades, speed, transposition and layers.

use fife_player::Speed;

use crate::FifeStatus;
use crate::arguments::{in_range, interval, time, volume, write_out};
use crate::player::{FifePlayer, with_player, with_player_infallible};

/// Pauses the music. Effects and live notes continue.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_pause(player: *mut FifePlayer) -> FifeStatus {
    unsafe { with_player_infallible(player, |player| player.pause()) }
}

/// Resumes the music after a pause.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_resume(player: *mut FifePlayer) -> FifeStatus {
    unsafe { with_player_infallible(player, |player| player.resume()) }
}

/// Writes to `answer` whether the music is paused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_is_paused(player: *mut FifePlayer, answer: *mut bool) -> FifeStatus {
    unsafe { with_player(player, |player| write_out(answer, || player.is_paused())) }
}

/// Sets the volume of the music alone, from 0 to 100.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_set_music_volume(
    player: *mut FifePlayer,
    percent: u32,
) -> FifeStatus {
    unsafe { fife_fade_music(player, percent, 0) }
}

/// Fades the music's volume to `percent`, from 0 to 100. A time of 0 sets it at once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_fade_music(
    player: *mut FifePlayer,
    percent: u32,
    milliseconds: u32,
) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            volume(percent).map(|level| player.fade_music(level, time(milliseconds)))
        })
    }
}

/// Fades the music out and stops it, both tracks of a cross-fade included.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_fade_out(player: *mut FifePlayer, milliseconds: u32) -> FifeStatus {
    unsafe { with_player_infallible(player, |player| player.fade_out(time(milliseconds))) }
}

/// Sets the tempo to 7 to 1,600 percent of the written one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_set_speed(player: *mut FifePlayer, percent: u32) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            in_range(percent, 7..=1_600)
                .map(|percent| player.set_speed(Speed::percent(percent as u16)))
        })
    }
}

/// Sets the speed so that the current tempo becomes `bpm` quarter notes a minute. Written changes
/// of tempo keep their proportions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_set_bpm(player: *mut FifePlayer, bpm: u32) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            in_range(bpm, 1..=u16::MAX.into()).map(|bpm| player.set_bpm(bpm as u16))
        })
    }
}

/// Transposes the music, except its drums, by -12,700 to 12,700 cents.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_set_transpose(player: *mut FifePlayer, cents: i32) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            interval(cents).map(|shift| player.set_transpose(shift))
        })
    }
}

/// Sets a layer's volume, from 0 to 100. A layer is one of the tune's voices, counted from 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_set_layer_volume(
    player: *mut FifePlayer,
    layer: usize,
    percent: u32,
) -> FifeStatus {
    unsafe { fife_fade_layer(player, layer, percent, 0) }
}

/// Fades a layer's volume to `percent`. A time of 0 sets the volume at once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_fade_layer(
    player: *mut FifePlayer,
    layer: usize,
    percent: u32,
    milliseconds: u32,
) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            volume(percent).map(|level| player.fade_layer(layer, level, time(milliseconds)))
        })
    }
}

/// Mutes or unmutes a layer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_set_layer_muted(
    player: *mut FifePlayer,
    layer: usize,
    is_muted: bool,
) -> FifeStatus {
    unsafe { with_player_infallible(player, |player| player.set_layer_muted(layer, is_muted)) }
}
