//! The wavetable oscillator, which plays one cycle of a measured spectrum.
//!
//! The input is an instrument's stored tables, a pitch and a brightness. Reading and mixing four
//! tables for every sample would be slow, so `cycle.rs` blends them into one cycle in RAM, and does
//! so again only when the pitch or the brightness has moved. `reader.rs` plays that cycle, and
//! `thumb1.rs` and `avx2.rs` do the same faster, each for one kind of processor.
//!
//! Noise is random frequency modulation. A harmonic's frequency moves in proportion to its number,
//! so the high ones merge into noise with the spectral envelope of the table, and need no filter.
//!
//! The output does not go through a delta buffer. It is added to the integrator's output, in sample
//! units with [`DIRECT_BITS`](crate::synth::buffer::DIRECT_BITS) fractional bits. Every cycle has odd
//! symmetry, and so no DC offset to block.

#[cfg(avx2)]
mod avx2;
mod cycle;
mod reader;
#[cfg(thumb1)]
mod thumb1;

pub use reader::FarSide;

use crate::borrows::{BorrowVisitor, Usage};
use crate::format::instrument::{Param, Patch};
use crate::format::wavetable::{MAX_TABLE_BITS, NEUTRAL_LEVEL, WavetableHeader};
use crate::math::{Q15_BITS, exp_decay};
use crate::synth::rate::{NoteAge, Period, RateConstants};
use crate::work::{self, Work};
use cycle::Cycle;
use reader::CycleReader;

/// The samples between changes of a noisy sound's frequency, at 16 to 32 kHz.
const NOISE_INTERVAL: u8 = 32;
/// The cycle is blended again when the place among the registers has moved by this much of 256,
/// which is a semitone if they are an octave apart. Vibrato does not reach that.
const MAX_POSITION_ERROR: u32 = 20;
/// The detuned reading fades in over 256 ms from this age. A shorter note has no time to beat.
const DETUNE_DELAY_MS: u16 = 150;
/// The least time between two blends. A voice then blends once in 256 samples at 22,050 Hz.
const MIN_BLEND_INTERVAL_MS: u16 = 11;

#[repr(C)]
pub struct WavetableOscillator<'a> {
    header: WavetableHeader,
    /// The greatest random change of frequency now, in 1/256.
    noise: u8,
    /// The samples until the frequency next changes. It counts only while there is noise.
    samples_to_change: u8,
    /// The share of the detuned reading, in 1/512 of the amplitude.
    detuned_level: u8,
    /// The brightness that `cycle` was blended for, in 1/256.
    brightness: u16,
    /// The age at which the blend is next compared with the note.
    next_check: NoteAge,
    /// The place among the registers that it was blended for, in 1/256 of their distance.
    position: u32,
    /// The factor of the note's level on the brightness, in 1/4,096.
    velocity_factor: u32,
    /// The phase step without noise.
    steady_step: u32,
    /// The state of a linear congruential generator.
    random: u32,
    /// Pairs of a soft and a bright value.
    registers: &'a [[u8; 2]],
    main: CycleReader,
    detuned: CycleReader,
    cycle: Cycle,
}

impl<'a> WavetableOscillator<'a> {
    /// A silent oscillator, which needs [`tune`](Self::tune) and [`step`](Self::step) before it sounds.
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            header: WavetableHeader::default(),
            noise: 0,
            samples_to_change: 0,
            detuned_level: 0,
            brightness: 0,
            next_check: NoteAge(0),
            position: 0,
            velocity_factor: 0,
            steady_step: 0,
            random: 0,
            registers: &[],
            main: CycleReader::default(),
            detuned: CycleReader::default(),
            cycle: Cycle::SILENT,
        }
    }

    /// Gives a new oscillator its stored `wavetable`, and the level of its note.
    #[inline(always)]
    pub fn start(&mut self, wavetable: &'a [u8], level: u8) {
        if let Some((header, registers)) = wavetable.split_first_chunk() {
            self.header = WavetableHeader::from_bytes(*header);
            self.registers = registers.as_chunks().0;
        }
        let change =
            i32::from(self.header.velocity_sensitivity) * (i32::from(level) - NEUTRAL_LEVEL);
        self.velocity_factor = (4_096 + change).max(0) as u32;
        // No brightness is near this, so the first step blends the cycle.
        self.brightness = u16::MAX;
    }

    fn table_bits(&self) -> u32 {
        u32::from(self.header.table_bits).min(MAX_TABLE_BITS)
    }

    /// Sets the pitch. Returns false if it is too high for the sample rate.
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn tune(&mut self, pitch: i32, patch: &Patch, rate: &RateConstants) -> bool {
        work::count(Work::WavetableTuning);
        let period = rate.period(pitch);
        // A short table is repeated to fill the cycle, which is then read more slowly.
        let step = period.phase_step() >> (MAX_TABLE_BITS - self.table_bits());
        self.steady_step = step;
        self.main.step = step;
        // A small interval of d / 256 semitones multiplies a frequency by 1 + d × ln 2 / 3,072, and
        // that factor is 59 / 2^18.
        let detune = u32::from(patch.get(Param::Detune)).wrapping_mul(59);
        self.detuned.step = step.wrapping_add((step >> 15).wrapping_mul(detune) >> 3);
        period.shift >= Period::NYQUIST_SHIFT
    }

    /// Brings the timbre up to `age`, and starts a ramp to `amplitude` over `1 << step_shift` samples.
    /// `is_held` is false in the release.
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn step(
        &mut self,
        patch: &Patch,
        pitch: i32,
        age: NoteAge,
        is_held: bool,
        amplitude: u32,
        step_shift: u8,
    ) {
        work::count(Work::WavetableStep);
        self.main.ramp_to(amplitude, step_shift);
        if patch.get(Param::Detune) != 0 && is_held {
            let millis = age.since(NoteAge::from_millis(DETUNE_DELAY_MS)).0 >> 8;
            self.detuned_level = millis.min(255) as u8;
        }
        if self.detuned_level != 0 {
            // It rises to half of the amplitude, so that the beats never cancel the sound.
            self.detuned
                .ramp_to((amplitude * u32::from(self.detuned_level)) >> 9, step_shift);
        }
        if age < self.next_check {
            return;
        }
        work::count(Work::TimbreCheck);
        self.next_check.0 = age
            .0
            .wrapping_add(NoteAge::from_millis(MIN_BLEND_INTERVAL_MS).0);
        let header = &self.header;
        let (start, end) = (
            i32::from(header.start_brightness),
            i32::from(header.end_brightness),
        );
        let left_q15 = exp_decay(age.progress_q15(patch.get(Param::ModDecay))) as i32;
        let at_neutral_level = (end + (((start - end) * left_q15) >> Q15_BITS)) as u32;
        let brightness = ((at_neutral_level * self.velocity_factor) >> 12).min(256);

        let above_first = (pitch - (i32::from(header.first_key) << 8)).max(0) as u32;
        let position = above_first.wrapping_mul(header.registers_per_semitone.into()) >> 10;
        // A change of an eighth is a step of 1 dB in the harmonics that only the bright table has.
        if brightness.abs_diff(self.brightness.into()) > brightness.min(128) / 8 + 2
            || position.abs_diff(self.position) > MAX_POSITION_ERROR
        {
            self.blend(position, brightness);
        }
    }

    #[inline(never)]
    fn blend(&mut self, position: u32, brightness: u32) {
        work::count_loop(Work::Blend, Work::BlendedValue, 1 << self.table_bits());
        self.position = position;
        self.brightness = brightness as u16;
        let (soft, bright) = (
            i32::from(self.header.soft_noise),
            i32::from(self.header.bright_noise),
        );
        self.noise = (soft + (((bright - soft) * brightness as i32) >> 8)) as u8;
        self.main.step = self.steady_step;
        self.cycle
            .blend(self.registers, self.table_bits(), position, brightness);
    }

    /// Adds the next samples to `out`, and what a pan removes of them to `far_side`.
    #[inline(always)]
    pub fn render(
        &mut self,
        mut out: &mut [i32],
        mut far_side: Option<FarSide>,
        rate: &RateConstants,
    ) {
        if self.detuned_level != 0 {
            self.detuned
                .render(&self.cycle, out, far_side.as_mut().map(FarSide::reborrow));
        }
        while !out.is_empty() {
            let length = if self.noise == 0 {
                out.len()
            } else {
                self.apply_noise(out.len(), rate)
            };
            let run = out.split_off_mut(..length).unwrap_or_default();
            self.main.render(
                &self.cycle,
                run,
                far_side.as_mut().map(|side| side.split_off(length)),
            );
        }
    }

    /// Renders one more sample, of a note that is about to be replaced.
    #[inline(always)]
    pub fn next_sample(&mut self) -> i32 {
        let mut sample = [0];
        self.main.render(&self.cycle, &mut sample, None);
        self.detuned.render(&self.cycle, &mut sample, None);
        sample[0]
    }

    /// Draws a new frequency if one is due. Returns how many of the next `samples` have it.
    #[inline(always)]
    fn apply_noise(&mut self, samples: usize, rate: &RateConstants) -> usize {
        work::count(Work::NoiseDraw);
        let interval = usize::from(NOISE_INTERVAL) << (rate.rate_shift & 3);
        let mut left = usize::from(self.samples_to_change);
        if left == 0 {
            left = interval;
            // Marsaglia's multiplier. The top byte of the state is uniform from -128 to 127.
            self.random = self.random.wrapping_mul(69_069).wrapping_add(0x3C6E_F35F);
        }
        let deviation_q15 = (self.random as i32 >> 24) * i32::from(self.noise);
        let change = ((self.steady_step >> Q15_BITS) as i32).wrapping_mul(deviation_q15);
        self.main.step = self.steady_step.wrapping_add_signed(change);
        let length = left.min(samples);
        self.samples_to_change = (left - length) as u8;
        length
    }

    pub(crate) fn visit_borrows(&mut self, visitor: &mut BorrowVisitor, usage: Usage) {
        let Self {
            header: _,
            noise: _,
            samples_to_change: _,
            detuned_level: _,
            brightness: _,
            next_check: _,
            position: _,
            velocity_factor: _,
            steady_step: _,
            random: _,
            registers,
            main: _,
            detuned: _,
            cycle: _,
        } = self;
        visitor.visit(registers, usage);
    }
}
