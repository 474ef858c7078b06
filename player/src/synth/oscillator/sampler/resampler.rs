//! Resamples a run of stored values by linear interpolation.

use core::mem::{offset_of, size_of};

#[cfg(thumb1)]
use super::thumb1::resample;
use crate::synth::oscillator::gain::GainRamp;

/// The most values of a run that one call passes, so that a position fits 32 bits.
const MAX_RUN_LEN: usize = 1 << 15;

/// Values that lie side by side.
#[derive(Clone, Copy)]
pub enum Run<'r> {
    /// Signed bytes, which stand for the top half of 16 bits.
    Bytes(&'r [u8]),
    Halfwords(&'r [i16]),
}

#[derive(Clone)]
#[repr(C)]
pub struct Resampler {
    /// The place of the next output, in values from the start of the run.
    pub position_q16: u32,
    /// The values for each output sample, above 0 and at most 256.
    step_q16: u32,
    gain: GainRamp,
}

// `thumb1.rs` loads all the fields with one instruction.
const _: () = {
    assert!(offset_of!(Resampler, position_q16) == 0);
    assert!(offset_of!(Resampler, step_q16) == 4);
    assert!(size_of::<Resampler>() == 16);
};

impl Resampler {
    #[inline(always)]
    pub fn new(position_q16: u32, step_q16: u32, gain: GainRamp) -> Self {
        // The loop tests only the position, so that must move.
        Self {
            position_q16,
            step_q16: step_q16.max(1),
            gain,
        }
    }

    /// The position after this many samples, which are at most a block.
    #[inline(always)]
    pub fn position_of(&self, samples: usize) -> u32 {
        self.position_q16
            .wrapping_add(self.step_q16.wrapping_mul(samples as u32))
    }

    /// Adds samples to `out` until the position reaches the run's last value. Returns the rest of `out`.
    #[inline(always)]
    pub fn render<'o>(&mut self, run: Run, out: &'o mut [i32]) -> &'o mut [i32] {
        let length = match run {
            Run::Bytes(bytes) => bytes.len(),
            Run::Halfwords(halfwords) => halfwords.len(),
        };
        let last_q16 = (length.saturating_sub(1).min(MAX_RUN_LEN) as u32) << 16;
        let done = resample(self, run, last_q16.min(self.position_of(out.len())), out);
        out.get_mut(done..).unwrap_or_default()
    }
}

/// Adds samples to `out` while the position is below `limit_q16`, and returns their number.
#[cfg(not(thumb1))]
#[inline(never)]
fn resample(resampler: &mut Resampler, run: Run, limit_q16: u32, out: &mut [i32]) -> usize {
    use crate::synth::oscillator::gain::VALUE_BITS;

    let value_at = |index: usize| match run {
        Run::Bytes(bytes) => i32::from(bytes.get(index).copied().unwrap_or(0) as i8) << 8,
        Run::Halfwords(halfwords) => halfwords.get(index).copied().unwrap_or(0).into(),
    };
    let mut local = resampler.clone();
    let mut done = 0;
    while local.position_q16 < limit_q16
        && let Some(sample) = out.get_mut(done)
    {
        let index = (local.position_q16 >> 16) as usize;
        let (from, to) = (value_at(index), value_at(index + 1));
        let fraction_q14 = (local.position_q16 as u16 >> 2).into();
        let value = from + ((to - from).wrapping_mul(fraction_q14) >> 14);
        local.gain.add(sample, value >> (15 - VALUE_BITS));
        local.position_q16 += local.step_q16;
        done += 1;
    }
    *resampler = local;
    done
}
