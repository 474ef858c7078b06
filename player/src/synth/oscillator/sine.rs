//! The sine oscillator, its table, and the four operator waves of the OPL2 FM chip.

use super::gain::{GainRamp, VALUE_BITS};
use crate::work::{self, Work};

const INDEX_BITS: u32 = 10;
const LENGTH: usize = 1 << INDEX_BITS;

/// The sine of a phase in 1/2^32 cycle, in Q13. The table is read without interpolation.
#[inline(always)]
pub fn sine(phase: u32) -> i32 {
    let value = TABLE.get((phase >> (32 - INDEX_BITS)) as usize);
    value.copied().unwrap_or(0).into()
}

/// The wave of an FM operator, as two masks on the phase of a sine.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct OperatorWave {
    /// Phase bits that are cleared. Clearing the top bit rectifies the sine.
    ignored: u32,
    /// Phase bits that make the output zero when they are set.
    silencing: u32,
}

impl OperatorWave {
    /// Decodes the low two bits of `code`: 0 is the sine, 1 its positive half, 2 its absolute value,
    /// and 3 the rising quarters of the absolute value.
    pub fn new(code: u16) -> Self {
        const HALF: u32 = 1 << 31;
        let code = u32::from(code);
        Self {
            ignored: (code & 2) << 30,
            silencing: (HALF * (code & 1)) >> (code >> 1 & 1),
        }
    }

    /// The wave's value at `phase`, in Q13.
    #[inline(always)]
    pub fn at(self, phase: u32) -> i32 {
        if phase & self.silencing == 0 {
            sine(phase & !self.ignored)
        } else {
            0
        }
    }
}

/// A phase accumulator, in 1/2^32 cycle.
#[derive(Clone, Copy, Default)]
pub struct Phasor {
    pub phase: u32,
    pub step: u32,
}

impl Phasor {
    /// Advances to the next sample's phase. Advancing first keeps a note's first sample from being zero.
    #[inline(always)]
    pub fn next(&mut self) -> u32 {
        self.phase = self.phase.wrapping_add(self.step);
        self.phase
    }

    /// Adds the next `out.len()` samples of a sine to `out`.
    #[inline(never)]
    pub fn render_sine(&mut self, out: &mut [i32], mut gain: GainRamp) {
        work::count_loop(Work::SineRun, Work::SineSample, out.len());
        let mut phasor = *self;
        for sample in out {
            gain.add(sample, sine(phasor.next()));
        }
        *self = phasor;
    }
}

/// One cycle of a sine in Q13. The first quarter is summed from the Taylor series in Q30, and the
/// other three mirror it.
#[expect(clippy::indexing_slicing, reason = "evaluated at compile time")]
pub static TABLE: [i16; LENGTH] = {
    // π × 2^30.
    const PI: i64 = 3_373_259_426;
    let (mut table, mut index) = ([0; LENGTH], 0);
    while index <= LENGTH / 4 {
        let x = PI * index as i64 / (LENGTH as i64 / 2);
        let (mut sum, mut term, mut power) = (0, x, 1);
        while term != 0 {
            sum += term;
            term = -((((term * x) >> 30) * x) >> 30) / ((power + 1) * (power + 2));
            power += 2;
        }
        let value = (((sum >> (29 - VALUE_BITS)) + 1) >> 1) as i16;
        table[index] = value;
        table[LENGTH / 2 - index] = value;
        table[LENGTH / 2 + index] = -value;
        table[(LENGTH - index) % LENGTH] = -value;
        index += 1;
    }
    table
};
