//! Turns ticks into samples without drift.

use crate::{Tempo, Ticks};

#[derive(Clone, Debug)]
pub(super) struct Clock {
    /// Whole samples until the awaited tick.
    pub wait: u32,
    /// The part of a sample that `wait` leaves over, in 1/2^32. Carrying it is what stops drift.
    fraction: u32,
    /// The length of a tick in samples, 32.32.
    tick: u64,
    tempo: Tempo,
}

impl Clock {
    /// Starting half a sample in rounds each time to its nearest sample.
    pub const START: Self = Self {
        wait: 0,
        fraction: 1 << 31,
        tick: 0,
        tempo: Tempo::new(0, 0),
    };

    pub fn set_tempo(&mut self, tempo: Tempo, ticks_per_quarter: u32, rate: u32) {
        // Most loops come round at the tempo that they left, and need no division.
        if tempo != self.tempo {
            self.tempo = tempo;
            let samples = rate.wrapping_mul(60 * tempo.denominator());
            self.tick = ratio(samples, tempo.numerator().wrapping_mul(ticks_per_quarter));
        }
    }

    /// Awaits the tick that is `ticks` after the last one awaited.
    pub fn set_alarm(&mut self, ticks: Ticks) {
        let time = self
            .tick
            .wrapping_mul(ticks.0.into())
            .wrapping_add(self.fraction.into());
        (self.wait, self.fraction) = ((time >> 32) as u32, time as u32);
    }
}

/// `dividend / divisor` in 32.32, for a divisor below 2^31.
///
/// Long division by hand: the compiler's 64-bit routine takes a kilobyte on a Cortex-M0+.
#[inline(never)]
fn ratio(dividend: u32, divisor: u32) -> u64 {
    let (mut bits, mut remainder) = (u64::from(dividend) << 32, 0u32);
    for _ in 0..64 {
        remainder = remainder << 1 | (bits >> 63) as u32;
        bits <<= 1;
        if remainder >= divisor {
            remainder -= divisor;
            bits |= 1;
        }
    }
    bits
}

#[cfg(test)]
mod tests {
    #[test]
    fn long_division_agrees_with_the_operator() {
        for (dividend, divisor) in [(1_323_000, 266), (u32::MAX, 1), (1, (1 << 31) - 1), (0, 7)] {
            let exact = (u64::from(dividend) << 32) / u64::from(divisor);
            assert_eq!(super::ratio(dividend, divisor), exact);
        }
    }
}
