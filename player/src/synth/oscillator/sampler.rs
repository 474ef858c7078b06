//! Plays a recorded sample or a wavetable, resampled by linear interpolation.

use super::gain::{GainRamp, VALUE_BITS};
use crate::config::{self, feature_field};
use crate::format::sample::{Adpcm, Sample};
use crate::math::{div_q32, scale_by_interval};

/// The most stored samples that one output sample may advance by. ADPCM must decode every one.
const MAX_ADPCM_STEP_Q16: u32 = 16 << 16;
const MAX_PCM_STEP_Q16: u32 = 256 << 16;

#[derive(Clone, Default)]
pub struct Sampler<'a> {
    /// The two stored samples that are being interpolated.
    neighbors: [i16; 2],
    /// The read position, in stored samples past the first neighbour. Its whole part is the number
    /// of samples to fetch before the next output.
    position_q16: u32,
    /// The stored samples for each output sample.
    step_q16: u32,
    /// The index of the next stored sample to fetch.
    index: u32,
    /// The step at the sample's root pitch.
    root_step_q24: u32,
    /// The ADPCM decoder, and a copy of its state at the start of the loop.
    decoders: feature_field!(ADPCM, [Adpcm; 2]),
    sample: Sample<'a>,
}

impl<'a> Sampler<'a> {
    pub fn new(sample: Sample<'a>, hertz: u32) -> Self {
        let root_step_q24 = (div_q32(sample.rate, hertz) >> 8) as u32;
        Self {
            sample,
            root_step_q24,
            // The first output fetches both neighbours.
            position_q16: 2 << 16,
            ..Self::default()
        }
    }

    /// Sets the pitch. Returns false if it needs more than the largest step.
    pub fn tune(&mut self, pitch: i32) -> bool {
        // Eight octaves down divides by 256, which converts Q24 to Q16.
        let step = scale_by_interval(
            self.root_step_q24,
            pitch - i32::from(self.sample.root) - 8 * 3_072,
        );
        self.step_q16 = step.min(if self.is_adpcm() {
            MAX_ADPCM_STEP_Q16
        } else {
            MAX_PCM_STEP_Q16
        });
        self.step_q16 == step
    }

    fn is_adpcm(&self) -> bool {
        config::ADPCM && self.sample.is_adpcm
    }

    pub fn plays_once(&self) -> bool {
        self.sample.loop_length == 0
    }

    pub fn is_finished(&self) -> bool {
        self.plays_once() && self.index >= self.sample.length && self.neighbors == [0, 0]
    }

    /// Adds the next `out.len()` samples to `out`.
    #[inline(never)]
    pub fn render(&mut self, out: &mut [i32], mut gain: GainRamp) {
        for sample in out {
            let mut passed = self.position_q16 >> 16;
            // PCM can skip to the two samples that it needs.
            if passed > 2 && !self.is_adpcm() {
                self.index = self.index.saturating_add(passed - 2);
                passed = 2;
            }
            for _ in 0..passed {
                self.neighbors = [self.neighbors[1], self.read()];
            }
            let (fraction, [from, to]) =
                (self.position_q16 & 0xFFFF, self.neighbors.map(i32::from));
            let value = from + (((to - from) * (fraction >> 2) as i32) >> 14);
            gain.add(sample, value >> (15 - VALUE_BITS));
            self.position_q16 = fraction + self.step_q16;
        }
    }

    /// Fetches the next stored sample, wrapping into the loop. Past the end of a one-shot it gives zero.
    #[inline(never)]
    fn read(&mut self) -> i16 {
        let Sample {
            length,
            loop_length,
            data,
            is_adpcm,
            ..
        } = self.sample;
        let (loop_start, mut index) = (length - loop_length, self.index);
        let has_wrapped = index >= length;
        if has_wrapped {
            let Some(into_loop) = (index - length).checked_rem(loop_length) else {
                return 0;
            };
            index = loop_start + into_loop;
        }
        self.index = index + 1;
        let byte = |index: u32| data.get(index as usize).copied().unwrap_or(0);
        let Some([decoder, saved]) = self.decoders.get_mut().filter(|_| is_adpcm) else {
            return i16::from_le_bytes([0, byte(index)]);
        };
        if has_wrapped {
            *decoder = *saved;
        } else if index == loop_start {
            *saved = *decoder;
        }
        decoder.decode(byte(index / 2) >> (index % 2 * 4))
    }
}
