//! The two-sine FM loop in assembly, for the Cortex-M0, M0+ and M23.
//!
//! The compiler's loop spills registers and takes 45 cycles a sample, where this one takes 27.
//! The firmware tests compare it with the Rust in `sine_fm.rs`. That file and `gain.rs` assert the
//! layouts that it relies on.
#![allow(unsafe_code)]

use core::arch::naked_asm;

use super::sine_fm::SineFm;
use crate::synth::oscillator::gain::{GainRamp, VALUE_BITS};
use crate::synth::oscillator::sine::TABLE as SINE_TABLE;

// The loop indexes the table by `phase >> 22`, and scales each product by `>> 15`.
const _: () = {
    assert!(SINE_TABLE.len() == 1 << (32 - 22));
    assert!(VALUE_BITS + GainRamp::BITS == 15);
};

/// Adds the next `out.len()` samples of `pair` to `out`.
#[inline(always)]
pub fn render_sine_fm(pair: &mut SineFm, out: &mut [i32], gain: &GainRamp) {
    if !out.is_empty() {
        let out = out.as_mut_ptr_range();
        // SAFETY: The loop accesses only `pair`, `gain`, the slice and the sine table. It needs at
        // least one sample, and its ten-bit indices stay within the table.
        unsafe { fm_loop(pair, out.start, out.end, gain) }
    }
}

/// Registers in the loop: r0 and r2 scratch, r1 `out`, r3 the gain, r4 and r5 the phases, r6 the
/// modulator's last value, r7 the table, r8 and r9 the phase steps, r10 the feedback, r11 the
/// depth, r12 the gain's step, and lr `end`.
#[unsafe(naked)]
unsafe extern "C" fn fm_loop(
    pair: *mut SineFm,
    out: *mut i32,
    end: *mut i32,
    gain: *const GainRamp,
) {
    naked_asm!(
        "push {{r4-r7, lr}}",
        "mov r4, r8",
        "mov r5, r9",
        "mov r6, r10",
        "mov r7, r11",
        "push {{r0, r4-r7}}",
        "mov lr, r2",
        "ldm r3, {{r2, r3}}", // the gain's step, and its current value
        "mov r12, r2",
        "adds r0, #12",
        "ldm r0!, {{r4-r7}}", // the two steps, feedback, depth
        "mov r8, r4",
        "mov r9, r5",
        "mov r10, r6",
        "mov r11, r7",
        "subs r0, #28",
        "ldm r0!, {{r4-r6}}", // the two phases, the modulator's last value
        "ldr r7, 3f",
        "2:",
        "add r4, r8",
        "mov r0, r10",
        "muls r0, r6",
        "adds r0, r4",
        "lsrs r0, #22",
        "lsls r0, #1",
        "ldrsh r6, [r7, r0]",
        "add r5, r9",
        "mov r0, r11",
        "muls r0, r6",
        "adds r0, r5",
        "lsrs r0, #22",
        "lsls r0, #1",
        "ldrsh r0, [r7, r0]",
        "add r3, r12",
        "muls r0, r3",
        "asrs r0, #15",
        "ldr r2, [r1]",
        "adds r2, r0",
        "stm r1!, {{r2}}",
        "cmp r1, lr",
        "bne 2b",
        "pop {{r0-r3, r7}}",
        "stm r0!, {{r4-r6}}",
        "mov r8, r1",
        "mov r9, r2",
        "mov r10, r3",
        "mov r11, r7",
        "pop {{r4-r7, pc}}",
        ".p2align 2",
        "3:",
        ".word {table}",
        table = sym SINE_TABLE,
    )
}
