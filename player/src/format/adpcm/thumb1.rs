//! The ADPCM decoder's loop in assembly, for the Cortex-M0, M0+ and M23.
//!
//! The compiler's loop takes 68 cycles a sample, where this one takes about 36. The firmware tests
//! compare it with the Rust in `mod.rs`.
#![allow(unsafe_code)]

use core::arch::naked_asm;

use super::{Adpcm, STEP_SIZES};

/// Only `Adpcm::decode_all` calls this, once it has checked that `data` holds every code.
#[inline(always)]
pub(super) fn decode_all(decoder: &mut Adpcm, data: &[u8], first: usize, out: &mut [i16]) {
    if !out.is_empty() {
        let out = out.as_mut_ptr_range();
        // SAFETY: The loop reads one code for each item of `out`, which the caller has checked, and
        // needs at least one. The decoder's index is private, starts at zero and stays in the table.
        unsafe { decode_loop(out.start, out.end, data.as_ptr(), decoder, first) }
    }
}

/// Registers: r0 `out`, r1 scratch, r2 the next byte, r3 the value, r4 the address of the step size, r5
/// the codes still to be used under a sentinel bit, r6 the step size, r7 the change, r8 the table, r12
/// a copy of the codes, and lr `end`.
#[unsafe(naked)]
unsafe extern "C" fn decode_loop(
    out: *mut i16,
    end: *mut i16,
    data: *const u8,
    decoder: *mut Adpcm,
    first: usize,
) {
    naked_asm!(
        "push {{r4-r7, lr}}",
        "mov r4, r8",
        "push {{r3, r4}}",
        "mov lr, r1",
        "ldr r1, 20f",
        "mov r8, r1",
        "ldrh r4, [r3, #2]",
        "lsls r4, #1",
        "adds r4, r1",
        "ldrh r3, [r3]",
        "sxth r3, r3",
        "ldr r1, [sp, #28]",
        "lsrs r5, r1, #1",
        "adds r2, r5",
        "lsls r1, #31", // an odd code is the high half of its byte
        "lsrs r1, #29",
        "b 3f",
        "2:",
        "cmp r5, #1",
        "bne 4f",
        "movs r1, #0",
        "3:",
        "ldrb r5, [r2]",
        "adds r2, #1",
        "adds r5, #255",
        "adds r5, #1",
        "lsrs r5, r1",
        "4:",
        "mov r12, r5",
        "ldrh r6, [r4]",
        "lsrs r7, r6, #3",
        "lsrs r5, #1",
        "bcc 5f",
        "lsrs r1, r6, #2",
        "adds r7, r1",
        "5:",
        "lsrs r5, #1",
        "bcc 6f",
        "lsrs r1, r6, #1",
        "adds r7, r1",
        "6:",
        "lsrs r5, #1",
        "bcs 22f",
        "cmp r4, r8",
        "beq 7f",
        "subs r4, #2",
        "7:",
        "lsrs r5, #1",
        "bcc 8f",
        "negs r7, r7",
        "8:",
        "adds r3, r7",
        "sxth r1, r3",
        "cmp r1, r3",
        "bne 23f",
        "9:",
        "strh r3, [r0]",
        "adds r0, #2",
        "cmp r0, lr",
        "bne 2b",
        "mov r1, r8",
        "subs r4, r1",
        "lsrs r4, #1",
        "pop {{r0, r1}}",
        "strh r3, [r0]",
        "strh r4, [r0, #2]",
        "mov r8, r1",
        "pop {{r4-r7, pc}}",
        "22:", // a magnitude of 4 or more raises the index by 2, 4, 6 or 8, up to 88
        "adds r7, r6",
        "mov r1, r12",
        "lsls r1, #30",
        "lsrs r1, #28",
        "adds r4, r1",
        "adds r4, #4",
        "mov r1, r8",
        "adds r1, #176",
        "cmp r4, r1",
        "bls 7b",
        "movs r4, r1",
        "b 7b",
        "23:", // saturates the value
        "asrs r3, #31",
        "ldr r1, 21f",
        "eors r3, r1",
        "b 9b",
        ".p2align 2",
        "20:",
        ".word {table}",
        "21:",
        ".word 0x7FFF",
        table = sym STEP_SIZES,
    )
}
