//! Samples, their treatments and their levels.

use crate::FifeStatus;
use crate::arguments::{self, buffer};
use crate::player::{FifePlayer, with};

/// Writes the next mono samples.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_render(
    player: *mut FifePlayer,
    samples: *mut i16,
    count: usize,
) -> FifeStatus {
    unsafe {
        with(player, |player| {
            buffer(samples, count).map(|it| player.render(it))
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
        with(player, |player| {
            buffer(samples.cast(), frames).map(|it| player.render_stereo(it))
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
        with(player, |player| {
            buffer(samples, count).map(|it| player.render_u8(it))
        })
    }
}

/// Keeps 1 to 15 bits of each sample, or with 0, all.
#[cfg(feature = "bitcrush")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_set_bitcrush(player: *mut FifePlayer, bits: u32) -> FifeStatus {
    unsafe {
        with(player, |player| {
            arguments::within(bits, 0..=15).map(|bits| player.set_bitcrush(bits as u8))
        })
    }
}

/// Adds an echo that is `count` samples late, with levels in percent. The player keeps `line`
/// until the next call. A count of 0 ends the echo.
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
        with(player, |player| {
            let (level, feedback) = (arguments::volume(level)?, arguments::volume(feedback)?);
            player.take_echo();
            if count > 0 {
                player.set_echo(buffer(line, count)?, level, feedback);
            }
            Ok(())
        })
    }
}

/// One layer's amplitude, out of 32,768.
#[cfg(feature = "meters")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_layer_level(
    player: *mut FifePlayer,
    layer: usize,
    level: *mut u32,
) -> FifeStatus {
    unsafe {
        with(player, |player| {
            arguments::give(level, || player.layer_level(layer).fine().into())
        })
    }
}

/// The largest sample since the last call, out of 32,768.
#[cfg(feature = "meters")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_take_peak(player: *mut FifePlayer, peak: *mut u32) -> FifeStatus {
    unsafe {
        with(player, |player| {
            arguments::give(peak, || player.take_peak().fine().into())
        })
    }
}

/// How many notes have lost their voice, or found none.
#[cfg(feature = "meters")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_stolen_notes(player: *mut FifePlayer, count: *mut u32) -> FifeStatus {
    unsafe {
        with(player, |player| {
            arguments::give(count, || player.stolen_notes())
        })
    }
}
