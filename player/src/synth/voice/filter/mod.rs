//! A voice's two-pole state-variable filter (SVF).
//!
//! It uses trapezoidal integrators, the form also known as zero-delay feedback or the
//! topology-preserving transform, which is stable at any cutoff. With `g = tan(π × cutoff / rate)`
//! and the damping `k = 1 / Q`, each sample is:
//!
//! ```text
//! high = (input - (g + k) × band_state - low_state) / (1 + g × (g + k))
//! band = band_state + g × high,    band_state = band + g × high
//! low  = low_state + g × band,     low_state  = low + g × band
//! ```

#[cfg(thumb1)]
mod thumb1;

use core::mem::offset_of;

#[cfg(not(thumb1))]
use crate::format::instrument::FilterMode;
use crate::format::instrument::{FOLLOWS_PITCH, Param};
use crate::synth::buffer::{DeltaBuffer, Integrator, OVERLAP};
use crate::synth::rate::{Period, RateConstants};
use crate::work::{self, Work};

use super::modulation::Modulation;
#[cfg(thumb1)]
use thumb1::filter_samples;

/// The fractional bits of the coefficients and of the two states.
const COEFFICIENT_BITS: u32 = 13;
/// The low bits dropped from the input, so that a resonant peak does not overflow.
const HEADROOM_BITS: u32 = 2;
/// π × 2^13.
const PI_Q13: u32 = 25_736;
/// The angle of the highest cutoff, 0.4 of the sample rate: 0.4 × π × 2^13.
const MAX_CUTOFF_ANGLE: u32 = 10_294;

#[derive(Default)]
#[repr(C)]
pub struct Filter {
    /// `tan(π × cutoff / rate)`.
    g: i32,
    /// `g + k`.
    feedback: i32,
    /// `1 / (1 + g × (g + k))`.
    norm: i32,
    band_state: i32,
    low_state: i32,
    /// Turns the voice's deltas into the samples that the filter needs.
    integrator: Integrator,
    /// The last output sample, in sample units.
    pub last: i32,
    /// The pitch of the cutoff that the coefficients are for, once `norm` is set.
    cutoff: i32,
    /// The unfiltered deltas that reached past the end of the last block.
    overlap: [i32; OVERLAP],
}

// `thumb1.rs` loads and stores the fields up to `last` in this order.
const _: () = assert!(offset_of!(Filter, band_state) == 12 && offset_of!(Filter, last) == 28);

impl Filter {
    /// Computes the coefficients for the note's current pitch and age.
    #[inline(never)]
    pub fn tune(&mut self, modulation: &Modulation, rate: &RateConstants) {
        work::count(Work::FilterCheck);
        let patch = &modulation.patch;
        let mut cutoff = match patch.get(Param::Filter) & FOLLOWS_PITCH {
            0 => patch.get(Param::Cutoff).into(),
            _ => modulation.current_pitch + patch.signed(Param::Cutoff),
        };
        if patch.get(Param::CutoffSweep) != 0 {
            cutoff += modulation.swept(Param::CutoffSweep, rate.age(modulation.samples));
        }
        if core::mem::replace(&mut self.cutoff, cutoff) == cutoff && self.norm != 0 {
            return;
        }
        work::count(Work::FilterTuning);
        let period = rate.period(cutoff);
        // π × cutoff / rate in Q13. The shifted phase step is cutoff / rate in Q17.
        let angle = match period.shift {
            ..Period::NYQUIST_SHIFT => MAX_CUTOFF_ANGLE,
            _ => (((period.phase_step() >> 15) * PI_Q13) >> 17).clamp(1, MAX_CUTOFF_ANGLE),
        };
        // The [3/2] Padé approximant of the tangent: tan x ≈ x × (15 - x²) / (15 - 6x²).
        let (square, fifteen) = ((angle * angle) >> COEFFICIENT_BITS, 15 << COEFFICIENT_BITS);
        let g = (angle * (fifteen - square))
            .checked_div(fifteen - 6 * square)
            .unwrap_or(0);
        let feedback =
            g + (u32::from(patch.get(Param::Damping).min(512)) << (COEFFICIENT_BITS - 8));
        let norm = (1 << (2 * COEFFICIENT_BITS))
            / ((1 << COEFFICIENT_BITS) + ((g * feedback) >> COEFFICIENT_BITS));
        self.g = g as i32;
        self.feedback = feedback as i32;
        self.norm = norm as i32;
    }

    /// Empties one voice's `deltas`, and adds their filtered samples to `out`. `out` is shorter than
    /// the block's `length` if the note has ended. `mode` is the patch's [`Param::Filter`].
    #[inline(never)]
    pub fn process(
        &mut self,
        deltas: &mut DeltaBuffer,
        out: &mut [i32],
        mode: u16,
        length: usize,
        fraction_bits: u32,
    ) {
        for (delta, carried) in deltas.0.iter_mut().zip(self.overlap) {
            *delta = delta.wrapping_add(carried);
        }
        work::count_loop(Work::FilterRun, Work::FilterSample, out.len());
        filter_samples(self, &mut deltas.0, out, mode, fraction_bits);
        if out.len() < length {
            work::count(Work::FilterEnd);
            deltas.0.fill(0);
        }
        let beyond = deltas.0.get_mut(length..).unwrap_or_default();
        for (carried, delta) in self.overlap.iter_mut().zip(beyond) {
            *carried = core::mem::take(delta);
        }
    }

    /// Filters one sample, by the equations at the top of this file.
    #[cfg(not(thumb1))]
    #[inline(always)]
    fn next(&mut self, input: i32, mode: u16) -> i32 {
        let fed_back = (self
            .feedback
            .wrapping_mul(self.band_state >> COEFFICIENT_BITS)
            >> COEFFICIENT_BITS)
            + (self.low_state >> COEFFICIENT_BITS);
        let high = (input - fed_back).wrapping_mul(self.norm) >> COEFFICIENT_BITS;
        let integrate = |state: &mut i32, input: i32| {
            let half = self.g.wrapping_mul(input);
            let output = state.wrapping_add(half);
            *state = output.wrapping_add(half);
            output >> COEFFICIENT_BITS
        };
        let band = integrate(&mut self.band_state, high);
        let low = integrate(&mut self.low_state, band);
        match mode & 3 {
            kind if kind == FilterMode::Low as u16 => low,
            kind if kind == FilterMode::Band as u16 => band,
            _ => high,
        }
    }
}

/// Integrates `deltas` and zeroes them, and adds the filtered samples to `out`.
#[cfg(not(thumb1))]
#[inline(always)]
fn filter_samples(
    filter: &mut Filter,
    deltas: &mut [i32],
    out: &mut [i32],
    mode: u16,
    fraction_bits: u32,
) {
    for (delta, sample) in deltas.iter_mut().zip(out) {
        let input = filter
            .integrator
            .next(core::mem::take(delta), fraction_bits, 0);
        filter.last = filter.next(input >> HEADROOM_BITS, mode) << HEADROOM_BITS;
        *sample = sample.wrapping_add(filter.last);
    }
}
