//! Integrates second differences into samples.
//!
//! The slope integrator never forgets: a voice must take back exactly the slope that it put in.
//! The level integrator leaks, which blocks DC and forgives rounding.

use super::cells::{Cells, SPAN, SPILL};
#[cfg(thumb1)]
use crate::synth::thumb1::drain;

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Integrator {
    slope: i32,
    level: i32,
}

impl Integrator {
    /// The next sample. The level has `fraction_bits + extra_bits` below an output step, and the
    /// first of those set how fast it leaks.
    #[inline(always)]
    pub fn next(&mut self, cell: i32, fraction_bits: u32, extra_bits: u32) -> i32 {
        self.slope = self.slope.wrapping_add(cell);
        self.level = self.level.wrapping_add(self.slope);
        let value = self.level >> ((fraction_bits + extra_bits) & 31);
        self.level = self.level.wrapping_sub(value << extra_bits);
        value
    }
}

#[derive(Default)]
#[repr(C)]
pub struct Bus {
    pub cells: Cells,
    integrator: Integrator,
}

impl Bus {
    /// Whether only zeros would come out.
    pub fn is_silent(&self, fraction_bits: u32) -> bool {
        self.integrator.slope == 0
            && self.integrator.level >> fraction_bits == 0
            && self.cells.0.iter().take(SPILL).all(|&cell| cell == 0)
    }

    /// Integrates a span into `out`.
    pub fn drain(&mut self, out: &mut [i16], fraction_bits: u32) {
        let length = out.len().min(SPAN);
        drain(&mut self.integrator, &mut self.cells.0, out, fraction_bits);
        self.cells.carry(length);
    }

    /// Integrates one cell. [`Cells::carry`] must follow the span's last.
    #[inline(always)]
    pub fn take(&mut self, index: usize, fraction_bits: u32, extra_bits: u32) -> i32 {
        let cell = self.cells.0.get_mut(index).map_or(0, core::mem::take);
        self.integrator.next(cell, fraction_bits, extra_bits)
    }
}

#[cfg(not(thumb1))]
#[inline(never)]
fn drain(integrator: &mut Integrator, cells: &mut [i32], out: &mut [i16], fraction_bits: u32) {
    let mut local = *integrator;
    for (cell, sample) in cells.iter_mut().zip(out) {
        *sample = crate::output::knee::limit(local.next(core::mem::take(cell), fraction_bits, 0));
    }
    *integrator = local;
}
