//! Works out the modulators of several FM voices side by side, on a desktop.
//!
//! With feedback, each value waits for the one before. A wide processor can follow six such chains in the
//! time of one. The values are looked up by the state that gives them, so they change no sample.

use super::fm::PlainPair;
use super::sine::sine;
use crate::synth::BLOCK_LEN;

const LANES: usize = 6;

pub struct Modulators {
    /// As they were at the start of the span.
    pairs: [PlainPair; LANES],
    /// The last value before the span, and those in it.
    values: [[i16; BLOCK_LEN + 1]; LANES],
    length: usize,
}

impl Default for Modulators {
    fn default() -> Self {
        Self {
            pairs: Default::default(),
            values: [[0; BLOCK_LEN + 1]; LANES],
            length: 0,
        }
    }
}

impl Modulators {
    /// Takes the first few of `voices` that have feedback through a span. Returns how many it looked at.
    pub fn prepare<'v>(
        &mut self,
        voices: impl Iterator<Item = Option<&'v PlainPair>>,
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
            self.run(length.min(BLOCK_LEN));
        }
        seen
    }

    #[inline(never)]
    fn run(&mut self, length: usize) {
        self.length = length;
        let mut chains = self.pairs.map(|pair| (pair.modulator, pair.last));
        for (pair, [first, ..]) in self.pairs.iter().zip(&mut self.values) {
            *first = pair.last as i16;
        }
        for at in 0..length.min(BLOCK_LEN) {
            for (((phase, last), pair), [_, values @ ..]) in
                chains.iter_mut().zip(&self.pairs).zip(&mut self.values)
            {
                *phase = phase.wrapping_add(pair.modulator_step);
                *last = sine(phase.wrapping_add_signed(last.wrapping_mul(pair.feedback)));
                if let Some(value) = values.get_mut(at) {
                    *value = *last as i16;
                }
            }
        }
    }

    /// The next values of `pair`, which has come to sample `from` of the span, if they are known.
    pub fn find(&self, pair: &PlainPair, from: usize, count: usize) -> Option<&[i16]> {
        self.pairs
            .iter()
            .zip(&self.values)
            .find_map(|(start, values)| {
                let phase = start
                    .modulator
                    .wrapping_add(start.modulator_step.wrapping_mul(from as u32));
                if (phase, start.modulator_step, start.feedback)
                    != (pair.modulator, pair.modulator_step, pair.feedback)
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
