//! Sums the voices.
//!
//! Every voice goes to the main bus at full level, which gives the mono output. For stereo, each
//! side has a bus of what it must leave out, so a voice in the centre costs nothing more.

mod bus;
mod cells;
mod kernel;
mod pcm;

pub(super) use bus::Integrator;
pub(crate) use cells::BLOCK_LEN;
pub(super) use cells::{Cells, LATENCY, SPILL};
pub(super) use kernel::KERNEL_BITS;
pub(super) use pcm::Pcm;

use crate::Pan;
use crate::config::{DESKTOP_CPU, feature_field};
use bus::Bus;

#[derive(Default)]
#[repr(C)]
pub(super) struct Mixer<'a> {
    pub main: Bus,
    pub pcm: feature_field!(PCM_OSCILLATORS, Pcm<'a>),
    /// Where a voice goes first if it is filtered or panned. All zero between voices.
    pub apart: feature_field!(VOICE_SCRATCH, Cells),
    /// Left and right. They count in sixteenths, so that a pan rounds nothing.
    pub cuts: feature_field!(STEREO, [Bus; 2]),
}

impl Mixer<'_> {
    /// Adds to one cell, for a voice that stands at `pan`.
    #[inline(never)]
    pub fn add(&mut self, index: usize, change: i32, pan: Pan) {
        self.main.cells.add(index, change);
        self.add_to_cut(index, change, pan);
    }

    pub fn add_to_cut(&mut self, index: usize, change: i32, pan: Pan) {
        if let Some([left, right]) = self.cuts.get_mut() {
            let far = if pan > Pan::CENTER { left } else { right };
            far.cells
                .add(index, change.wrapping_mul(pan.0.unsigned_abs().into()));
        }
    }

    /// Moves the sum of the oscillators to the main bus, or to the voice that is apart.
    #[inline(always)]
    pub fn flush(&mut self, length: usize, is_apart: bool, fraction_bits: u32) {
        if let Some(pcm) = self.pcm.get_mut() {
            let apart = self.apart.get_mut().filter(|_| is_apart);
            pcm.flush(length, apart.unwrap_or(&mut self.main.cells), fraction_bits);
        }
    }

    /// Mixes in the voice that was rendered apart.
    pub fn take_in(&mut self, length: usize, pan: Pan) {
        if DESKTOP_CPU && let Some(apart) = self.apart.get_mut().map(core::mem::take) {
            self.main.cells.add_all(&apart, 1);
            if let Some([left, right]) = self.cuts.get_mut().filter(|_| pan != Pan::CENTER) {
                let far = if pan > Pan::CENTER { left } else { right };
                far.cells.add_all(&apart, pan.0.unsigned_abs().into());
            }
            return;
        }
        for index in 0..length + SPILL {
            let cell = self
                .apart
                .get_mut()
                .and_then(|apart| apart.0.get_mut(index));
            match cell.map_or(0, core::mem::take) {
                0 => {}
                change => self.add(index, change, pan),
            }
        }
    }

    pub fn is_silent(&self, fraction_bits: u32) -> bool {
        let mut cuts = self.cuts.get().into_iter().flatten();
        self.main.is_silent(fraction_bits)
            && cuts.all(|cut| cut.is_silent(fraction_bits + Pan::BITS))
    }

    /// Integrates a span into frames of one or two channels.
    #[inline(always)]
    pub fn drain<const CHANNELS: usize>(
        &mut self,
        out: &mut [[i16; CHANNELS]],
        fraction_bits: u32,
    ) {
        let Some(cuts) = self.cuts.get_mut().filter(|_| CHANNELS > 1) else {
            return self.main.drain(out.as_flattened_mut(), fraction_bits);
        };
        self.main
            .drain_stereo(cuts, out.as_flattened_mut(), fraction_bits);
    }
}
