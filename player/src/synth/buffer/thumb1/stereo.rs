//! The stereo loop of a build with wavetables, which takes 48 cycles a frame.

use core::arch::naked_asm;

use crate::output::soft_clip;
use crate::synth::buffer::{BLOCK_LEN, DIRECT_BITS, Integrator};

/// What the loop needs besides its pointers into the block.
#[repr(C)]
struct Arguments<'i> {
    direct: *mut i32,
    left: *mut i32,
    right: *mut i32,
    /// A sample outside `-limit..limit` takes the slow path, which clips it and zeroes this field.
    limit: i32,
    fraction_bits: u32,
    integrator: &'i mut Integrator,
}

/// Integrates the start of `deltas`, adds `direct`, subtracts each of `sides`, and soft-clips the
/// results into `out`. It zeroes what it has used. Returns false only if no sample is larger than
/// `threshold`.
#[inline(always)]
pub fn integrate_stereo(
    integrator: &mut Integrator,
    deltas: &mut [i32],
    direct: &mut [i32; BLOCK_LEN],
    [left, right]: [&mut [i32]; 2],
    out: &mut [[i16; 2]],
    threshold: u16,
    fraction_bits: u32,
) -> bool {
    let length = out
        .len()
        .min(BLOCK_LEN)
        .min(deltas.len())
        .min(left.len())
        .min(right.len());
    let mut arguments = Arguments {
        direct: direct.as_mut_ptr(),
        left: left.as_mut_ptr(),
        right: right.as_mut_ptr(),
        limit: i32::from(threshold).min(soft_clip::KNEE),
        fraction_bits,
        integrator,
    };
    if let Some(out @ [_, ..]) = out.get_mut(..length) {
        let out = out.as_mut_ptr_range();
        // SAFETY: The loop accesses only `arguments`, the integrator and the first `length` items of
        // each buffer. It needs at least one item, which the pattern above ensures.
        unsafe { stereo_loop(deltas.as_mut_ptr(), out.start, out.end, &mut arguments) }
    }
    arguments.limit == 0
}

/// The slow path, with a calling convention that assembly can rely on.
extern "C" fn clip(value: i32, arguments: &mut Arguments) -> i32 {
    arguments.limit = 0;
    soft_clip::clip(value).into()
}

/// Takes the side that is `$distance` from `deltas` off the value in r2, and stores the result at
/// `r1 + $offset`. Branches to `$slow` with it in r3 if it passes the limit.
#[rustfmt::skip]
macro_rules! store_side {
    ($distance:literal, $offset:literal, $slow:literal) => {
        concat!(
            "mov r7, ", $distance, "\n",
            "ldr r3, [r0, r7]\n",
            "str r6, [r0, r7]\n",
            "subs r3, r2, r3\n",
            "asrs r3, #{direct_bits}\n",
            "strh r3, [r1, #", $offset, "]\n",
            "mov r7, r8\n",
            "adds r7, r3\n",
            "lsrs r7, #1\n",
            "cmp r7, r8\n",
            "bhs ", $slow,
        )
    };
}

/// Replaces the sample at `r1 + $offset` by the clipped value of r3.
#[rustfmt::skip]
macro_rules! clip {
    ($offset:literal) => {
        concat!(
            "mov r6, r12\n",
            "mov r7, lr\n",
            "push {{r0-r3}}\n",
            "movs r0, r3\n",
            "ldr r1, [sp, #16]\n",
            "bl {clip}\n",
            "mov r12, r6\n",
            "mov lr, r7\n",
            "movs r7, r0\n",
            "pop {{r0-r3}}\n",
            "strh r7, [r1, #", $offset, "]\n",
            "movs r6, #0",
        )
    };
}

/// Registers: r0 `deltas`, r1 `out`, r2 the value before the sides, r3 and r7 scratch, r4 the slope, r5
/// the level, r6 zero, r8 the limit, r9 to r11 the distances from `deltas` to `direct`, `left` and
/// `right`, r12 the fractional bits, and lr `end`.
#[unsafe(naked)]
unsafe extern "C" fn stereo_loop(
    deltas: *mut i32,
    out: *mut [i16; 2],
    end: *mut [i16; 2],
    arguments: *mut Arguments,
) {
    naked_asm!(
        "push {{r4-r7, lr}}",
        "mov r4, r8",
        "mov r5, r9",
        "mov r6, r10",
        "mov r7, r11",
        "push {{r3-r7}}",
        "mov lr, r2",
        "ldm r3, {{r2-r7}}",
        "subs r2, r0",
        "mov r9, r2",
        "subs r3, r0",
        "mov r10, r3",
        "subs r4, r0",
        "mov r11, r4",
        "mov r8, r5",
        "mov r12, r6",
        "ldm r7!, {{r4, r5}}", // slope, level
        "movs r6, #0",
        "2:",
        "ldr r2, [r0]",
        "adds r4, r2",
        "adds r5, r4",
        "movs r2, r5",
        "mov r3, r12",
        "asrs r2, r3",
        "subs r5, r2",
        "lsls r2, #{direct_bits}",
        "mov r7, r9",
        "ldr r3, [r0, r7]",
        "str r6, [r0, r7]",
        "adds r2, r3",
        store_side!("r10", 0, "5f"),
        "3:",
        store_side!("r11", 2, "6f"),
        "4:",
        "stm r0!, {{r6}}",
        "adds r1, #4",
        "cmp r1, lr",
        "bne 2b",
        "pop {{r0-r3, r7}}",
        "ldr r0, [r0, #20]",
        "stm r0!, {{r4, r5}}",
        "mov r8, r1",
        "mov r9, r2",
        "mov r10, r3",
        "mov r11, r7",
        "pop {{r4-r7, pc}}",
        "5:",
        clip!(0),
        "b 3b",
        "6:",
        clip!(2),
        "b 4b",
        direct_bits = const DIRECT_BITS,
        clip = sym clip,
    )
}
