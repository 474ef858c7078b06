//! The sine, and the three waves that the OPL2 cuts from it.

use super::Level;

/// An oscillator's wave reaches 2 to this power.
pub const VALUE_BITS: u32 = 13;
const INDEX_BITS: u32 = 10;
const LENGTH: usize = 1 << INDEX_BITS;

/// The sine of a phase in 1/2^32 cycle.
#[inline(always)]
pub fn sine(phase: u32) -> i32 {
    let value = TABLE.get((phase >> (32 - INDEX_BITS)) as usize);
    value.copied().unwrap_or(0).into()
}

/// Which bits of a phase count, and which silence the wave.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Shape {
    ignored: u32,
    silencing: u32,
}

impl Shape {
    /// From two bits: the sine, its upper half, its size, and the rising quarters of that.
    pub fn new(code: u16) -> Self {
        const HALF: u32 = 1 << 31;
        let code = u32::from(code);
        Self {
            ignored: (code & 2) << 30,
            silencing: (HALF * (code & 1)) >> (code >> 1 & 1),
        }
    }

    #[inline(always)]
    pub fn at(self, phase: u32) -> i32 {
        if phase & self.silencing == 0 {
            sine(phase & !self.ignored)
        } else {
            0
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Phasor {
    pub phase: u32,
    pub step: u32,
}

impl Phasor {
    /// The phase of the next sample. The first is one step in, so that it is not silent.
    #[inline(always)]
    pub fn next(&mut self) -> u32 {
        self.phase = self.phase.wrapping_add(self.step);
        self.phase
    }

    #[inline(never)]
    pub fn add_sine(&mut self, out: &mut [i32], mut level: Level) {
        let mut phasor = *self;
        for sample in out {
            level.add(sample, sine(phasor.next()));
        }
        *self = phasor;
    }
}

/// From the series of the first quarter, in 2.30.
#[expect(clippy::indexing_slicing, reason = "evaluated at compile time")]
pub static TABLE: [i16; LENGTH] = {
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
