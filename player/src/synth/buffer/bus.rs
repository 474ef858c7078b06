//! A bus: a delta buffer with its integrator, read out as mono or stereo.

use core::mem::take;

use super::delta::{BLOCK_LEN, DeltaBuffer, OVERLAP};
use super::integrator::Integrator;
#[cfg(not(thumb1))]
use super::integrator::integrate_mono;
#[cfg(thumb1)]
use super::thumb1::integrate_mono;
use crate::config::DESKTOP_CPU;
use crate::output::soft_clip;
use crate::units::Pan;

/// One summed signal. Voices add to `deltas` during a block, and integrating empties them.
#[derive(Default)]
#[repr(C)]
pub struct Bus {
    pub deltas: DeltaBuffer,
    integrator: Integrator,
}

impl Bus {
    /// Whether the bus would output only zeros.
    pub fn is_silent(&self, fraction_bits: u32) -> bool {
        self.integrator.is_settled(fraction_bits)
            && self.deltas.0.iter().take(OVERLAP).all(|&delta| delta == 0)
    }

    /// Integrates one block into mono samples.
    pub fn integrate_into(&mut self, out: &mut [i16], fraction_bits: u32) {
        let length = out.len().min(BLOCK_LEN);
        integrate_mono(&mut self.integrator, &mut self.deltas.0, out, fraction_bits);
        self.deltas.carry_overlap(length);
    }

    /// Integrates one block into interleaved stereo frames. Each channel is this bus minus the pan
    /// bus that holds what panning removes from that side.
    pub fn integrate_stereo_into(
        &mut self,
        [left, right]: &mut [Self; 2],
        out: &mut [i16],
        fraction_bits: u32,
    ) {
        let length = (out.len() / 2).min(BLOCK_LEN);
        if DESKTOP_CPU {
            return self.integrate_stereo_in_passes([left, right], out, fraction_bits);
        }
        let [mut main_sum, mut left_sum, mut right_sum] =
            [self.integrator, left.integrator, right.integrator];
        let deltas = self
            .deltas
            .0
            .iter_mut()
            .zip(&mut left.deltas.0)
            .zip(&mut right.deltas.0);
        for (((main, left_delta), right_delta), frame) in deltas.zip(out.as_chunks_mut().0) {
            let value = main_sum.next(take(main), fraction_bits, 0);
            let removed = [
                left_sum.next(take(left_delta), fraction_bits, Pan::BITS),
                right_sum.next(take(right_delta), fraction_bits, Pan::BITS),
            ];
            *frame = removed.map(|removed| soft_clip::clip(value - removed));
        }
        for (bus, integrator) in [(self, main_sum), (left, left_sum), (right, right_sum)] {
            bus.integrator = integrator;
            bus.deltas.carry_overlap(length);
        }
    }

    /// The desktop form of [`Self::integrate_stereo_into`]. It skips an unused pan bus, and keeps
    /// the serial integration apart from the passes that vectorise.
    fn integrate_stereo_in_passes(
        &mut self,
        [left, right]: [&mut Self; 2],
        out: &mut [i16],
        fraction_bits: u32,
    ) {
        let length = (out.len() / 2).min(BLOCK_LEN);
        let is_idle = |pan_bus: &Self| {
            pan_bus.is_silent(fraction_bits + Pan::BITS)
                && pan_bus.deltas.0.iter().fold(0, |any, delta| any | delta) == 0
        };
        match (is_idle(left), is_idle(right)) {
            (true, true) => integrate_in_place([self], length, fraction_bits),
            (false, true) => integrate_in_place([self, left], length, fraction_bits),
            (true, false) => integrate_in_place([self, right], length, fraction_bits),
            (false, false) => integrate_in_place([self, left, right], length, fraction_bits),
        }
        let mut frames = [[0; 2]; BLOCK_LEN];
        let removed = left.deltas.0.iter().zip(&right.deltas.0);
        for ((frame, value), (left_delta, right_delta)) in
            frames.iter_mut().zip(&self.deltas.0).zip(removed)
        {
            *frame = [
                value.wrapping_sub(*left_delta),
                value.wrapping_sub(*right_delta),
            ];
        }
        soft_clip::clip_all(frames.as_flattened(), out);
        for bus in [self, left, right] {
            bus.deltas
                .0
                .iter_mut()
                .take(length)
                .for_each(|delta| *delta = 0);
            bus.deltas.carry_overlap(length);
        }
    }
}

/// Replaces the first `length` deltas of each bus by samples. The main bus comes first, and the
/// others are pan buses.
#[inline(never)]
fn integrate_in_place<const N: usize>(mut buses: [&mut Bus; N], length: usize, fraction_bits: u32) {
    let mut integrators = buses.each_ref().map(|bus| bus.integrator);
    for sample in 0..length.min(BLOCK_LEN) {
        for (index, (bus, integrator)) in buses.iter_mut().zip(&mut integrators).enumerate() {
            if let Some(delta) = bus.deltas.0.get_mut(sample) {
                *delta = integrator.next(
                    *delta,
                    fraction_bits,
                    if index == 0 { 0 } else { Pan::BITS },
                );
            }
        }
    }
    for (bus, integrator) in buses.into_iter().zip(integrators) {
        bus.integrator = integrator;
    }
}
