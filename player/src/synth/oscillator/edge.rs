//! The edge oscillator, for waves made of straight lines: pulse, triangle, saw and noise.
//!
//! Pulse and saw write a BLEP at each step, and the triangle writes a BLAMP at each corner. Noise is
//! a linear-feedback shift register (LFSR) that writes naive steps.

use core::num::NonZeroU32;

use crate::format::instrument::EdgeWave;
use crate::synth::buffer::{DeltaBuffer, KERNEL_BITS};
use crate::synth::rate::{Period, RateConstants};
use crate::work::{self, Work};

/// The fractional bits of the wave's value, as a multiple of its amplitude.
const VALUE_BITS: u32 = 14;
const ONE: i32 = 1 << VALUE_BITS;

/// The interval from a note up to its noise clock: 3,072 × log2(93 / 8), in 1/256 semitone. The 93
/// steps of the short mode then repeat at an eighth of the note's frequency, three octaves below.
const NOISE_CLOCK_INTERVAL: i32 = 10_872;
/// The taps of the two 15-bit LFSRs, in Galois form. The output flips whenever a one is shifted out.
const LONG_TAPS: u32 = 0x6000;
const SHORT_TAPS: u32 = 0x4100;
/// A state that lies on a 93-step cycle of the short LFSR, and far from the stretches in which the
/// long one's output is unbalanced.
const NOISE_SEED: u16 = 0x204A;

/// The phase and the amplitude of one wave, kept as the time and the size of its next edge.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct EdgeOscillator {
    wave: EdgeWave,
    /// The fraction of the cycle for which a pulse is high, in 1/256.
    duty: u8,
    /// Whether the wave is low or falling. For noise, whether its next step is upwards.
    is_second_half: bool,
    /// The period's `shift` and `reciprocal`, as in [`Period`].
    shift: u8,
    reciprocal: u16,
    lfsr: u16,
    /// The period in samples.
    period_q16: u32,
    /// The samples from the start of the block to the next edge.
    next_edge_q16: u32,
    /// The size of a step, which is twice the amplitude. Shifted by [`KERNEL_BITS`], it is in bus units.
    height: i32,
    /// The slope that this oscillator has on the bus now.
    slope: i32,
}

impl EdgeOscillator {
    /// Starts a cycle at zero amplitude. The caller must have subtracted the old slope from the bus.
    pub fn start(&mut self, wave: EdgeWave, duty: u8, pitch: i32, rate: &RateConstants) {
        let duty = if wave == EdgeWave::Pulse { duty } else { 128 };
        self.wave = wave;
        self.duty = duty;
        self.is_second_half = false;
        self.lfsr = NOISE_SEED;
        self.height = 0;
        self.slope = 0;
        self.tune(pitch, rate);
        self.next_edge_q16 = match wave {
            EdgeWave::Pulse => (self.period_q16 >> 8) * u32::from(duty),
            EdgeWave::Triangle => self.period_q16 / 4,
            _ => self.period_q16,
        };
    }

    /// Sets a pulse's duty from its next edge on. Other waves ignore it.
    pub fn set_duty(&mut self, duty: u8) {
        if self.wave == EdgeWave::Pulse {
            self.duty = duty;
        }
    }

    fn is_noise(&self) -> bool {
        matches!(self.wave, EdgeWave::Noise | EdgeWave::ShortNoise)
    }

    fn tune(&mut self, pitch: i32, rate: &RateConstants) {
        let period = rate.period(if self.is_noise() {
            pitch + NOISE_CLOCK_INTERVAL
        } else {
            pitch
        });
        // A shift of zero is a period below one sample. Noise is clocked at most once a sample.
        (self.shift, self.reciprocal, self.period_q16) = match period.shift {
            0 => (1, u16::MAX, 1 << 16),
            shift => (shift, period.reciprocal, period.length()),
        };
    }

    /// Changes the pitch at sample `now`, and keeps the phase. The slope depends on the pitch, so a
    /// call to [`Self::set_amplitude`] must follow.
    pub fn retune(&mut self, now: u32, pitch: i32, rate: &RateConstants) {
        work::count(Work::EdgeTuning);
        let (left, old) = (self.phase_to_next_edge(now), self.period_q16);
        self.tune(pitch, rate);
        if self.period_q16 == old {
            return;
        }
        let wait =
            left.wrapping_mul(self.period_q16 >> (self.shift & 15)) >> (16 - (self.shift & 15));
        self.next_edge_q16 = (now << 16) + wait;
    }

    /// The fraction of a cycle from sample `now` to the next edge, in Q16.
    #[inline(always)]
    fn phase_to_next_edge(&self, now: u32) -> u32 {
        let wait = self.next_edge_q16.wrapping_sub(now << 16) >> (self.shift & 15);
        wait.wrapping_mul(self.reciprocal.into()) >> 15
    }

    /// Whether the pitch is too high for the sample rate, and would only alias.
    pub fn is_inaudible(&self) -> bool {
        self.shift < Period::NYQUIST_SHIFT && !self.is_noise()
    }

    pub fn slope(&self) -> i32 {
        self.slope
    }

    /// Changes the amplitude from `from` to `to` at sample `now`.
    ///
    /// Returns the change in the wave's level, in bus units. The caller must add that to the bus,
    /// along with the change in [`slope`](Self::slope).
    #[inline(always)]
    pub fn set_amplitude(&mut self, now: u32, from: u16, to: u16, rate: &RateConstants) -> i32 {
        let rate_shift = u32::from(rate.rate_shift & 3);
        self.height = i32::from(to) << (1 + rate_shift);
        // A saw falls by twice its amplitude in one period. A triangle is twice as steep.
        let slope = (u32::from(to) * u32::from(self.reciprocal))
            >> (u32::from(self.shift & 15) + 14 - KERNEL_BITS - rate_shift);
        let value = match self.wave {
            EdgeWave::Saw => {
                self.slope = -(slope as i32);
                (self.phase_to_next_edge(now) >> 1) as i32 - ONE
            }
            EdgeWave::Triangle => {
                let sign: i32 = if self.is_second_half { -1 } else { 1 };
                self.slope = (2 * sign).wrapping_mul(slope as i32);
                sign * (ONE - self.phase_to_next_edge(now) as i32)
            }
            // The two levels of a pulse are set so that its mean is zero.
            _ => (if self.is_second_half { 0 } else { 2 * ONE }) - (i32::from(self.duty) << 7),
        };
        (i32::from(to) - i32::from(from)).wrapping_mul(value)
            >> (VALUE_BITS - KERNEL_BITS - rate_shift)
    }

    /// Writes the edges that come before sample `until`.
    #[inline(always)]
    pub fn render(&mut self, until: u32, deltas: &mut DeltaBuffer) {
        let until = until << 16;
        if self.next_edge_q16 < until {
            match self.wave {
                EdgeWave::Pulse | EdgeWave::Saw => self.render_steps(until, deltas),
                EdgeWave::Triangle => self.render_triangle(until, deltas),
                EdgeWave::Noise => self.render_noise(until, deltas, LONG_TAPS),
                EdgeWave::ShortNoise => self.render_noise(until, deltas, SHORT_TAPS),
            }
        }
    }

    /// Rebases the time of the next edge on the next block, after a block of `samples`.
    pub fn end_block(&mut self, samples: u32) {
        self.next_edge_q16 = self.next_edge_q16.wrapping_sub(samples << 16);
    }

    /// Writes the steps of a pulse or saw. In all three loops `until` is in Q16 samples.
    #[inline(never)]
    fn render_steps(&mut self, until: u32, deltas: &mut DeltaBuffer) {
        let mut steps = 0;
        while self.next_edge_q16 < until {
            let (time_q16, mut height, mut wait) =
                (self.next_edge_q16, self.height, self.period_q16);
            if self.wave == EdgeWave::Pulse {
                let high = (wait >> 8) * u32::from(self.duty);
                if self.is_second_half {
                    wait = high;
                } else {
                    height = -height;
                    wait -= high;
                }
                self.is_second_half = !self.is_second_half;
            }
            self.next_edge_q16 = time_q16 + wait;
            deltas.add_blep(time_q16, height);
            steps += 1;
        }
        work::count_loop(Work::StepLoop, Work::Step, steps);
    }

    /// Writes the corners of a triangle, at each of which the slope changes sign.
    #[inline(never)]
    fn render_triangle(&mut self, until: u32, deltas: &mut DeltaBuffer) {
        let mut corners = 0;
        while self.next_edge_q16 < until {
            let time_q16 = self.next_edge_q16;
            self.next_edge_q16 = time_q16 + self.period_q16 / 2;
            self.is_second_half = !self.is_second_half;
            self.slope = self.slope.wrapping_neg();
            deltas.add_blamp(time_q16, self.slope.wrapping_mul(2));
            corners += 1;
        }
        work::count_loop(Work::CornerLoop, Work::Corner, corners);
    }

    /// Clocks the LFSR once a period, and writes a step whenever the output flips.
    #[inline(never)]
    fn render_noise(&mut self, until: u32, deltas: &mut DeltaBuffer, taps: u32) {
        let (mut time_q16, period) = (self.next_edge_q16, self.period_q16);
        let mut lfsr = u32::from(self.lfsr);
        // Setting the lowest bit preserves the sign, and so the state, at zero amplitude. It is inaudible.
        let size = self.height << KERNEL_BITS | 1;
        let mut height = if self.is_second_half { size } else { -size };
        // A desktop counts trailing zeros in one instruction, so it jumps from one flip to the next.
        let skips_to_flips = work::takes_desktop_path();
        while let Some(bits) = NonZeroU32::new(lfsr).filter(|_| skips_to_flips) {
            let zeros = bits.trailing_zeros();
            let at = u64::from(time_q16) + u64::from(zeros) * u64::from(period);
            if at >= until.into() {
                break;
            }
            deltas.add_naive_step(at as u32, height);
            time_q16 = at as u32 + period;
            lfsr = (lfsr >> zeros >> 1) ^ taps;
            height = -height;
        }
        let (mut clocks, mut flips) = (0, 0);
        while time_q16 < until {
            clocks += 1;
            let flip = lfsr & 1 != 0;
            lfsr >>= 1;
            if flip {
                flips += 1;
                lfsr ^= taps;
                deltas.add_naive_step(time_q16, height);
                height = -height;
            }
            time_q16 += period;
        }
        if !skips_to_flips {
            work::count_loop(Work::NoiseLoop, Work::NoiseClock, clocks);
            work::count_many(Work::NoiseStep, flips);
        }
        self.next_edge_q16 = time_q16;
        self.lfsr = lfsr as u16;
        self.is_second_half = height > 0;
    }
}
