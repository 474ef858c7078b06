//! Sums the PCM oscillators, and converts the sum to second differences once for all of them.

use super::fm::FmBatch;
use super::source::SampleSource;
use crate::config::{DESKTOP_CPU, PCM_OSCILLATORS, feature_field};
use crate::synth::buffer::{BLOCK_LEN, DeltaBuffer, LATENCY};

/// A part of the block for one oscillator to add to, with the inputs that it may need.
pub struct Segment<'s, 'a> {
    pub samples: &'s mut [i32],
    pub source: Option<&'s mut (dyn SampleSource + 'a)>,
    pub fm_batch: Option<&'s FmBatch>,
}

/// One block of summed samples, and the inputs that all PCM oscillators share.
#[repr(C)]
pub struct PcmAccumulator<'a> {
    /// Nonzero if an oscillator has added samples since the last flush. It is a whole word, so that
    /// the struct has no padding and can be initialised by zeroing.
    is_used: u32,
    /// The game's source for the `Supplied` wave.
    pub source: feature_field!(LIVE, Option<&'a mut dyn SampleSource>),
    /// The sum, in sample units. After the last flush of a block it is all zero, and the wavetable
    /// voices use it for their own sum.
    pub samples: [i32; BLOCK_LEN],
    pub fm_batch: feature_field!(BATCHED_FM, FmBatch),
}

impl Default for PcmAccumulator<'_> {
    #[inline(always)]
    fn default() -> Self {
        Self {
            is_used: 0,
            source: Default::default(),
            samples: [0; BLOCK_LEN],
            fm_batch: Default::default(),
        }
    }
}

impl<'a> PcmAccumulator<'a> {
    /// Borrows the samples `from..to` of the block.
    pub fn segment(&mut self, from: u32, to: u32) -> Segment<'_, 'a> {
        self.is_used = 1;
        let samples = self.samples.get_mut(from as usize..to as usize);
        let source = self
            .source
            .get_mut()
            .and_then(|source| source.as_deref_mut());
        Segment {
            samples: samples.unwrap_or_default(),
            source,
            fm_batch: self.fm_batch.get(),
        }
    }

    /// Adds the second differences of the first `length` samples to `deltas`, and clears the sum.
    ///
    /// The block is differenced as if silence came before and after it. Differencing is linear, so
    /// the total is the same however the blocks are split and the voices are grouped.
    #[inline(always)]
    pub fn flush(&mut self, length: usize, deltas: &mut DeltaBuffer, fraction_bits: u32) {
        if PCM_OSCILLATORS && self.is_used != 0 {
            self.flush_samples(length, deltas, fraction_bits);
        }
    }

    #[inline(never)]
    fn flush_samples(&mut self, length: usize, deltas: &mut DeltaBuffer, fraction_bits: u32) {
        self.is_used = 0;
        if DESKTOP_CPU {
            return self.flush_vectorized(deltas, fraction_bits);
        }
        let (mut previous, mut slope) = (0i32, 0i32);
        let samples = self.samples.get_mut(..length).unwrap_or_default();
        let [_, _, delayed @ ..] = &mut deltas.0;
        for (sample, delta) in samples.iter_mut().zip(delayed) {
            let value = core::mem::take(sample) << (fraction_bits & 31);
            let rise = value.wrapping_sub(previous);
            *delta = delta.wrapping_add(rise).wrapping_sub(slope);
            previous = value;
            slope = rise;
        }
        // The return to silence takes two more differences.
        deltas.add(
            length + LATENCY,
            previous.wrapping_add(slope).wrapping_neg(),
        );
        deltas.add(length + LATENCY + 1, previous);
    }

    /// The desktop form of [`Self::flush`]. It differences a whole block, which is correct because
    /// the samples past `length` are zero.
    fn flush_vectorized(&mut self, deltas: &mut DeltaBuffer, fraction_bits: u32) {
        let mut padded = [0; BLOCK_LEN + 4];
        let [_, _, middle @ .., _, _] = &mut padded;
        *middle = core::mem::replace(&mut self.samples, [0; BLOCK_LEN]);
        let [_, _, delayed @ ..] = &mut deltas.0;
        for (delta, window) in delayed.iter_mut().zip(padded.windows(3)) {
            if let &[first, second, third] = window {
                let difference = i32::wrapping_add(first, third).wrapping_sub(second << 1);
                *delta = delta.wrapping_add(difference << (fraction_bits & 31));
            }
        }
    }
}
