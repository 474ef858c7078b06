//! Sums the PCM oscillators, and converts the sum to second differences once for all of them.

use super::fm::FmBatch;
use super::source::SampleSource;
use crate::config::{PCM_SUM, feature_field};
use crate::synth::buffer::{BLOCK_LEN, DeltaBuffer, LATENCY};
use crate::work;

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
    /// The sum, in sample units. Oscillators write it [`LATENCY`] samples late, as edges are.
    samples: [i32; BLOCK_LEN + LATENCY],
    pub fm_batch: feature_field!(BATCHED_FM, FmBatch),
}

impl Default for PcmAccumulator<'_> {
    #[inline(always)]
    fn default() -> Self {
        Self {
            is_used: 0,
            source: Default::default(),
            samples: [0; BLOCK_LEN + LATENCY],
            fm_batch: Default::default(),
        }
    }
}

impl<'a> PcmAccumulator<'a> {
    /// Borrows the samples `from..to` of the block.
    #[inline(always)]
    pub fn segment(&mut self, from: u32, to: u32) -> Option<Segment<'_, 'a>> {
        self.is_used = 1;
        let [_, _, delayed @ ..] = &mut self.samples;
        Some(Segment {
            samples: delayed.get_mut(from as usize..to as usize)?,
            source: self
                .source
                .get_mut()
                .and_then(|source| source.as_deref_mut()),
            fm_batch: self.fm_batch.get(),
        })
    }

    /// Borrows the block for a filter's output, which has the latency of its input already.
    pub fn filtered_samples(&mut self) -> &mut [i32] {
        self.is_used = 1;
        &mut self.samples
    }

    /// Lends the buffer to the integrator, or after the last flush of a block to the wavetable voices.
    #[inline(always)]
    pub fn lend(&mut self) -> Option<&mut [i32; BLOCK_LEN]> {
        self.samples.first_chunk_mut()
    }

    /// Whether anything has been added since the last flush.
    #[inline(always)]
    pub fn is_used(&self) -> bool {
        PCM_SUM && self.is_used != 0
    }

    /// Adds the second differences of a block of `length` samples to `deltas`, and clears the sum. It
    /// leaves out the samples before `start`, which on the desktop's path must be 0.
    ///
    /// The block is differenced as if silence came before and after it. Differencing is linear, so
    /// the total is the same however the blocks are split and the voices are grouped.
    #[inline(never)]
    pub fn flush(
        &mut self,
        start: usize,
        length: usize,
        deltas: &mut DeltaBuffer,
        fraction_bits: u32,
    ) {
        self.is_used = 0;
        if work::takes_desktop_path() {
            return self.flush_vectorized(deltas, fraction_bits);
        }
        let (mut previous, mut slope) = (0i32, 0i32);
        // The two zeros after the samples give the return to silence.
        for index in start..length.min(BLOCK_LEN) + LATENCY + 2 {
            let value =
                self.samples.get_mut(index).map_or(0, core::mem::take) << (fraction_bits & 31);
            let rise = value.wrapping_sub(previous);
            deltas.add(index, rise.wrapping_sub(slope));
            previous = value;
            slope = rise;
        }
    }

    /// The desktop form of [`Self::flush`]. It differences a whole block, which is correct because
    /// the samples past `length` are zero.
    fn flush_vectorized(&mut self, deltas: &mut DeltaBuffer, fraction_bits: u32) {
        let mut padded = [0; BLOCK_LEN + LATENCY + 4];
        let [_, _, middle @ .., _, _] = &mut padded;
        *middle = core::mem::replace(&mut self.samples, [0; BLOCK_LEN + LATENCY]);
        for (delta, window) in deltas.0.iter_mut().zip(padded.windows(3)) {
            if let &[first, second, third] = window {
                let difference = i32::wrapping_add(first, third).wrapping_sub(second << 1);
                *delta = delta.wrapping_add(difference << (fraction_bits & 31));
            }
        }
    }
}
