//! The fast path of FM: two sines, with at most one radian of feedback.

use core::mem::{offset_of, size_of};

use crate::synth::oscillator::gain::GainRamp;
use crate::synth::oscillator::sine::sine;

/// The state of a modulator and a carrier. Phases and their steps are in 1/2^32 cycle.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct SineFm {
    pub(super) modulator_phase: u32,
    pub(super) carrier_phase: u32,
    /// The modulator's last value, in Q13.
    pub(super) last: i32,
    pub(super) modulator_step: u32,
    pub(super) carrier_step: u32,
    /// The factor from the modulator's last value to an offset of its own phase.
    pub(super) feedback: i32,
    /// The factor from the modulator's value to an offset of the carrier's phase.
    pub(super) depth: i32,
}

// `thumb1.rs` loads the first three fields and the last four as two groups.
const _: () = {
    assert!(offset_of!(SineFm, modulator_phase) == 0);
    assert!(offset_of!(SineFm, carrier_phase) == 4);
    assert!(offset_of!(SineFm, last) == 8);
    assert!(offset_of!(SineFm, modulator_step) == 12);
    assert!(offset_of!(SineFm, carrier_step) == 16);
    assert!(offset_of!(SineFm, feedback) == 20);
    assert!(offset_of!(SineFm, depth) == 24);
    assert!(size_of::<SineFm>() == 28);
};

impl SineFm {
    /// Advances both phases by one sample. Advancing first keeps a note's first sample from being zero.
    #[inline(always)]
    pub(super) fn advance(&mut self) {
        self.modulator_phase = self.modulator_phase.wrapping_add(self.modulator_step);
        self.carrier_phase = self.carrier_phase.wrapping_add(self.carrier_step);
    }

    /// Adds the carrier to `out`. `modulator` gives each of the modulator's values, from the next
    /// of `inputs`, the modulator's phase and its last value.
    #[inline(always)]
    pub(super) fn render_with<T>(
        &mut self,
        out: &mut [i32],
        mut gain: GainRamp,
        inputs: impl Iterator<Item = T>,
        modulator: impl Fn(T, u32, i32) -> i32,
    ) {
        let mut local = *self;
        for (sample, input) in out.iter_mut().zip(inputs) {
            local.advance();
            local.last = modulator(input, local.modulator_phase, local.last);
            let offset = local.last.wrapping_mul(local.depth);
            gain.add(
                sample,
                sine(local.carrier_phase.wrapping_add_signed(offset)),
            );
        }
        *self = local;
    }
}

/// Adds the next `out.len()` samples of `pair` to `out`.
#[cfg(not(thumb1))]
#[inline(never)]
pub fn render_sine_fm(pair: &mut SineFm, out: &mut [i32], gain: &GainRamp) {
    let inputs = 0..out.len();
    match pair.feedback {
        // Without feedback no sample waits for the one before, so a desktop overlaps them.
        0 if crate::config::DESKTOP_CPU => {
            pair.render_with(out, *gain, inputs, |_, phase, _| sine(phase))
        }
        feedback => pair.render_with(out, *gain, inputs, |_, phase, last| {
            sine(phase.wrapping_add_signed(last.wrapping_mul(feedback)))
        }),
    }
}
