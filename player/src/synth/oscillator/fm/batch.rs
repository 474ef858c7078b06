//! Computes the modulators of several FM voices together, on a desktop.
//!
//! With feedback, each value of a modulator depends on the one before. A superscalar processor can
//! interleave six such chains in the time of one. A voice uses the results only if its state matches
//! the one that they were computed from, so batching never changes a sample.

use super::sine_fm::SineFm;
use crate::synth::buffer::BLOCK_LEN;
use crate::synth::oscillator::sine::sine;

/// The number of modulators in a batch.
const LANES: usize = 6;

/// One block of values for each of up to [`LANES`] modulators.
pub struct FmBatch {
    /// The state of each lane at the start of the block.
    pairs: [SineFm; LANES],
    /// For each lane, the last value before the block and then the values in it.
    values: [[i16; BLOCK_LEN + 1]; LANES],
    /// The number of samples computed. Zero if there were too few voices to batch.
    length: usize,
}

impl Default for FmBatch {
    fn default() -> Self {
        Self {
            pairs: Default::default(),
            values: [[0; BLOCK_LEN + 1]; LANES],
            length: 0,
        }
    }
}

impl FmBatch {
    /// Computes `length` values for the first [`LANES`] voices that have feedback.
    ///
    /// Returns the number of voices consumed. The caller renders those before it prepares the rest.
    pub fn prepare<'v>(
        &mut self,
        voices: impl Iterator<Item = Option<&'v SineFm>>,
        length: usize,
    ) -> usize {
        let mut seen = 0;
        let found = voices
            .inspect(|_| seen += 1)
            .flatten()
            .filter(|pair| pair.feedback != 0);
        let lanes = self
            .pairs
            .iter_mut()
            .zip(found)
            .map(|(lane, pair)| *lane = *pair)
            .count();
        self.length = 0;
        if lanes > 1 {
            self.compute(length.min(BLOCK_LEN));
        }
        seen
    }

    #[inline(never)]
    fn compute(&mut self, length: usize) {
        self.length = length;
        let mut chains = self.pairs.map(|pair| (pair.modulator_phase, pair.last));
        for (pair, [first, ..]) in self.pairs.iter().zip(&mut self.values) {
            *first = pair.last as i16;
        }
        for sample in 0..length.min(BLOCK_LEN) {
            for (((phase, last), pair), [_, values @ ..]) in
                chains.iter_mut().zip(&self.pairs).zip(&mut self.values)
            {
                *phase = phase.wrapping_add(pair.modulator_step);
                *last = sine(phase.wrapping_add_signed(last.wrapping_mul(pair.feedback)));
                if let Some(value) = values.get_mut(sample) {
                    *value = *last as i16;
                }
            }
        }
    }

    /// The next `count` values of the modulator of `pair`, which has reached sample `from` of the
    /// block. Returns `None` if no lane matches, as after a change of pitch within the block.
    pub fn find(&self, pair: &SineFm, from: usize, count: usize) -> Option<&[i16]> {
        self.pairs
            .iter()
            .zip(&self.values)
            .find_map(|(start, values)| {
                let phase = start
                    .modulator_phase
                    .wrapping_add(start.modulator_step.wrapping_mul(from as u32));
                if (phase, start.modulator_step, start.feedback)
                    != (pair.modulator_phase, pair.modulator_step, pair.feedback)
                {
                    return None;
                }
                let (&last, next) = values
                    .get(..=self.length)?
                    .get(from..=from + count)?
                    .split_first()?;
                (i32::from(last) == pair.last).then_some(next)
            })
    }
}
