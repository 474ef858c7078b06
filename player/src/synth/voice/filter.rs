//! A voice's own two-pole filter, in the trapezoidal state-variable form, which is stable at any cutoff.

use crate::format::instrument::{FOLLOWS_PITCH, FilterMode, Param};
use crate::synth::mixer::{Cells, Integrator, SPILL};
use crate::synth::rate::{Period, RateConstants};

use super::motion::Motion;

/// Of the coefficients, and of the states below the signal.
const BITS: u32 = 13;
/// The signal's lowest bits make room for resonance.
const HEADROOM: u32 = 2;
/// Pi times 0.4, the highest cutoff as a share of the sample rate.
const WIDEST: u32 = 10_294;

#[derive(Default)]
pub struct Filter {
    /// The tangent of the cutoff, that plus the damping, and the factor that closes the loop.
    gain: i32,
    feedback: i32,
    closure: i32,
    band: i32,
    low: i32,
    /// Its latest sample, in output steps.
    pub last: i32,
    /// What the voice would have on a bus of its own.
    integrator: Integrator,
    spill: [i32; SPILL],
}

impl Filter {
    /// Sets the cutoff for the note as it is now.
    #[inline(never)]
    pub fn tune(&mut self, motion: &Motion, rate: &RateConstants) {
        let patch = &motion.patch;
        let cutoff = match patch.get(Param::Filter) & FOLLOWS_PITCH {
            0 => patch.get(Param::Cutoff).into(),
            _ => motion.tuned + patch.signed(Param::Cutoff),
        };
        let period =
            rate.period(cutoff + motion.swept(Param::CutoffSweep, rate.age(motion.samples)));
        let angle = match period.shift {
            ..Period::NYQUIST_SHIFT => WIDEST,
            _ => (((period.phase_step() >> 15) * 25_736) >> 17).clamp(1, WIDEST),
        };
        // A Padé approximant.
        let (square, fifteen) = ((angle * angle) >> BITS, 15 << BITS);
        let gain = (angle * (fifteen - square))
            .checked_div(fifteen - 6 * square)
            .unwrap_or(0);
        let feedback = gain + (u32::from(patch.get(Param::Damping).min(512)) << (BITS - 8));
        let closure = (1 << (2 * BITS)) / ((1 << BITS) + ((gain * feedback) >> BITS));
        (self.gain, self.feedback, self.closure) = (gain as i32, feedback as i32, closure as i32);
    }

    /// Filters in place a span of one voice's cells, of which it sounded for `sounded`.
    #[inline(never)]
    pub fn run(
        &mut self,
        cells: &mut Cells,
        response: u16,
        (sounded, length): (usize, usize),
        fraction_bits: u32,
    ) {
        for (index, spilled) in self.spill.iter_mut().enumerate() {
            cells.add(index, core::mem::take(spilled));
        }
        let (mut before, mut slope) = (0i32, 0i32);
        for (index, cell) in cells.0.iter_mut().enumerate().take(length + SPILL) {
            let input = core::mem::take(cell);
            if index < sounded {
                let input = self.integrator.next(input, fraction_bits, 0);
                self.last = self.next(input >> HEADROOM, response) << HEADROOM;
                let rise = (self.last << (fraction_bits & 31)).wrapping_sub(before);
                *cell = rise.wrapping_sub(slope);
                (before, slope) = (before.wrapping_add(rise), rise);
            } else if let Some(spilled) = self.spill.get_mut(index.wrapping_sub(length)) {
                *spilled = input;
            }
        }
        // The span stands alone, with silence on both sides.
        cells.add(sounded, before.wrapping_add(slope).wrapping_neg());
        cells.add(sounded + 1, before);
        if sounded < length {
            // The voice has ended. What the filter still holds is left to leak away.
            let level = core::mem::take(&mut self.last) << (fraction_bits & 31);
            cells.add(sounded, level);
            cells.add(sounded + 1, level.wrapping_neg());
        }
    }

    #[inline(always)]
    fn next(&mut self, input: i32, response: u16) -> i32 {
        let fed = (self.feedback.wrapping_mul(self.band >> BITS) >> BITS) + (self.low >> BITS);
        let high = (input - fed).wrapping_mul(self.closure) >> BITS;
        let integrate = |state: &mut i32, input: i32| {
            let half = self.gain.wrapping_mul(input);
            let output = state.wrapping_add(half);
            *state = output.wrapping_add(half);
            output >> BITS
        };
        let band = integrate(&mut self.band, high);
        let low = integrate(&mut self.low, band);
        match response & 3 {
            kind if kind == FilterMode::Low as u16 => low,
            kind if kind == FilterMode::Band as u16 => band,
            _ => high,
        }
    }
}
