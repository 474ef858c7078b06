//! The two loops that run for every sample, by hand for the Cortex-M0, M0+ and M23.
//!
//! The compiler uses seven registers there and spills the rest: its loops take 29 and 45 cycles a
//! sample where these take 16 and 27. Each has a twin in Rust, and the firmware tests compare them.
#![allow(unsafe_code)]

use core::arch::naked_asm;

use super::mixer::Integrator;
use super::wave::{Level, PlainPair, SINE_TABLE};
use crate::output::soft_clip;

pub fn drain(integrator: &mut Integrator, cells: &mut [i32], out: &mut [i16], fraction_bits: u32) {
    let length = cells.len().min(out.len());
    if let Some(out @ [_, ..]) = out.get_mut(..length) {
        let out = out.as_mut_ptr_range();
        // SAFETY: It touches the integrator and `length` items of each slice, and that is not zero.
        unsafe {
            drain_loop(
                cells.as_mut_ptr(),
                out.start,
                out.end,
                integrator,
                fraction_bits,
            )
        }
    }
}

extern "C" fn soften(value: i32) -> i32 {
    soft_clip::soften(value).into()
}

/// One sample, stored at `$offset`. Past the knee it goes to `$knee`.
#[rustfmt::skip]
macro_rules! integrate {
    ($offset:literal, $knee:literal) => {
        concat!(
            "ldr r2, [r0]\n",
            "stm r0!, {{r7}}\n",
            "adds r4, r2\n",
            "adds r5, r4\n",
            "movs r2, r5\n",
            "asrs r2, r6\n",
            "subs r5, r2\n",
            "strh r2, [r1, #", $offset, "]\n",
            "adds r2, r3\n",
            "cmp r2, r12\n",
            "bhs ", $knee,
        )
    };
}

/// Softens the sample at `$offset`.
#[rustfmt::skip]
macro_rules! soften {
    ($offset:literal) => {
        concat!(
            "mov r7, lr\n",
            "push {{r0, r1, r3, r7}}\n",
            "subs r0, r2, r3\n",
            "bl {soften}\n",
            "movs r2, r0\n",
            "pop {{r0, r1, r3, r7}}\n",
            "strh r2, [r1, #", $offset, "]\n",
            "mov lr, r7\n",
            "lsls r7, r3, #1\n",
            "mov r12, r7\n",
            "movs r7, #0",
        )
    };
}

#[unsafe(naked)]
unsafe extern "C" fn drain_loop(
    cells: *mut i32,
    out: *mut i16,
    end: *mut i16,
    integrator: *mut Integrator,
    bits: u32,
) {
    naked_asm!(
        "push {{r3-r7, lr}}",
        "ldm r3!, {{r4, r5}}", // slope, level
        "ldr r6, [sp, #24]",
        "mov lr, r2",
        "movs r3, #{knee} >> 13",
        "lsls r3, #13",
        "lsls r7, r3, #1",
        "mov r12, r7",
        "movs r7, #0",
        "subs r2, r1", // an odd length starts halfway
        "lsls r2, #31",
        "bcc 2f",
        "subs r1, #2",
        "b 3f",
        "2:",
        integrate!(0, "5f"),
        "3:",
        integrate!(2, "6f"),
        "4:",
        "adds r1, #4",
        "cmp r1, lr",
        "bne 2b",
        "pop {{r3}}",
        "stm r3!, {{r4, r5}}",
        "pop {{r4-r7, pc}}",
        "5:",
        soften!(0),
        "b 3b",
        "6:",
        soften!(2),
        "b 4b",
        knee = const soft_clip::KNEE,
        soften = sym soften,
    )
}

#[inline(always)]
pub fn add_fm(pair: &mut PlainPair, out: &mut [i32], level: &Level) {
    if !out.is_empty() {
        let out = out.as_mut_ptr_range();
        // SAFETY: It touches the pair, the level and the slice, which is not empty. Ten bits index the table.
        unsafe { fm_loop(pair, out.start, out.end, level) }
    }
}

#[unsafe(naked)]
unsafe extern "C" fn fm_loop(
    pair: *mut PlainPair,
    out: *mut i32,
    end: *mut i32,
    level: *const Level,
) {
    naked_asm!(
        "push {{r4-r7, lr}}",
        "mov r4, r8",
        "mov r5, r9",
        "mov r6, r10",
        "mov r7, r11",
        "push {{r0, r4-r7}}",
        "mov lr, r2",
        "ldm r3, {{r2, r3}}", // the level's ramp, and the level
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
