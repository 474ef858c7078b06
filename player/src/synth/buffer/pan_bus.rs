//! A pan bus: what panning removes from one side of the output.

use core::ops::Range;

use super::delta::{DeltaBuffer, OVERLAP};
use super::integrator::{DIRECT_BITS, Integrator};
use crate::units::Pan;
use crate::work::{self, Work};

/// In each block it first collects second differences, then [integrates](Self::integrate) them in
/// place, collects the samples of wavetable voices, and is read and [cleared](Self::end_block).
#[derive(Default)]
#[repr(C)]
pub struct PanBus {
    /// Whether it has deltas or a level to integrate. Music in the centre leaves it idle.
    has_deltas: bool,
    /// Whether any sample of this block may be nonzero.
    has_samples: bool,
    /// With no padding left to the compiler, it zeroes the synth in place, and does not copy it.
    _padding: [u8; 2],
    integrator: Integrator,
    /// Deltas have `Pan::BITS` more fractional bits than on the main bus, so that scaling by a pan
    /// is exact. Samples have [`DIRECT_BITS`].
    buffer: DeltaBuffer,
}

impl PanBus {
    pub fn deltas_mut(&mut self) -> &mut DeltaBuffer {
        self.has_deltas = true;
        &mut self.buffer
    }

    /// Whether the bus would output only zeros.
    pub fn is_silent(&self, fraction_bits: u32) -> bool {
        self.integrator.is_settled(fraction_bits + Pan::BITS)
            && self.buffer.0.iter().take(OVERLAP).all(|&delta| delta == 0)
    }

    /// Replaces the first `length` deltas by samples.
    #[inline(never)]
    pub fn integrate(&mut self, length: usize, fraction_bits: u32) {
        self.has_samples = self.has_deltas;
        if self.has_deltas {
            work::count_many(Work::PanBusSample, length);
            let mut integrator = self.integrator;
            for value in self.buffer.0.get_mut(..length).unwrap_or_default() {
                *value = integrator.next(*value, fraction_bits, Pan::BITS) << DIRECT_BITS;
            }
            self.integrator = integrator;
        }
    }

    pub fn samples_mut(&mut self, range: Range<usize>) -> &mut [i32] {
        self.has_samples = true;
        self.buffer.0.get_mut(range).unwrap_or_default()
    }

    pub(super) fn has_samples(&self) -> bool {
        self.has_samples
    }

    /// Prepares for the next block. The caller has zeroed the `length` samples of this one.
    pub(super) fn end_block(&mut self, length: usize, fraction_bits: u32) {
        if self.has_deltas {
            self.buffer.carry_overlap(length);
            self.has_deltas = !self.is_silent(fraction_bits);
        }
    }
}
