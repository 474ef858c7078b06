//! The gain that scales a PCM oscillator's wave to the voice's amplitude.

use core::mem::{offset_of, size_of};

/// The fractional bits of a PCM oscillator's wave, which runs from -1 to 1.
pub const VALUE_BITS: u32 = 13;

/// An amplitude that moves linearly between envelope steps, in quarters of a sample unit.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct GainRamp {
    /// The change at each sample.
    step: i32,
    current: i32,
}

// `fm/thumb1.rs` loads both fields with one instruction.
const _: () = {
    assert!(offset_of!(GainRamp, step) == 0);
    assert!(offset_of!(GainRamp, current) == 4);
    assert!(size_of::<GainRamp>() == 8);
};

impl GainRamp {
    /// The fractional bits of the amplitude.
    pub const BITS: u32 = 2;

    /// Advances by one sample, and adds the wave's `value`, scaled by the gain, to `sample`.
    #[inline(always)]
    pub fn add(&mut self, sample: &mut i32, value: i32) {
        self.current = self.current.wrapping_add(self.step);
        *sample =
            sample.wrapping_add(value.wrapping_mul(self.current) >> (VALUE_BITS + Self::BITS));
    }

    /// Starts a ramp to `amplitude` over `1 << step_shift` samples. The step rounds towards zero,
    /// so the ramp never overshoots.
    #[inline(always)]
    pub fn ramp_to(&mut self, amplitude: u16, step_shift: u8) {
        let change = (i32::from(amplitude) << Self::BITS) - self.current;
        let size = change.abs() >> step_shift;
        self.step = if change < 0 { -size } else { size };
    }

    /// Advances by the `samples` that a loop has rendered with its own copy of the ramp.
    #[inline(always)]
    pub fn advance(&mut self, samples: usize) {
        self.current += self.step * samples as i32;
    }
}
