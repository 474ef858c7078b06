//! Rendering, the bitcrush and echo effects, and level meters.

use crate::FifeStatus;
use crate::arguments::{self, buffer};
use crate::player::{FifePlayer, with_player};

/// Writes the next mono samples.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_render(
    player: *mut FifePlayer,
    samples: *mut i16,
    count: usize,
) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            buffer(samples, count).map(|out| player.render(out))
        })
    }
}

/// Writes the next frames, each a left sample and a right.
#[cfg(feature = "stereo")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_render_stereo(
    player: *mut FifePlayer,
    samples: *mut i16,
    frames: usize,
) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            buffer(samples.cast(), frames).map(|out| player.render_stereo(out))
        })
    }
}

/// Writes the next mono samples in offset binary, in which silence is 128.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_render_u8(
    player: *mut FifePlayer,
    samples: *mut u8,
    count: usize,
) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            buffer(samples, count).map(|out| player.render_u8(out))
        })
    }
}

/// Reduces each sample to 1 to 15 bits. 0 turns the effect off.
#[cfg(feature = "bitcrush")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_set_bitcrush(player: *mut FifePlayer, bits: u32) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            arguments::in_range(bits, 0..=15).map(|bits| player.set_bitcrush(bits as u8))
        })
    }
}

/// Adds an echo with a delay of `count` samples. `level` and `feedback` are in percent. The player
/// uses `line` as its delay line until this or `fife_take_echo` next succeeds. A count of 0 turns
/// the echo off. A call that fails leaves any earlier echo as it was.
#[cfg(feature = "echo")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_set_echo(
    player: *mut FifePlayer,
    line: *mut i16,
    count: usize,
    level: u32,
    feedback: u32,
) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            let (level, feedback) = (arguments::volume(level)?, arguments::volume(feedback)?);
            if count > 0 {
                arguments::check_pointer(line, count)?;
            }
            // The old echo must end before `line` is cleared, since it may use the same memory.
            player.take_echo();
            if count > 0 {
                player.set_echo(buffer(line, count)?, level, feedback);
            }
            Ok(())
        })
    }
}

/// Ends the echo, which fades out over 64 samples. Its delay line is the caller's again at once.
/// Unless `line` is null, writes the address of that line to it, or null if there was no echo.
#[cfg(feature = "echo")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_take_echo(
    player: *mut FifePlayer,
    line: *mut *mut i16,
) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            let mut take = || {
                player
                    .take_echo()
                    .map_or(core::ptr::null_mut(), <[i16]>::as_mut_ptr)
            };
            if line.is_null() {
                take();
                return Ok(());
            }
            arguments::write_out(line, take)
        })
    }
}

/// Writes one layer's amplitude to `level`. Full scale is 32,768.
#[cfg(feature = "meters")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_layer_level(
    player: *mut FifePlayer,
    layer: usize,
    level: *mut u32,
) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            arguments::write_out(level, || player.layer_level(layer).fine().into())
        })
    }
}

/// Writes the largest amplitude since the last call to `peak`. Full scale is 32,768.
#[cfg(feature = "meters")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_take_peak(player: *mut FifePlayer, peak: *mut u32) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            arguments::write_out(peak, || player.take_peak().fine().into())
        })
    }
}

/// Writes to `count` how many notes have had their voice stolen, or have found no voice.
#[cfg(feature = "meters")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_stolen_notes(player: *mut FifePlayer, count: *mut u32) -> FifeStatus {
    unsafe {
        with_player(player, |player| {
            arguments::write_out(count, || player.stolen_notes())
        })
    }
}
