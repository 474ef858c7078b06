//! The filter's loop in assembly, for the Cortex-M0, M0+ and M23.
//!
//! The compiler's loop spills registers and takes over 100 cycles a sample, where this one takes 43.
//! The firmware tests compare it with the Rust in `mod.rs`, which also asserts the layout.
#![allow(unsafe_code)]

use core::arch::naked_asm;

use super::{COEFFICIENT_BITS, Filter, HEADROOM_BITS};
use crate::format::instrument::FilterMode;

// The loop has these numbers written out.
const _: () = assert!(COEFFICIENT_BITS == 13 && HEADROOM_BITS == 2);
const _: () = assert!(FilterMode::Low as u32 == 1 && FilterMode::Band as u32 == 2);

/// Integrates `deltas` and zeroes them, and adds the filtered samples to `out`.
#[inline(always)]
pub fn filter_samples(
    filter: &mut Filter,
    deltas: &mut [i32],
    out: &mut [i32],
    mode: u16,
    fraction_bits: u32,
) {
    let length = deltas.len().min(out.len());
    if let Some(out @ [_, ..]) = out.get_mut(..length) {
        let out = out.as_mut_ptr_range();
        // A shift reads only the low byte of its register, so the mode can share that. Low-pass is 0.
        let settings = fraction_bits | u32::from(mode.wrapping_sub(1) & 3) << 8;
        // SAFETY: The loop accesses only `filter` and the first `length` items of each slice. It
        // needs at least one item, which the pattern above ensures.
        unsafe { filter_loop(deltas.as_mut_ptr(), out.start, out.end, filter, settings) }
    }
}

/// Registers: r0 `deltas`, r1 `out`, r2 `settings`, r3 and r4 the band-pass and low-pass states, r5 to
/// r7 scratch, r8 and r9 the integrator's slope and level, r10 `g`, r11 `feedback`, r12 `norm`, and
/// lr `end`.
#[unsafe(naked)]
unsafe extern "C" fn filter_loop(
    deltas: *mut i32,
    out: *mut i32,
    end: *mut i32,
    filter: *mut Filter,
    settings: u32,
) {
    naked_asm!(
        "push {{r4-r7, lr}}",
        "mov r4, r8",
        "mov r5, r9",
        "mov r6, r10",
        "mov r7, r11",
        "push {{r4-r7}}",
        "mov lr, r2",
        "ldm r3!, {{r4-r6}}",
        "mov r10, r4",
        "mov r11, r5",
        "mov r12, r6",
        "push {{r3}}",
        "ldm r3, {{r3-r6}}",
        "mov r8, r5",
        "mov r9, r6",
        "ldr r2, [sp, #40]",
        "2:",
        "ldr r5, [r0]", // the input
        "movs r6, #0",
        "stm r0!, {{r6}}",
        "add r8, r5",
        "add r9, r8",
        "mov r5, r9",
        "asrs r5, r2",
        "subs r6, r5",
        "add r9, r6",
        "asrs r5, #2",
        "asrs r6, r3, #13", // high-pass, in r5
        "mov r7, r11",
        "muls r6, r7",
        "asrs r6, #13",
        "subs r5, r6",
        "asrs r6, r4, #13",
        "subs r5, r6",
        "mov r7, r12",
        "muls r5, r7",
        "asrs r5, #13",
        "mov r7, r10", // band-pass, in r6
        "muls r7, r5",
        "adds r6, r3, r7",
        "adds r3, r6, r7",
        "asrs r6, #13",
        "mov r7, r10", // low-pass
        "muls r7, r6",
        "adds r4, r7",
        "cmp r2, #255",
        "bhi 4f",
        "asrs r5, r4, #13",
        "adds r4, r7",
        "3:",
        "lsls r5, #2",
        "ldr r6, [r1]",
        "adds r6, r5",
        "stm r1!, {{r6}}",
        "cmp r1, lr",
        "bne 2b",
        "movs r7, r5", // the last sample
        "mov r5, r8",
        "mov r6, r9",
        "pop {{r0}}",
        "stm r0!, {{r3-r7}}",
        "pop {{r4-r7}}",
        "mov r8, r4",
        "mov r9, r5",
        "mov r10, r6",
        "mov r11, r7",
        "pop {{r4-r7, pc}}",
        "4:",
        "adds r4, r7",
        "lsrs r7, r2, #9",
        "bne 3b",
        "movs r5, r6",
        "b 3b",
    )
}
