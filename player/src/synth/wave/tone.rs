//! The waves that are made of straight lines: pulse, triangle, saw and noise.

use core::num::NonZeroU32;

use crate::config::DESKTOP_CPU;
use crate::format::instrument::EdgeWave;
use crate::synth::mixer::{Cells, KERNEL_BITS};
use crate::synth::rate::{Period, RateConstants};

/// The wave's value is in 1/2^14 of its amplitude.
const VALUE_BITS: u32 = 14;
const ONE: i32 = 1 << VALUE_BITS;

/// Noise is clocked at 93/8 of the note's frequency, in 1/256 semitone: the 93 steps of the short
/// mode then sound three octaves below the note.
const NOISE_CLOCK: i32 = 10_872;
/// Galois forms of the two 15-bit registers. Their bits tell where the output flips.
const LONG_TAPS: u32 = 0x6000;
const SHORT_TAPS: u32 = 0x4100;
/// On a 93-step cycle of the short register, and far from the long one's lopsided runs.
const NOISE_SEED: u16 = 0x204A;

#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Tone {
    wave: EdgeWave,
    /// The share of the cycle before the first edge, in 1/256.
    duty: u8,
    /// Whether the first part of the cycle is over, and the wave is low or falling.
    second_half: bool,
    /// The period, as [`Period`] has it and as a length in 16.16 samples.
    shift: u8,
    reciprocal: u16,
    register: u16,
    length: u32,
    /// From the start of the span to the next edge, in 16.16 samples.
    next_edge: u32,
    /// The size of a step, in the units that the bus takes for this wave.
    height: i32,
    /// The slope now, as the bus has it.
    slope: i32,
}

impl Tone {
    /// Starts a cycle at zero amplitude. The old slope must have been taken back.
    pub fn start(&mut self, wave: EdgeWave, duty: u8, pitch: i32, rate: &RateConstants) {
        let duty = if wave == EdgeWave::Pulse { duty } else { 128 };
        (self.wave, self.duty, self.second_half, self.register) = (wave, duty, false, NOISE_SEED);
        (self.height, self.slope) = (0, 0);
        self.tune(pitch, rate);
        self.next_edge = match wave {
            EdgeWave::Pulse => (self.length >> 8) * u32::from(duty),
            EdgeWave::Triangle => self.length / 4,
            _ => self.length,
        };
    }

    /// Takes effect at the next edge.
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
            pitch + NOISE_CLOCK
        } else {
            pitch
        });
        (self.shift, self.reciprocal, self.length) = match period.shift {
            // No more than one clock a sample.
            0 => (1, u16::MAX, 1 << 16),
            shift => (shift, period.reciprocal, period.length()),
        };
    }

    /// Changes the pitch at sample `now`, and keeps the phase. A call to `scale` must follow.
    pub fn retune(&mut self, now: u32, pitch: i32, rate: &RateConstants) {
        let (left, old) = (self.cycle_left(now), self.length);
        self.tune(pitch, rate);
        if self.length == old {
            return;
        }
        let wait = left.wrapping_mul(self.length >> (self.shift & 15)) >> (16 - (self.shift & 15));
        self.next_edge = (now << 16) + wait;
    }

    /// The share of a cycle from sample `now` to the next edge, in 1/65,536.
    #[inline(always)]
    fn cycle_left(&self, now: u32) -> u32 {
        let wait = self.next_edge.wrapping_sub(now << 16) >> (self.shift & 15);
        wait.wrapping_mul(self.reciprocal.into()) >> 15
    }

    /// Whether the pitch is too high for the sample rate, and would only alias.
    pub fn is_inaudible(&self) -> bool {
        self.shift < Period::NYQUIST_SHIFT && !self.is_noise()
    }

    pub fn slope(&self) -> i32 {
        self.slope
    }

    /// Goes from amplitude `from` to `to` at sample `now`, and returns the change of level that the
    /// caller must make up on the bus, along with the change of [`slope`](Self::slope).
    #[inline(always)]
    pub fn scale(&mut self, now: u32, from: u16, to: u16, rate: &RateConstants) -> i32 {
        let octaves = u32::from(rate.octaves & 3);
        self.height = i32::from(to) << (1 + octaves);
        // A saw's: twice the amplitude in a period.
        let slope = (u32::from(to) * u32::from(self.reciprocal))
            >> (u32::from(self.shift & 15) + 14 - KERNEL_BITS - octaves);
        let value = match self.wave {
            EdgeWave::Saw => {
                self.slope = -(slope as i32);
                (self.cycle_left(now) >> 1) as i32 - ONE
            }
            EdgeWave::Triangle => {
                let sign: i32 = if self.second_half { -1 } else { 1 };
                self.slope = (2 * sign).wrapping_mul(slope as i32);
                sign * (ONE - self.cycle_left(now) as i32)
            }
            // The two levels of a pulse are set so that its mean is zero.
            _ => (if self.second_half { 0 } else { 2 * ONE }) - (i32::from(self.duty) << 7),
        };
        (i32::from(to) - i32::from(from)).wrapping_mul(value)
            >> (VALUE_BITS - KERNEL_BITS - octaves)
    }

    /// Writes the edges that come before sample `until`.
    #[inline(always)]
    pub fn run(&mut self, until: u32, cells: &mut Cells) {
        let until = until << 16;
        if self.next_edge < until {
            match self.wave {
                EdgeWave::Pulse | EdgeWave::Saw => self.steps(until, cells),
                EdgeWave::Triangle => self.corners(until, cells),
                EdgeWave::Noise => self.flips(until, cells, LONG_TAPS),
                EdgeWave::ShortNoise => self.flips(until, cells, SHORT_TAPS),
            }
        }
    }

    /// Makes times count from the start of the next span.
    pub fn end_span(&mut self, samples: u32) {
        self.next_edge = self.next_edge.wrapping_sub(samples << 16);
    }

    #[inline(never)]
    fn steps(&mut self, until: u32, cells: &mut Cells) {
        while self.next_edge < until {
            let (time, mut height, mut wait) = (self.next_edge, self.height, self.length);
            if self.wave == EdgeWave::Pulse {
                let high = (wait >> 8) * u32::from(self.duty);
                (height, wait) = if self.second_half {
                    (height, high)
                } else {
                    (-height, wait - high)
                };
                self.second_half = !self.second_half;
            }
            self.next_edge = time + wait;
            cells.step(time, height);
        }
    }

    #[inline(never)]
    fn corners(&mut self, until: u32, cells: &mut Cells) {
        while self.next_edge < until {
            let time = self.next_edge;
            self.next_edge = time + self.length / 2;
            self.second_half = !self.second_half;
            self.slope = self.slope.wrapping_neg();
            cells.corner(time, self.slope.wrapping_mul(2));
        }
    }

    #[inline(never)]
    fn flips(&mut self, until: u32, cells: &mut Cells, taps: u32) {
        let (mut time, period) = (self.next_edge, self.length);
        let mut register = u32::from(self.register);
        // The lowest bit keeps track of the level even at zero amplitude. It is too small to hear.
        let size = self.height << KERNEL_BITS | 1;
        let mut height = if self.second_half { size } else { -size };
        // The zeros before each flip are passed in one go, where a processor can count them.
        while let Some(bits) = NonZeroU32::new(register).filter(|_| DESKTOP_CPU) {
            let zeros = bits.trailing_zeros();
            let at = u64::from(time) + u64::from(zeros) * u64::from(period);
            if at >= until.into() {
                break;
            }
            cells.jump(at as u32, height);
            (time, register, height) =
                (at as u32 + period, (register >> zeros >> 1) ^ taps, -height);
        }
        while time < until {
            let flip = register & 1 != 0;
            register >>= 1;
            if flip {
                register ^= taps;
                cells.jump(time, height);
                height = -height;
            }
            time += period;
        }
        (self.next_edge, self.register, self.second_half) = (time, register as u16, height > 0);
    }
}
