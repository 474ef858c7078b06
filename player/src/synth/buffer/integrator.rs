//! Integrates second differences twice, with a leak that blocks DC.

use core::mem::{offset_of, size_of};

#[cfg(not(thumb1))]
use core::mem::take;

use super::delta::BLOCK_LEN;
#[cfg(not(thumb1))]
use crate::{config::DESKTOP_CPU, output::soft_clip};

/// The fractional bits of the samples that wavetable voices add after the integrator. They leave room
/// for 32 times full scale.
pub const DIRECT_BITS: u32 = 11;

/// A block of samples that joins a bus as it is integrated, and is zeroed.
pub enum Addend<'s> {
    /// The build has no buffer of samples.
    None,
    /// Wavetable voices, with [`DIRECT_BITS`]. They need no DC blocker.
    Direct(&'s mut [i32; BLOCK_LEN]),
    /// PCM oscillators, in sample units. They pass through the DC blocker, so the output is the same as
    /// if their second differences had been written to the bus.
    Pcm(&'s mut [i32; BLOCK_LEN]),
}

/// The running sums of a stream of second differences.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Integrator {
    slope: i32,
    level: i32,
}

// The loops in `thumb1/` load and store both fields with one instruction.
const _: () = {
    assert!(offset_of!(Integrator, slope) == 0);
    assert!(offset_of!(Integrator, level) == 4);
    assert!(size_of::<Integrator>() == 8);
};

impl Integrator {
    /// Takes one second difference, and returns the next sample in sample units.
    ///
    /// The level has `fraction_bits + extra_bits` fractional bits. It loses `2^-fraction_bits` of
    /// itself each sample, which makes a one-pole high-pass filter: the DC blocker.
    #[inline(always)]
    pub fn next(&mut self, delta: i32, fraction_bits: u32, extra_bits: u32) -> i32 {
        self.slope = self.slope.wrapping_add(delta);
        self.level = self.level.wrapping_add(self.slope);
        let value = self.level >> ((fraction_bits + extra_bits) & 31);
        self.level = self.level.wrapping_sub(value << extra_bits);
        value
    }

    /// Whether the output stays zero for as long as the input does. `bits` is all of the level's
    /// fractional bits.
    #[inline(always)]
    pub fn is_settled(&self, bits: u32) -> bool {
        self.slope == 0 && self.level >> bits == 0
    }
}

/// Integrates the start of `deltas` with `addend`, and soft-clips the sums into `out`. It zeroes what
/// it has used of both.
///
/// Returns whether a sample may be larger than the threshold. Only the assembly form can tell for free.
#[cfg(not(thumb1))]
#[inline(never)]
pub fn integrate_mono(
    integrator: &mut Integrator,
    deltas: &mut [i32],
    addend: Addend,
    out: &mut [i16],
    _threshold: u16,
    fraction_bits: u32,
) -> bool {
    let mut local = *integrator;
    let direct: &mut [i32] = match addend {
        Addend::None => &mut [],
        Addend::Direct(samples) => samples,
        Addend::Pcm(samples) => {
            for ((delta, pcm), sample) in deltas.iter_mut().zip(samples).zip(out) {
                let pcm = take(pcm);
                let value = local.next(take(delta), fraction_bits, 0).wrapping_add(pcm);
                local.level = local.level.wrapping_sub(pcm);
                *sample = soft_clip::clip(value);
            }
            *integrator = local;
            return true;
        }
    };
    let mut direct = direct.iter_mut().map(|sample| take(sample) >> DIRECT_BITS);
    if DESKTOP_CPU && let Some(deltas) = deltas.get_mut(..out.len()) {
        // Only the integration is serial. It is unrolled, and the other passes vectorise.
        let mut integrate = |delta: &mut i32| *delta = local.next(*delta, fraction_bits, 0);
        let (chunks, rest) = deltas.as_chunks_mut::<16>();
        chunks
            .iter_mut()
            .for_each(|chunk| chunk.iter_mut().for_each(&mut integrate));
        rest.iter_mut().for_each(integrate);
        for (value, sample) in deltas.iter_mut().zip(direct) {
            *value = value.wrapping_add(sample);
        }
        soft_clip::clip_all(deltas, out);
        deltas.fill(0);
    } else {
        for (delta, sample) in deltas.iter_mut().zip(out) {
            let value = local.next(take(delta), fraction_bits, 0);
            *sample = soft_clip::clip(value.wrapping_add(direct.next().unwrap_or(0)));
        }
    }
    *integrator = local;
    true
}
