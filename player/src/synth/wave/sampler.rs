//! Steps through a sample or a wavetable in 16.16, with linear interpolation.

use super::Level;
use super::sine::VALUE_BITS;
use crate::config::{self, feature_field};
use crate::format::sample::{Adpcm, Sample};
use crate::math::{div_q32, scale_by_interval};

/// The most stored samples that one output may pass. ADPCM has to decode each of them.
const FASTEST_ADPCM: u32 = 16 << 16;
const FASTEST_PCM: u32 = 256 << 16;

#[derive(Clone, Default)]
pub struct Sampler<'a> {
    /// The stored samples on either side, and how far we are between them.
    pair: [i16; 2],
    fraction: u32,
    step: u32,
    /// The next one to read.
    index: u32,
    /// The step at the root pitch, 8.24.
    root_step: u32,
    /// Now, and at the start of the loop.
    decoders: feature_field!(ADPCM, [Adpcm; 2]),
    sample: Sample<'a>,
}

impl<'a> Sampler<'a> {
    pub fn new(sample: Sample<'a>, hertz: u32) -> Self {
        let root_step = (div_q32(sample.rate, hertz) >> 8) as u32;
        Self {
            sample,
            root_step,
            fraction: 2 << 16,
            ..Self::default()
        }
    }

    /// Returns whether the pitch can be played.
    pub fn tune(&mut self, pitch: i32) -> bool {
        let step = scale_by_interval(
            self.root_step,
            pitch - i32::from(self.sample.root) - 8 * 3_072,
        );
        self.step = step.min(if self.is_adpcm() {
            FASTEST_ADPCM
        } else {
            FASTEST_PCM
        });
        self.step == step
    }

    fn is_adpcm(&self) -> bool {
        config::ADPCM && self.sample.is_adpcm
    }

    pub fn plays_once(&self) -> bool {
        self.sample.looped == 0
    }

    pub fn is_over(&self) -> bool {
        self.plays_once() && self.index >= self.sample.length && self.pair == [0, 0]
    }

    #[inline(never)]
    pub fn add(&mut self, out: &mut [i32], mut level: Level) {
        for sample in out {
            let mut passed = self.fraction >> 16;
            if passed > 2 && !self.is_adpcm() {
                self.index = self.index.saturating_add(passed - 2);
                passed = 2;
            }
            for _ in 0..passed {
                self.pair = [self.pair[1], self.read()];
            }
            let (fraction, [from, to]) = (self.fraction & 0xFFFF, self.pair.map(i32::from));
            let value = from + (((to - from) * (fraction >> 2) as i32) >> 14);
            level.add(sample, value >> (15 - VALUE_BITS));
            self.fraction = fraction + self.step;
        }
    }

    #[inline(never)]
    fn read(&mut self) -> i16 {
        let Sample {
            length,
            looped,
            data,
            is_adpcm,
            ..
        } = self.sample;
        let (loop_start, mut index) = (length - looped, self.index);
        let has_wrapped = index >= length;
        if has_wrapped {
            let Some(into_loop) = (index - length).checked_rem(looped) else {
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
