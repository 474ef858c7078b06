//! The mono integration loop in assembly, for the Cortex-M0, M0+ and M23.
//!
//! The compiler's loop spills registers and takes 29 cycles a sample, where this one takes 16.
//! The firmware tests compare it with the Rust in `integrator.rs`, which also asserts the layout.
#![allow(unsafe_code)]

use core::arch::naked_asm;

use super::integrator::Integrator;
use crate::output::soft_clip;

// The loop builds the knee from an 8-bit immediate, shifted left by 13.
const _: () = assert!(soft_clip::KNEE & !(0xFF << 13) == 0);

/// Integrates the start of `deltas` into soft-clipped mono samples, and zeroes the deltas it used.
pub fn integrate_mono(
    integrator: &mut Integrator,
    deltas: &mut [i32],
    out: &mut [i16],
    fraction_bits: u32,
) {
    let length = deltas.len().min(out.len());
    if let Some(out @ [_, ..]) = out.get_mut(..length) {
        let out = out.as_mut_ptr_range();
        // SAFETY: The loop accesses only the integrator and the first `length` items of each slice.
        // It needs at least one item, which the pattern above ensures.
        unsafe {
            integrate_loop(
                deltas.as_mut_ptr(),
                out.start,
                out.end,
                integrator,
                fraction_bits,
            )
        }
    }
}

/// The soft clipper's slow path, with a calling convention that assembly can rely on.
extern "C" fn clip_above_knee(value: i32) -> i32 {
    soft_clip::clip_above_knee(value).into()
}

/// Integrates one sample and stores it at `r1 + $offset`. Branches to `$knee` if it needs clipping.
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

/// Replaces the sample at `r1 + $offset` by its clipped value, and restores the loop's registers.
#[rustfmt::skip]
macro_rules! clip_above_knee {
    ($offset:literal) => {
        concat!(
            "mov r7, lr\n",
            "push {{r0, r1, r3, r7}}\n",
            "subs r0, r2, r3\n",
            "bl {clip_above_knee}\n",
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

/// Integrates two samples an iteration.
///
/// Registers: r0 `deltas`, r1 `out`, r2 scratch, r3 the knee, r4 the slope, r5 the level, r6 `bits`,
/// r7 zero, r12 twice the knee, and lr `end`.
#[unsafe(naked)]
unsafe extern "C" fn integrate_loop(
    deltas: *mut i32,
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
        clip_above_knee!(0),
        "b 3b",
        "6:",
        clip_above_knee!(2),
        "b 4b",
        knee = const soft_clip::KNEE,
        clip_above_knee = sym clip_above_knee,
    )
}
