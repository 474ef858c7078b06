//! The wavetable loops in assembly, for the Cortex-M0, M0+ and M23.
//!
//! Reading takes 21.5 cycles a sample, or 32 for a panned voice. The compiler's loop needs more registers
//! than there are. The firmware tests compare them with the Rust in `cycle.rs` and in `reader.rs`,
//! which also asserts the layout.
#![allow(unsafe_code)]

use core::arch::naked_asm;

use super::cycle::{BLEND_OFFSET, CYCLE_BITS, Cycle};
use super::reader::{CycleReader, FRACTION_BITS, FarSide, GAIN_SHIFT};
use crate::units::Pan;

// The loops have these shifts written out.
const _: () = assert!(CYCLE_BITS == 7 && FRACTION_BITS == 6 && GAIN_SHIFT == 17 && Pan::BITS == 4);

/// Adds the next `out.len()` samples to `out`, and a share of them to `far_side`.
#[inline(always)]
pub fn render_reader(
    reader: &mut CycleReader,
    cycle: &Cycle,
    out: &mut [i32],
    far_side: Option<FarSide>,
) {
    let Some(FarSide { samples, share }) = far_side else {
        let out = out.as_mut_ptr_range();
        // SAFETY: The loop accesses only `reader`, the slice, and the cycle at a 7-bit index and the
        // one after it.
        return unsafe { centred_loop(out.start, out.end, reader, cycle) };
    };
    let length = out.len().min(samples.len());
    if let Some(out @ [_, ..]) = out.get_mut(..length) {
        let out = out.as_mut_ptr_range();
        // SAFETY: As above, and it accesses as many items of `samples` as of `out`. It needs at least
        // one, which the pattern ensures.
        unsafe {
            panned_loop(
                out.start,
                out.end,
                reader,
                cycle,
                samples.as_mut_ptr(),
                share,
            )
        }
    }
}

/// Loads the reader at r2, and sets the registers of the loops: r0 `out`, r1 the phase, r2 the gain,
/// r3 the cycle, r4 the cycle plus one, r5 to r7 scratch, r8 the gain's step, r12 the phase step and
/// lr the end of `out`.
#[rustfmt::skip]
macro_rules! enter {
    () => {
        concat!(
            "push {{r4-r7, lr}}\n",
            "mov r4, r8\n",
            "push {{r2, r4}}\n",
            "mov lr, r1\n",
            "ldm r2, {{r1, r2, r4, r5}}\n",
            "mov r12, r4\n",
            "mov r8, r5\n",
            "adds r4, r3, #1",
        )
    };
}

/// Computes one sample in r5, and adds it to `out`.
#[rustfmt::skip]
macro_rules! add_sample {
    () => {
        concat!(
            "add r1, r12\n",
            "lsrs r7, r1, #25\n",
            "ldrsb r5, [r3, r7]\n",
            "ldrsb r6, [r4, r7]\n",
            "subs r6, r5\n",
            "lsls r7, r1, #7\n",
            "lsrs r7, #26\n",
            "muls r6, r7\n",
            "lsls r5, #6\n",
            "adds r5, r6\n",
            "add r2, r8\n",
            "asrs r7, r2, #17\n",
            "muls r5, r7\n",
            "ldr r6, [r0]\n",
            "adds r6, r5\n",
            "stm r0!, {{r6}}",
        )
    };
}

/// Stores the phase and the gain, and returns.
#[rustfmt::skip]
macro_rules! leave {
    () => {
        concat!(
            "pop {{r0, r4}}\n",
            "stm r0!, {{r1, r2}}\n",
            "mov r8, r4\n",
            "pop {{r4-r7, pc}}",
        )
    };
}

/// Renders two samples an iteration.
#[unsafe(naked)]
unsafe extern "C" fn centred_loop(
    out: *mut i32,
    end: *mut i32,
    reader: *mut CycleReader,
    cycle: *const Cycle,
) {
    naked_asm!(
        enter!(),
        "mov r5, lr", // an odd length starts halfway
        "subs r5, r0",
        "lsls r5, #30",
        "bcs 3f",
        "b 4f",
        "2:",
        add_sample!(),
        "3:",
        add_sample!(),
        "4:",
        "cmp r0, lr",
        "bne 2b",
        leave!(),
    )
}

/// Also keeps the distance from `out` to `far_side` in r9, and `share` in r10.
#[unsafe(naked)]
unsafe extern "C" fn panned_loop(
    out: *mut i32,
    end: *mut i32,
    reader: *mut CycleReader,
    cycle: *const Cycle,
    far_side: *mut i32,
    share: i32,
) {
    naked_asm!(
        enter!(),
        "mov r5, r9",
        "mov r6, r10",
        "push {{r5, r6}}",
        "ldr r5, [sp, #36]",
        "subs r5, r0",
        "subs r5, #4", // `out` has moved on by the time that it is used
        "mov r9, r5",
        "ldr r5, [sp, #40]",
        "mov r10, r5",
        "2:",
        add_sample!(),
        "asrs r5, #4",
        "mov r7, r10",
        "muls r5, r7",
        "mov r7, r9",
        "ldr r6, [r0, r7]",
        "adds r6, r5",
        "str r6, [r0, r7]",
        "cmp r0, lr",
        "bne 2b",
        "pop {{r5, r6}}",
        "mov r9, r5",
        "mov r10, r6",
        leave!(),
    )
}

/// Fills the first half of `values` with the weighted sum of the tables, and the second half with
/// minus its mirror image.
#[inline(always)]
pub fn blend_tables(
    values: &mut [i8],
    lower: &[[u8; 2]],
    upper: &[[u8; 2]],
    lower_weights: u32,
    upper_weights: u32,
) {
    if values.len() == 2 * lower.len() && lower.len() == upper.len() && !lower.is_empty() {
        let values = values.as_mut_ptr_range();
        // SAFETY: The loop moves in from both ends of `values` until they meet, and reads one pair of
        // each table a step. The lengths have been checked for that.
        unsafe {
            blend_loop(
                values.start,
                lower.as_ptr(),
                upper.as_ptr(),
                values.end,
                lower_weights,
                upper_weights,
            )
        }
    }
}

/// Registers: r0 and r3 the two ends of `values`, r1 `lower`, r2 `upper`, r4 and r5 their weights, r6
/// and r7 scratch, r12 the offset, and lr the sum.
#[unsafe(naked)]
unsafe extern "C" fn blend_loop(
    values: *mut i8,
    lower: *const [u8; 2],
    upper: *const [u8; 2],
    end: *mut i8,
    lower_weights: u32,
    upper_weights: u32,
) {
    naked_asm!(
        "push {{r4-r7, lr}}",
        "ldr r4, [sp, #20]",
        "ldr r5, [sp, #24]",
        "ldr r6, 4f",
        "mov r12, r6",
        "2:",
        "ldrb r6, [r1]",
        "ldrb r7, [r1, #1]",
        "adds r1, #2",
        "lsls r7, #16",
        "adds r6, r7",
        "muls r6, r4",
        "add r6, r12",
        "cmp r5, #0", // a drum has only one register
        "beq 3f",
        "mov lr, r6",
        "ldrb r6, [r2]",
        "ldrb r7, [r2, #1]",
        "adds r2, #2",
        "lsls r7, #16",
        "adds r6, r7",
        "muls r6, r5",
        "add r6, lr",
        "3:",
        "lsrs r6, #24",
        "strb r6, [r0]",
        "negs r6, r6",
        "subs r3, #1",
        "strb r6, [r3]",
        "adds r0, #1",
        "cmp r0, r3",
        "bne 2b",
        "pop {{r4-r7, pc}}",
        ".p2align 2",
        "4:",
        ".word {offset}",
        offset = const BLEND_OFFSET,
    )
}
