//! A buffer of second differences, and the marks that waves make in it.
//!
//! A wave made of straight lines has a second difference of zero except at its corners, so a voice
//! works only there.

use super::kernel::{self, TAPS};

/// The most samples that are rendered in one go.
pub(crate) const BLOCK_LEN: usize = 64;
/// The cells past a span that its edges can reach.
pub const SPILL: usize = TAPS + 1;
/// How many samples late everything comes out, so that an edge can start to rise before its time.
pub const LATENCY: usize = 2;

pub struct Cells(pub [i32; BLOCK_LEN + SPILL]);

impl Default for Cells {
    #[inline(always)]
    fn default() -> Self {
        Self([0; BLOCK_LEN + SPILL])
    }
}

impl Cells {
    /// The cells that an edge at `time` (16.16 samples) touches.
    #[inline(always)]
    fn around(&mut self, time: u32) -> Option<&mut [i32; SPILL]> {
        self.0.get_mut((time >> 16) as usize..)?.first_chunk_mut()
    }

    /// A band-limited step of `height << KERNEL_BITS`.
    #[inline(always)]
    pub fn step(&mut self, time: u32, height: i32) {
        let Some([c0, c1, c2, c3, c4, c5]) = self.around(time) else {
            return;
        };
        let [t0, t1, t2, t3, t4] = kernel::taps(time);
        let mut before = 0;
        let mut write = |cell: &mut i32, tap: u8| {
            let part = height.wrapping_mul(tap.into());
            *cell = cell.wrapping_add(part).wrapping_sub(before);
            before = part;
        };
        write(c0, *t0);
        write(c1, *t1);
        write(c2, *t2);
        write(c3, *t3);
        write(c4, *t4);
        write(c5, 0);
    }

    /// A change of slope, spread over three samples by a quadratic B-spline.
    ///
    /// An error in its time would stay in the level as a rumble, so it takes no rounded table.
    #[inline(always)]
    pub fn corner(&mut self, time: u32, change: i32) {
        // Half a sample later, it comes out in time with a step.
        let time = time.wrapping_add(1 << 15);
        let Some([_, early, middle, late, ..]) = self.around(time) else {
            return;
        };
        let share = |twelve_bits: i32| (change >> 8).wrapping_mul(twelve_bits) >> 4;
        let fraction = (time as u16 >> 4) as i32;
        let first = share(((4096 - fraction) * (4096 - fraction)) >> 13);
        let last = first.wrapping_add(share(fraction - 2048));
        *early = early.wrapping_add(first);
        *middle = middle.wrapping_add(change.wrapping_sub(first).wrapping_sub(last));
        *late = late.wrapping_add(last);
    }

    /// A step between two samples, with no band limit.
    #[inline(always)]
    pub fn jump(&mut self, time: u32, height: i32) {
        let at = (time >> 16) as usize % BLOCK_LEN + LATENCY;
        if let Some([rise, halt]) = self.0.get_mut(at..at + 2) {
            *rise = rise.wrapping_add(height);
            *halt = halt.wrapping_sub(height);
        }
    }

    /// A change of slope on a sample, with no band limit.
    #[inline(always)]
    pub fn bend(&mut self, sample: u32, change: i32) {
        self.add(sample as usize % BLOCK_LEN + LATENCY, change);
    }

    #[inline(always)]
    pub fn add(&mut self, index: usize, change: i32) {
        if let Some(cell) = self.0.get_mut(index) {
            *cell = cell.wrapping_add(change);
        }
    }

    pub fn add_all(&mut self, other: &Self, factor: i32) {
        for (cell, change) in self.0.iter_mut().zip(&other.0) {
            *cell = cell.wrapping_add(change.wrapping_mul(factor));
        }
    }

    /// Moves what a span of `length` spilled to the front.
    pub fn carry(&mut self, length: usize) {
        for front in 0..SPILL {
            let spilled = self.0.get_mut(length + front).map_or(0, core::mem::take);
            if let Some(cell) = self.0.get_mut(front) {
                *cell = spilled;
            }
        }
    }
}
