//! The resampling loop in assembly, for the Cortex-M0, M0+ and M23.
//!
//! It takes 22 to 25 cycles a sample, and the compiler's loop needs more registers than there are. The
//! firmware tests compare it with the Rust in `resampler.rs`, which also asserts the layout.
#![allow(unsafe_code)]

use core::arch::naked_asm;

use super::resampler::{Resampler, Run};
use crate::config::ADPCM;
use crate::synth::oscillator::gain::{GainRamp, VALUE_BITS};

// The loop has these shifts written out.
const _: () = assert!(VALUE_BITS == 13 && GainRamp::BITS == 2);

/// Adds samples to `out` while the position is below `limit_q16`, and returns their number.
///
/// Only `Resampler::render` calls it, with a step of at least 1 and the limit that is described below.
#[inline(always)]
pub(super) fn resample(
    resampler: &mut Resampler,
    run: Run,
    limit_q16: u32,
    out: &mut [i32],
) -> usize {
    if resampler.position_q16 >= limit_q16 {
        return 0;
    }
    let (values, size) = match run {
        Run::Bytes(bytes) => (bytes.as_ptr(), 1),
        Run::Halfwords(halfwords) => (halfwords.as_ptr().cast(), 2),
    };
    let start = out.as_mut_ptr();
    // SAFETY: The limit is at most the position of the run's last value, so both values that a sample
    // reads are in the run. It is also at most the position after `out.len()` steps, so the loop writes
    // no more than that. A step is at most 2^24 and the limit 2^31, so the position cannot wrap.
    let end = unsafe { resample_loop(start, limit_q16, resampler, values, size) };
    (end.addr() - start.addr()) / size_of::<i32>()
}

/// Scales the value in r5 by the gain, adds it to `out`, and advances the position.
#[rustfmt::skip]
macro_rules! add_sample {
    () => {
        concat!(
            "add r2, r8\n",
            "muls r5, r2\n",
            "asrs r5, #15\n",
            "ldr r6, [r0]\n",
            "adds r6, r5\n",
            "stm r0!, {{r6}}\n",
            "add r1, r12",
        )
    };
}

/// Puts the value of a run of bytes at the position in r5.
#[rustfmt::skip]
macro_rules! interpolate_bytes {
    () => {
        concat!(
            "lsrs r7, r1, #16\n",
            "ldrsb r5, [r3, r7]\n",
            "ldrsb r6, [r4, r7]\n",
            "subs r6, r5\n",
            "lsls r7, r1, #16\n",
            "lsrs r7, #18\n",
            "muls r6, r7\n",
            "asrs r6, #8\n",
            "lsls r5, #6\n",
            "adds r5, r6\n",
        )
    };
}

/// Registers: r0 `out`, r1 the position, r2 the gain, r3 the values, r4 those from the second on, r5 to
/// r7 scratch, r8 the gain's step, r12 the position's step and lr the limit. Returns where `out` ended.
#[unsafe(naked)]
unsafe extern "C" fn resample_loop(
    out: *mut i32,
    limit_q16: u32,
    resampler: *mut Resampler,
    values: *const u8,
    value_size: usize,
) -> *mut i32 {
    naked_asm!(
        "push {{r4-r7, lr}}",
        "mov r4, r8",
        "push {{r2, r4}}",
        "mov lr, r1",
        "ldm r2!, {{r1, r4-r6}}", // position, its step, the gain's step, gain
        "mov r12, r4",
        "mov r8, r5",
        "movs r2, r6",
        "ldr r5, [sp, #28]",
        "adds r4, r3, r5",
        ".if {has_halfwords}",
        "cmp r5, #1",
        "beq 2f",
        "4:",
        "lsrs r7, r1, #16",
        "lsls r7, #1",
        "ldrsh r5, [r3, r7]",
        "ldrsh r6, [r4, r7]",
        "subs r6, r5",
        "lsls r7, r1, #16",
        "lsrs r7, #18",
        "muls r6, r7",
        "asrs r6, #14",
        "adds r5, r6",
        "asrs r5, #2",
        add_sample!(),
        "cmp r1, lr",
        "blo 4b",
        "b 3f",
        ".endif",
        "2:", // four samples an iteration, while all four are below the limit
        "mov r5, r12",
        "lsls r6, r5, #1",
        "adds r5, r6",
        "mov r6, lr",
        "push {{r6}}",
        "subs r6, r5",
        "bls 6f",
        "mov lr, r6",
        "cmp r1, r6",
        "bhs 6f",
        "5:",
        ".rept 4",
        interpolate_bytes!(),
        add_sample!(),
        ".endr",
        "cmp r1, lr",
        "blo 5b",
        "6:",
        "pop {{r6}}",
        "mov lr, r6",
        "b 8f",
        "7:",
        interpolate_bytes!(),
        add_sample!(),
        "8:",
        "cmp r1, lr",
        "blo 7b",
        "3:",
        "pop {{r3, r4}}",
        "str r1, [r3]",
        "str r2, [r3, #12]",
        "mov r8, r4",
        "pop {{r4-r7, pc}}",
        has_halfwords = const ADPCM as u32,
    )
}
