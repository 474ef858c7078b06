//! Reads a cycle with linear interpolation, under a gain that moves linearly.

use core::mem::{offset_of, size_of};

#[cfg(not(thumb1))]
use super::cycle::CYCLE_BITS;
use super::cycle::Cycle;
#[cfg(thumb1)]
use super::thumb1::render_reader;
use crate::synth::buffer::DIRECT_BITS;
#[cfg(not(thumb1))]
use crate::units::Pan;
use crate::work::{self, Work};

/// The bits of the phase that interpolate. Finer steps would be lost under the table's own rounding.
pub const FRACTION_BITS: u32 = 6;
/// The fractional bits of the gain, which let it change by very little in each sample.
const GAIN_BITS: u32 = 15;
/// The shift that makes the gain a factor. A value has 7 + [`FRACTION_BITS`] fractional bits, and
/// the product must have [`DIRECT_BITS`].
pub const GAIN_SHIFT: u32 = GAIN_BITS + 7 + FRACTION_BITS - DIRECT_BITS;

/// A place in a cycle, and a gain.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct CycleReader {
    /// In 1/2^32 of the cycle.
    pub phase: u32,
    /// The amplitude in sample units, with [`GAIN_BITS`].
    pub gain: i32,
    /// The changes of the phase and of the gain in each sample.
    pub step: u32,
    pub gain_step: i32,
}

// `thumb1.rs` loads all four fields with one instruction.
const _: () = {
    assert!(offset_of!(CycleReader, phase) == 0);
    assert!(offset_of!(CycleReader, gain) == 4);
    assert!(offset_of!(CycleReader, step) == 8);
    assert!(size_of::<CycleReader>() == 16);
};

/// The samples that panning removes from the side opposite a voice.
pub struct FarSide<'s> {
    pub samples: &'s mut [i32],
    /// The voice's distance from the centre, in sixteenths.
    pub share: i32,
}

impl<'s> FarSide<'s> {
    pub(super) fn reborrow(&mut self) -> FarSide<'_> {
        FarSide {
            samples: self.samples,
            share: self.share,
        }
    }

    /// Takes the first `length` samples away, and returns them.
    pub(super) fn split_off(&mut self, length: usize) -> Self {
        Self {
            samples: self.samples.split_off_mut(..length).unwrap_or_default(),
            share: self.share,
        }
    }
}

impl CycleReader {
    /// Starts a ramp to `amplitude`, which is below 2^16, over `1 << step_shift` samples.
    #[inline(always)]
    pub fn ramp_to(&mut self, amplitude: u32, step_shift: u8) {
        // The shift rounds down. Aiming half a unit higher keeps the gain from going below zero.
        let target = (amplitude << GAIN_BITS | 1 << (GAIN_BITS - 1)) as i32;
        self.gain_step = target.wrapping_sub(self.gain) >> (step_shift & 15);
    }

    /// Adds the next `out.len()` samples to `out`, and a share of them to `far_side`.
    #[inline(always)]
    pub fn render(&mut self, cycle: &Cycle, out: &mut [i32], far_side: Option<FarSide>) {
        if far_side.is_some() {
            work::count_loop(Work::PannedCycleRun, Work::PannedCycleSample, out.len());
        } else {
            work::count_loop(Work::CycleRun, Work::CycleSample, out.len());
        }
        #[cfg(avx2)]
        if let Some(avx2) = super::avx2::Avx2::detect() {
            return avx2.render_reader(self, cycle, out, far_side);
        }
        render_reader(self, cycle, out, far_side);
    }

    /// Advances by the `samples` that a loop renders with its own copies of the phase and the gain.
    #[cfg(avx2)]
    #[inline(always)]
    pub fn skip(&mut self, samples: usize) {
        self.phase = (self.phase).wrapping_add(self.step.wrapping_mul(samples as u32));
        self.gain = (self.gain).wrapping_add(self.gain_step.wrapping_mul(samples as i32));
    }

    #[cfg(not(thumb1))]
    #[inline(always)]
    fn next(&mut self, cycle: &Cycle) -> i32 {
        self.phase = self.phase.wrapping_add(self.step);
        self.gain = self.gain.wrapping_add(self.gain_step);
        let index = (self.phase >> (32 - CYCLE_BITS)) as usize;
        let fraction = (self.phase << CYCLE_BITS >> (32 - FRACTION_BITS)) as i32;
        let [from, to] =
            [index, index + 1].map(|at| i32::from(cycle.0.get(at).copied().unwrap_or(0)));
        ((from << FRACTION_BITS) + (to - from) * fraction).wrapping_mul(self.gain >> GAIN_SHIFT)
    }
}

#[cfg(not(thumb1))]
#[inline(never)]
pub fn render_reader(
    reader: &mut CycleReader,
    cycle: &Cycle,
    out: &mut [i32],
    far_side: Option<FarSide>,
) {
    let mut local = *reader;
    if let Some(FarSide { samples, share }) = far_side {
        for (sample, removed) in out.iter_mut().zip(samples) {
            let value = local.next(cycle);
            *sample = sample.wrapping_add(value);
            *removed = removed.wrapping_add((value >> Pan::BITS).wrapping_mul(share));
        }
    } else {
        for sample in out {
            *sample = sample.wrapping_add(local.next(cycle));
        }
    }
    *reader = local;
}
