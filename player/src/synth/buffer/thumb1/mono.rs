//! The mono loop, which takes 16 cycles a sample, or 23 with an addend.

use core::arch::naked_asm;
use core::ptr::null_mut;

use crate::config::{PCM_SUM, WAVETABLE};
use crate::output::soft_clip;
use crate::synth::buffer::delta::{BLOCK_LEN, OVERLAP};
use crate::synth::buffer::integrator::{Addend, DIRECT_BITS, Integrator};

/// What the loop needs besides its pointers into the block.
#[repr(C)]
struct Arguments<'i> {
    addend: *mut i32,
    /// A sample outside `-limit..limit` takes the slow path, which clips it. That path also zeroes
    /// this field, which so tells the peak meter whether it has any work.
    limit: i32,
    fraction_bits: u32,
    integrator: &'i mut Integrator,
    is_pcm: bool,
}

/// Integrates the start of `deltas` with `addend`, and soft-clips the sums into `out`. It zeroes what
/// it has used of both. Returns false only if no sample is larger than `threshold`.
#[inline(always)]
pub fn integrate_mono(
    integrator: &mut Integrator,
    deltas: &mut [i32; BLOCK_LEN + OVERLAP],
    addend: Addend,
    out: &mut [i16],
    threshold: u16,
    fraction_bits: u32,
) -> bool {
    let length = out.len().min(BLOCK_LEN);
    // The assembly has only the loops that this build's mixer asks for.
    let (addend, is_pcm) = match addend {
        Addend::None if !WAVETABLE => (null_mut(), false),
        Addend::Direct(samples) if WAVETABLE => (samples.as_mut_ptr(), false),
        Addend::Pcm(samples) if PCM_SUM => (samples.as_mut_ptr(), true),
        _ => return true,
    };
    let mut arguments = Arguments {
        addend,
        limit: i32::from(threshold).min(soft_clip::KNEE),
        fraction_bits,
        integrator,
        is_pcm,
    };
    if let Some(out @ [_, ..]) = out.get_mut(..length) {
        let out = out.as_mut_ptr_range();
        // SAFETY: The loop accesses only `arguments`, the integrator and the first `length` items of
        // each buffer. By the match above, it reads an addend only if there is one. It needs at least
        // one item, which the pattern ensures.
        unsafe { integrate_loop(deltas.as_mut_ptr(), out.start, out.end, &mut arguments) }
    }
    arguments.limit == 0
}

/// The slow path, with a calling convention that assembly can rely on.
extern "C" fn clip(value: i32, arguments: &mut Arguments) -> i32 {
    arguments.limit = 0;
    soft_clip::clip(value).into()
}

/// Integrates one sample and stores it at `r1 + $offset`. Branches to `$slow` if it passes the limit.
#[rustfmt::skip]
macro_rules! integrate {
    ($offset:literal, $slow:literal) => {
        concat!(
            "ldr r2, [r0]\n",
            "adds r4, r2\n",
            "adds r5, r4\n",
            "movs r2, r5\n",
            "asrs r2, r6\n",
            "subs r5, r2\n",
            ".if {has_direct}\n",
            "mov r9, r2\n",
            "ldr r2, [r0, r3]\n",
            "str r7, [r0, r3]\n",
            "asrs r2, #{direct_bits}\n",
            "add r2, r9\n",
            ".endif\n",
            "stm r0!, {{r7}}\n",
            "strh r2, [r1, #", $offset, "]\n",
            "add r2, r8\n",
            "cmp r2, r12\n",
            "bhs ", $slow,
        )
    };
}

/// Replaces the sample at `r1 + $offset` by its clipped value, and restores the loop's registers.
#[rustfmt::skip]
macro_rules! clip {
    ($offset:literal) => {
        concat!(
            "mov r7, lr\n",
            "push {{r0, r1, r3, r7}}\n",
            "mov r7, r8\n",
            "subs r0, r2, r7\n",
            "ldr r1, [sp, #16]\n",
            "bl {clip}\n",
            "lsls r7, #1\n",
            "mov r12, r7\n",
            "movs r2, r0\n",
            "pop {{r0, r1, r3, r7}}\n",
            "strh r2, [r1, #", $offset, "]\n",
            "mov lr, r7\n",
            "movs r7, #0",
        )
    };
}

/// Integrates two samples an iteration, or one with a PCM addend.
///
/// Registers: r0 `deltas`, r1 `out`, r2 and r9 scratch, r3 the distance from `deltas` to the addend, r4
/// the slope, r5 the level, r6 the fractional bits, r7 zero, r8 the limit, r12 twice that, and lr `end`.
#[unsafe(naked)]
unsafe extern "C" fn integrate_loop(
    deltas: *mut i32,
    out: *mut i16,
    end: *mut i16,
    arguments: *mut Arguments,
) {
    naked_asm!(
        "push {{r4-r7, lr}}",
        "mov r4, r8",
        "mov r5, r9",
        "push {{r3-r5}}",
        "mov lr, r2",
        "ldm r3, {{r3, r4, r6, r7}}",
        "subs r3, r0",
        "mov r8, r4",
        "lsls r4, #1",
        "mov r12, r4",
        "ldm r7!, {{r4, r5}}", // slope, level
        "movs r7, #0",
        ".if {has_pcm}",
        "ldr r2, [sp]",
        "ldrb r2, [r2, #16]",
        "cmp r2, #0",
        "beq 21f",
        "7:",
        "ldr r2, [r0, r3]",
        "str r7, [r0, r3]",
        "mov r9, r2",
        "ldr r2, [r0]",
        "stm r0!, {{r7}}",
        "adds r4, r2",
        "adds r5, r4",
        "movs r2, r5",
        "asrs r2, r6",
        "add r2, r9",
        "subs r5, r2",
        "strh r2, [r1]",
        "add r2, r8",
        "cmp r2, r12",
        "bhs 9f",
        "8:",
        "adds r1, #2",
        "cmp r1, lr",
        "bne 7b",
        "b 20f",
        "9:",
        clip!(0),
        "b 8b",
        "21:",
        "mov r2, lr",
        ".endif",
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
        "20:",
        "pop {{r0-r2}}",
        "ldr r0, [r0, #12]",
        "stm r0!, {{r4, r5}}",
        "mov r8, r1",
        "mov r9, r2",
        "pop {{r4-r7, pc}}",
        "5:",
        clip!(0),
        "b 3b",
        "6:",
        clip!(2),
        "b 4b",
        has_pcm = const PCM_SUM as u32,
        has_direct = const WAVETABLE as u32,
        direct_bits = const DIRECT_BITS,
        clip = sym clip,
    )
}
