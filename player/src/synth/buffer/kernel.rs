//! The BLEP (band-limited step) kernel: a step smoothed by a cubic B-spline, as a polyphase table.

/// An edge is placed to 1/64 of a sample. The table has a row for each of those phases.
const PHASE_BITS: u32 = 6;
const PHASES: usize = 1 << PHASE_BITS;
/// The spline is four samples wide, so at a fractional time it touches five.
pub(super) const TAPS: usize = 5;
/// The taps of each row add up to `1 << KERNEL_BITS`.
pub const KERNEL_BITS: u32 = 8;

/// The part of a step at `time_q16` that arrives in each of the next five samples.
#[inline(always)]
pub(super) fn taps(time_q16: u32) -> &'static [u8; TAPS] {
    let phase = (time_q16 >> (16 - PHASE_BITS)) as usize % PHASES;
    TABLE.get(phase).unwrap_or(&[0; TAPS])
}

/// The first differences of the spline's integral. The integral is rounded before it is
/// differenced, which keeps the sum of every row exact.
#[expect(clippy::indexing_slicing, reason = "evaluated at compile time_q16")]
static TABLE: [[u8; TAPS]; PHASES] = {
    let mut table = [[0; TAPS]; PHASES];
    let mut phase = 0;
    while phase < PHASES {
        let (mut tap, mut previous) = (0, 0);
        while tap < TAPS {
            // Each row stands for the middle of its range of times.
            let reached = integral((tap as i64 + 1) * UNIT - (2 * phase as i64 + 1));
            table[phase][tap] = (reached - previous) as u8;
            tap = tap + 1;
            previous = reached;
        }
        phase += 1;
    }
    table
};

/// One sample in the units of [`integral`]. They are half phases, so a phase's middle is whole.
const UNIT: i64 = 2 * PHASES as i64;

/// The area of the cubic B-spline up to `x`, rounded, out of `1 << KERNEL_BITS`.
///
/// In truncated-power form that is the sum of `(-1)^k × C(4, k) × (x - k)⁴ / 4!` over the knots
/// `k` below `x`.
#[expect(clippy::indexing_slicing, reason = "evaluated at compile time_q16")]
const fn integral(x: i64) -> i64 {
    let (mut knot, mut sum) = (0, 0);
    while knot < 5 && x > knot * UNIT {
        sum += [1, -4, 6, -4, 1][knot as usize] * (x - knot * UNIT).pow(4);
        knot += 1;
    }
    let denominator = 24 * UNIT.pow(4);
    ((sum << KERNEL_BITS) + denominator / 2) / denominator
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
