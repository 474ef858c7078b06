//! The buffer of second differences, and the ways to write an edge into it.
//!
//! A BLEP (band-limited step) is a jump in level that is spread over a few samples, so that it
//! aliases little. A BLAMP (band-limited ramp) does the same for a change of slope. The naive forms
//! are cheaper, and serve noise and envelopes. Times count samples from the start of the block.

use core::mem::take;

use super::kernel::{self, TAPS};

/// The most samples in a block, the unit of rendering.
pub const BLOCK_LEN: usize = 64;
/// The deltas that one BLEP writes, and so the room needed past the end of a block.
pub const OVERLAP: usize = TAPS + 1;
/// The delay of the output in samples, which lets a BLEP start to rise before the edge's time.
pub const LATENCY: usize = 2;

/// The second differences of one block, and of its overlap into the next.
pub struct DeltaBuffer(pub [i32; BLOCK_LEN + OVERLAP]);

impl Default for DeltaBuffer {
    #[inline(always)]
    fn default() -> Self {
        Self([0; BLOCK_LEN + OVERLAP])
    }
}

impl DeltaBuffer {
    /// The deltas that an edge at this time may write, or `None` if it is outside the block.
    #[inline(always)]
    fn window_at(&mut self, time_q16: u32) -> Option<&mut [i32; OVERLAP]> {
        self.0
            .get_mut((time_q16 >> 16) as usize..)?
            .first_chunk_mut()
    }

    /// Adds a band-limited step of `height << KERNEL_BITS`.
    ///
    /// The kernel's taps are first differences, so each delta gets one tap minus the one before.
    #[inline(always)]
    pub fn add_blep(&mut self, time_q16: u32, height: i32) {
        let Some([c0, c1, c2, c3, c4, c5]) = self.window_at(time_q16) else {
            return;
        };
        let [t0, t1, t2, t3, t4] = kernel::taps(time_q16);
        let mut previous = 0;
        let mut write = |delta: &mut i32, tap: u8| {
            let part = height.wrapping_mul(tap.into());
            *delta = delta.wrapping_add(part).wrapping_sub(previous);
            previous = part;
        };
        write(c0, *t0);
        write(c1, *t1);
        write(c2, *t2);
        write(c3, *t3);
        write(c4, *t4);
        write(c5, 0);
    }

    /// Adds a band-limited change of slope, spread over three samples by a quadratic B-spline.
    ///
    /// At the fraction `f` of a sample, the weights are `(1 - f)² / 2`, the remainder, and `f² / 2`,
    /// which is the first plus `f - 1/2`. They are computed in Q12 rather than looked up, because a
    /// table's timing error would stay in the level and be heard as rumble.
    #[inline(always)]
    pub fn add_blamp(&mut self, time_q16: u32, change: i32) {
        // A delay of half a sample aligns the centre of this spline with that of a BLEP.
        let time_q16 = time_q16.wrapping_add(1 << 15);
        let Some([_, early, middle, late, ..]) = self.window_at(time_q16) else {
            return;
        };
        let scaled = |weight_q12: i32| (change >> 8).wrapping_mul(weight_q12) >> 4;
        let fraction = (time_q16 as u16 >> 4) as i32;
        let first = scaled(((4096 - fraction) * (4096 - fraction)) >> 13);
        let last = first.wrapping_add(scaled(fraction - 2048));
        *early = early.wrapping_add(first);
        *middle = middle.wrapping_add(change.wrapping_sub(first).wrapping_sub(last));
        *late = late.wrapping_add(last);
    }

    /// Adds a step with no band limit, at the whole sample at or before `time_q16`.
    #[inline(always)]
    pub fn add_naive_step(&mut self, time_q16: u32, height: i32) {
        let at = (time_q16 >> 16) as usize % BLOCK_LEN + LATENCY;
        if let Some([rise, stop]) = self.0.get_mut(at..at + 2) {
            *rise = rise.wrapping_add(height);
            *stop = stop.wrapping_sub(height);
        }
    }

    /// Adds a change of slope with no band limit, at a whole sample.
    #[inline(always)]
    pub fn add_naive_slope(&mut self, sample: u32, change: i32) {
        self.add(sample as usize % BLOCK_LEN + LATENCY, change);
    }

    /// Adds to one delta, with no allowance for [`LATENCY`]. An index out of range is ignored.
    #[inline(always)]
    pub fn add(&mut self, index: usize, change: i32) {
        if let Some(delta) = self.0.get_mut(index) {
            *delta = delta.wrapping_add(change);
        }
    }

    /// Moves the deltas that lie past a block of `length` samples to the start of the next block.
    pub fn carry_overlap(&mut self, length: usize) {
        if let Some(beyond) = self.0.get_mut(length..).and_then(<[i32]>::first_chunk_mut) {
            // Named one by one, they are moved without a loop or a call.
            let [a, b, c, d, e, f]: &mut [i32; OVERLAP] = beyond;
            let carried = [take(a), take(b), take(c), take(d), take(e), take(f)];
            if let Some(front) = self.0.first_chunk_mut() {
                *front = carried;
            }
        }
    }
}
