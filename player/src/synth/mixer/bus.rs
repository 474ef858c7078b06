//! Integrates second differences into samples.
//!
//! The slope integrator never forgets: a voice must take back exactly the slope that it put in.
//! The level integrator leaks, which blocks DC and forgives rounding.

use core::mem::take;

use super::cells::{BLOCK_LEN, Cells, SPILL};
use crate::Pan;
use crate::config::DESKTOP_CPU;
use crate::output::soft_clip;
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
        let length = out.len().min(BLOCK_LEN);
        drain(&mut self.integrator, &mut self.cells.0, out, fraction_bits);
        self.cells.carry(length);
    }

    /// As [`drain`](Self::drain), into frames of two samples that each lack their cut.
    pub fn drain_stereo(
        &mut self,
        [left, right]: &mut [Self; 2],
        out: &mut [i16],
        fraction_bits: u32,
    ) {
        let length = (out.len() / 2).min(BLOCK_LEN);
        if DESKTOP_CPU {
            return self.drain_stereo_in_passes([left, right], out, fraction_bits);
        }
        let [mut all, mut first, mut second] = [self.integrator, left.integrator, right.integrator];
        let cells = self
            .cells
            .0
            .iter_mut()
            .zip(&mut left.cells.0)
            .zip(&mut right.cells.0);
        for (((main, one), other), frame) in cells.zip(out.as_chunks_mut().0) {
            let value = all.next(take(main), fraction_bits, 0);
            let cuts = [
                first.next(take(one), fraction_bits, Pan::BITS),
                second.next(take(other), fraction_bits, Pan::BITS),
            ];
            *frame = cuts.map(|cut| soft_clip::limit(value - cut));
        }
        for (bus, integrator) in [(self, all), (left, first), (right, second)] {
            bus.integrator = integrator;
            bus.cells.carry(length);
        }
    }

    /// Only integrating is serial, and a cut that no voice stands in needs none.
    fn drain_stereo_in_passes(
        &mut self,
        [left, right]: [&mut Self; 2],
        out: &mut [i16],
        fraction_bits: u32,
    ) {
        let length = (out.len() / 2).min(BLOCK_LEN);
        let is_idle = |cut: &Self| {
            cut.is_silent(fraction_bits + Pan::BITS)
                && cut.cells.0.iter().fold(0, |any, cell| any | cell) == 0
        };
        match (is_idle(left), is_idle(right)) {
            (true, true) => integrate([self], length, fraction_bits),
            (false, true) => integrate([self, left], length, fraction_bits),
            (true, false) => integrate([self, right], length, fraction_bits),
            (false, false) => integrate([self, left, right], length, fraction_bits),
        }
        let mut frames = [[0; 2]; BLOCK_LEN];
        let cuts = left.cells.0.iter().zip(&right.cells.0);
        for ((frame, value), (one, other)) in frames.iter_mut().zip(&self.cells.0).zip(cuts) {
            *frame = [value.wrapping_sub(*one), value.wrapping_sub(*other)];
        }
        soft_clip::limit_all(frames.as_flattened(), out);
        for bus in [self, left, right] {
            bus.cells
                .0
                .iter_mut()
                .take(length)
                .for_each(|cell| *cell = 0);
            bus.cells.carry(length);
        }
    }
}

/// Turns the first cells of the main bus, and of the cuts that follow it, into samples.
#[inline(never)]
fn integrate<const N: usize>(mut buses: [&mut Bus; N], length: usize, fraction_bits: u32) {
    let mut integrators = buses.each_ref().map(|bus| bus.integrator);
    for at in 0..length.min(BLOCK_LEN) {
        for (index, (bus, integrator)) in buses.iter_mut().zip(&mut integrators).enumerate() {
            if let Some(cell) = bus.cells.0.get_mut(at) {
                *cell =
                    integrator.next(*cell, fraction_bits, if index == 0 { 0 } else { Pan::BITS });
            }
        }
    }
    for (bus, integrator) in buses.into_iter().zip(integrators) {
        bus.integrator = integrator;
    }
}

#[cfg(not(thumb1))]
#[inline(never)]
fn drain(integrator: &mut Integrator, cells: &mut [i32], out: &mut [i16], fraction_bits: u32) {
    let mut local = *integrator;
    if DESKTOP_CPU && let Some(cells) = cells.get_mut(..out.len()) {
        let mut integrate = |cell: &mut i32| *cell = local.next(*cell, fraction_bits, 0);
        let (runs, rest) = cells.as_chunks_mut::<16>();
        runs.iter_mut()
            .for_each(|run| run.iter_mut().for_each(&mut integrate));
        rest.iter_mut().for_each(integrate);
        soft_clip::limit_all(cells, out);
        cells.fill(0);
    } else {
        for (cell, sample) in cells.iter_mut().zip(out) {
            *sample = soft_clip::limit(local.next(take(cell), fraction_bits, 0));
        }
    }
    *integrator = local;
}
