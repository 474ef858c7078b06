//! Plays a recorded sample, or the single cycle of `wave=table`, at any pitch.
//!
//! The loop in `resampler.rs` interpolates a run of values that lie side by side, and knows nothing of
//! loops or encodings. This file cuts the sample into such runs. 8-bit values are read in place, and
//! ADPCM is decoded into a buffer on the stack.

mod resampler;
#[cfg(thumb1)]
mod thumb1;

use super::gain::GainRamp;
use crate::borrows::{BorrowVisitor, Usage};
use crate::config::{self, feature_field};
use crate::format::sample::{Adpcm, Sample};
use crate::math::{div_q32, scale_by_interval};
use crate::synth::buffer::BLOCK_LEN;
use crate::work::{self, Work};
use resampler::{Resampler, Run};

/// The most stored samples that one output sample may advance by. ADPCM must decode every one.
const MAX_ADPCM_STEP_Q16: u32 = 16 << 16;
const MAX_PCM_STEP_Q16: u32 = 256 << 16;

#[derive(Clone, Default)]
#[repr(C)]
pub struct Sampler<'a> {
    /// The place of the next output, and the stored samples for each output sample.
    position_q16: u32,
    step_q16: u32,
    /// The stored sample that the position counts from. For ADPCM it is the next one to decode, and the
    /// position counts from two before it.
    index: u32,
    /// The step at the sample's root pitch.
    root_step_q24: u32,
    decoding: feature_field!(ADPCM, Decoding),
    sample: Sample<'a>,
}

/// A word-aligned buffer is cleared four times as fast.
#[repr(align(4))]
struct Aligned([i16; BLOCK_LEN + 2]);

#[derive(Clone, Default)]
struct Decoding {
    /// The last two samples that were decoded.
    latest: [i16; 2],
    decoder: Adpcm,
    /// The decoder as it was at the start of the loop.
    at_loop_start: Adpcm,
}

impl<'a> Sampler<'a> {
    /// Gives a new sampler the sample of record `index`, for an output rate of `hertz`.
    #[inline(never)]
    pub fn start(&mut self, table: &'a [u8], index: u8, hertz: u32) {
        work::count(Work::SamplerStart);
        let Some(rate) = self.sample.load(table, index) else {
            self.sample.length = 0;
            return;
        };
        self.root_step_q24 = (div_q32(rate, hertz) >> 8) as u32;
        if self.is_adpcm() {
            self.position_q16 = 2 << 16;
        }
    }

    /// Sets the pitch. Returns false if it needs more than the largest step.
    pub fn tune(&mut self, pitch: i32) -> bool {
        // Eight octaves down divides by 256, which converts Q24 to Q16.
        let step = scale_by_interval(
            self.root_step_q24,
            pitch - i32::from(self.sample.root) - 8 * 3_072,
        );
        let max_step = if self.is_adpcm() {
            MAX_ADPCM_STEP_Q16
        } else {
            MAX_PCM_STEP_Q16
        };
        self.step_q16 = step.min(max_step);
        step <= max_step
    }

    fn is_adpcm(&self) -> bool {
        config::ADPCM && self.sample.is_adpcm
    }

    pub fn plays_once(&self) -> bool {
        self.sample.loop_length == 0
    }

    pub fn is_finished(&self) -> bool {
        self.plays_once()
            && self.index >= self.sample.length
            && self
                .decoding
                .get()
                .is_none_or(|decoding| decoding.latest == [0, 0])
    }

    /// Adds the next `out.len()` samples to `out`, which is at most a block.
    #[inline(always)]
    pub fn render(&mut self, out: &mut [i32], gain: GainRamp) {
        let mut resampler = Resampler::new(self.position_q16, self.step_q16, gain);
        if self.is_adpcm() {
            self.render_adpcm(&mut resampler, out);
        } else {
            self.render_pcm(&mut resampler, out);
        }
        self.position_q16 = resampler.position_q16;
    }

    #[inline(always)]
    fn render_pcm(&mut self, resampler: &mut Resampler, out: &mut [i32]) {
        // Nearly every block of a recording lies within one run, and needs no loop.
        let run = self
            .sample
            .data
            .get(self.index as usize..self.sample.length as usize);
        let rest = match run {
            Some(run) => self.render_run(resampler, run, out),
            None => out,
        };
        if !rest.is_empty() {
            self.render_across_end(resampler, rest);
        }
    }

    #[inline(always)]
    fn render_run<'o>(
        &mut self,
        resampler: &mut Resampler,
        run: &[u8],
        out: &'o mut [i32],
    ) -> &'o mut [i32] {
        let length = out.len();
        let rest = resampler.render(Run::Bytes(run), out);
        work::count_loop(Work::BytesRun, Work::BytesSample, length - rest.len());
        self.index = self.index.wrapping_add(resampler.position_q16 >> 16);
        resampler.position_q16 &= 0xFFFF;
        rest
    }

    #[inline(never)]
    fn render_across_end(&mut self, resampler: &mut Resampler, mut out: &mut [i32]) {
        while !out.is_empty() {
            work::count(Work::SampleSeam);
            let seam;
            let run = match self
                .sample
                .data
                .get(self.index as usize..self.sample.length as usize)
            {
                Some(run @ [_, _, ..]) => run,
                // The last value leads into the loop's first, or into silence.
                Some(&[last]) => {
                    let first = self
                        .sample
                        .data
                        .get(self.sample.loop_start() as usize)
                        .filter(|_| !self.plays_once());
                    seam = [last, first.copied().unwrap_or(0)];
                    &seam
                }
                _ => {
                    let Some(beyond) = self.index.checked_sub(self.sample.length) else {
                        return;
                    };
                    let Some(into_loop) = beyond.checked_rem(self.sample.loop_length) else {
                        return;
                    };
                    self.index = self.sample.loop_start() + into_loop;
                    continue;
                }
            };
            out = self.render_run(resampler, run, out);
        }
    }

    #[inline(never)]
    fn render_adpcm(&mut self, resampler: &mut Resampler, mut out: &mut [i32]) {
        while !out.is_empty() {
            let mut buffer = Aligned([0; BLOCK_LEN + 2]);
            let count = (resampler.position_of(out.len() - 1) >> 16).min(BLOCK_LEN as u32);
            let (Some(decoding), Some(run @ [_, _, ..])) = (
                self.decoding.get_mut(),
                buffer.0.get_mut(..count as usize + 2),
            ) else {
                return;
            };
            if let [first, second, fresh @ ..] = run {
                [*first, *second] = decoding.latest;
                decoding.decode(&self.sample, &mut self.index, fresh);
            }
            if let [.., first, second] = *run {
                decoding.latest = [first, second];
            }
            let length = out.len();
            out = resampler.render(Run::Halfwords(run), out);
            if config::SIMULATION {
                work::count_loop(Work::AdpcmRun, Work::AdpcmSample, length - out.len());
            }
            resampler.position_q16 -= count << 16;
        }
    }

    pub(crate) fn visit_borrows(&mut self, visitor: &mut BorrowVisitor, usage: Usage) {
        let Self {
            position_q16: _,
            step_q16: _,
            index: _,
            root_step_q24: _,
            decoding: _,
            sample,
        } = self;
        sample.visit_borrows(visitor, usage);
    }
}

impl Decoding {
    /// Decodes the samples from `index` on, wrapping into the loop. Past the end of a sample that
    /// plays once, it leaves `out` as it is.
    #[inline(always)]
    fn decode(&mut self, sample: &Sample, index: &mut u32, mut out: &mut [i16]) {
        let loop_start = sample.loop_start();
        while !out.is_empty() {
            if *index >= sample.length {
                if loop_start >= sample.length {
                    return;
                }
                *index = loop_start;
                self.decoder = self.at_loop_start;
            }
            if *index == loop_start {
                self.at_loop_start = self.decoder;
            }
            let end = if *index < loop_start {
                loop_start
            } else {
                sample.length
            };
            let count = out.len().min((end - *index) as usize);
            let run = out.split_off_mut(..count).unwrap_or_default();
            if config::SIMULATION {
                work::count_many(Work::AdpcmCode, count);
            }
            self.decoder.decode_all(sample.data, *index as usize, run);
            *index += count as u32;
        }
    }
}
