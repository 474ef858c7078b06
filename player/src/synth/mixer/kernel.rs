//! The shape of a band-limited step.

/// How finely a step is placed within a sample, in bits.
const PHASE_BITS: u32 = 6;
const PHASES: usize = 1 << PHASE_BITS;
pub(super) const TAPS: usize = 5;
/// A step's taps add up to 2 to this power.
pub const KERNEL_BITS: u32 = 8;

/// How much of a step at `time` (16.16 samples) arrives in each of the next five samples.
#[inline(always)]
pub(super) fn taps(time: u32) -> &'static [u8; TAPS] {
    let phase = (time >> (16 - PHASE_BITS)) as usize % PHASES;
    TABLE.get(phase).unwrap_or(&[0; TAPS])
}

/// The differences of the integral of a cubic B-spline. Rounding the integral, not the
/// differences, keeps every row's sum exact.
#[expect(clippy::indexing_slicing, reason = "evaluated at compile time")]
static TABLE: [[u8; TAPS]; PHASES] = {
    let mut table = [[0; TAPS]; PHASES];
    let mut phase = 0;
    while phase < PHASES {
        let (mut tap, mut before) = (0, 0);
        while tap < TAPS {
            // Each row stands for the middle of its range of times.
            let reached = integral((tap as i64 + 1) * UNIT - (2 * phase as i64 + 1));
            table[phase][tap] = (reached - before) as u8;
            (tap, before) = (tap + 1, reached);
        }
        phase += 1;
    }
    table
};

/// One sample, in the units of `integral`.
const UNIT: i64 = 2 * PHASES as i64;

/// The area of the spline up to `x`, from its truncated-power form.
#[expect(clippy::indexing_slicing, reason = "evaluated at compile time")]
const fn integral(x: i64) -> i64 {
    let (mut knot, mut sum) = (0, 0);
    while knot < 5 && x > knot * UNIT {
        sum += [1, -4, 6, -4, 1][knot as usize] * (x - knot * UNIT).pow(4);
        knot += 1;
    }
    let whole = 24 * UNIT.pow(4);
    ((sum << KERNEL_BITS) + whole / 2) / whole
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_step_reaches_its_full_height() {
        for row in super::TABLE {
            assert_eq!(
                row.iter().map(|&tap| u32::from(tap)).sum::<u32>(),
                1 << super::KERNEL_BITS
            );
        }
    }
}
