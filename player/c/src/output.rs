//! Rendering, the bitcrush, echo and reverb effects, and level meters.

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
    unsafe { with_player(player, |player| give_back(line, || player.take_echo())) }
}

/// Adds a reverb. `level` and `damping` are in percent, and `decay_ms`, from 100 to 20,000, is the
/// time in which it falls by 60 dB. 25, 1500 and 50 make a small hall, given 0.3 s of samples as
/// `memory`. The player uses that until this or `fife_take_reverb` next succeeds. `count` must be at
/// least 256, or 0 to turn the reverb off. A call that fails leaves any earlier reverb as it was.
#[cfg(feature = "reverb")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_set_reverb(
    player: *mut FifePlayer,
    memory: *mut i16,
    count: usize,
    level: u32,
    decay_ms: u32,
    damping: u32,
) -> FifeStatus {
    use fife_player::Reverb;
    unsafe {
        with_player(player, |player| {
            if count == 0 {
                player.take_reverb();
                return Ok(());
            }
            let decays = Reverb::MIN_DECAY..=Reverb::MAX_DECAY;
            let settings = Reverb::new()
                .level(arguments::volume(level)?)
                .decay(arguments::in_range(arguments::time(decay_ms), decays)?)
                .damping(arguments::volume(damping)?);
            arguments::check_pointer(memory, count)?;
            arguments::in_range(count, Reverb::MIN_MEMORY_LEN..=usize::MAX)?;
            // The old reverb must end before `memory` is cleared, since it may use the same memory.
            player.take_reverb();
            player.set_reverb(buffer(memory, count)?, settings);
            Ok(())
        })
    }
}

/// Ends the reverb, which fades out over 64 samples. Its memory is the caller's again at once.
/// Unless `memory` is null, writes the address of that memory to it, or null if there was no reverb.
#[cfg(feature = "reverb")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fife_take_reverb(
    player: *mut FifePlayer,
    memory: *mut *mut i16,
) -> FifeStatus {
    unsafe { with_player(player, |player| give_back(memory, || player.take_reverb())) }
}

/// Calls `take`, and writes the address of the buffer that it returns to `out`, unless that is null.
#[cfg(any(feature = "echo", feature = "reverb"))]
unsafe fn give_back(
    out: *mut *mut i16,
    take: impl FnOnce() -> Option<&'static mut [i16]>,
) -> crate::CallResult {
    if out.is_null() {
        take();
        return Ok(());
    }
    let address = || take().map_or(core::ptr::null_mut(), <[i16]>::as_mut_ptr);
    unsafe { arguments::write_out(out, address) }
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
