//! The second-difference buffer that all voices share, and its integration into samples.
//!
//! A wave made of straight lines has a second difference of zero except at its corners, so a voice
//! works only there. The slope integrator never forgets: a voice must take back exactly the slope
//! that it put in. The level integrator leaks, which blocks DC and forgives rounding.

use super::kernel::{self, TAPS};

/// The most samples that are rendered in one go.
pub(crate) const SPAN: usize = 64;
/// The cells past a span that its edges can reach.
const SPILL: usize = TAPS + 1;
/// How many samples late everything comes out, so that an edge can start to rise before its time.
const LATENCY: usize = 2;

/// Samples up to this size pass unchanged. Larger ones bend along a parabola to full scale.
const KNEE: i32 = 24_576;
const KNEE_BITS: u32 = 14;

#[derive(Clone, Debug)]
#[repr(C)]
pub(super) struct Bus {
    cells: [i32; SPAN + SPILL],
    slope: i32,
    level: i32,
}

impl Bus {
    pub const SILENT: Self = Self {
        cells: [0; SPAN + SPILL],
        slope: 0,
        level: 0,
    };

    /// The cells that an edge at `time` (16.16 samples) touches.
    #[inline(always)]
    fn around(&mut self, time: u32) -> Option<&mut [i32; SPILL]> {
        self.cells
            .get_mut((time >> 16) as usize..)?
            .first_chunk_mut()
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
        let at = (time >> 16) as usize % SPAN + LATENCY;
        if let Some([rise, halt]) = self.cells.get_mut(at..at + 2) {
            *rise = rise.wrapping_add(height);
            *halt = halt.wrapping_sub(height);
        }
    }

    /// A change of slope on a sample, with no band limit.
    #[inline(always)]
    pub fn bend(&mut self, sample: u32, change: i32) {
        if let Some(cell) = self.cells.get_mut(sample as usize % SPAN + LATENCY) {
            *cell = cell.wrapping_add(change);
        }
    }

    /// Whether only zeros would come out.
    pub fn is_silent(&self, fraction_bits: u32) -> bool {
        self.slope == 0
            && self.level >> fraction_bits == 0
            && self.cells.iter().take(SPILL).all(|&cell| cell == 0)
    }

    /// Integrates a span into `out`, and moves what it spilled to the front.
    ///
    /// The level has `fraction_bits` below an output step, and loses one output's worth each sample.
    #[inline(never)]
    pub fn drain(&mut self, out: &mut [i16], fraction_bits: u32) {
        let length = out.len().min(SPAN);
        let (mut slope, mut level) = (self.slope, self.level);
        for (cell, sample) in self.cells.iter_mut().zip(out) {
            slope = slope.wrapping_add(core::mem::take(cell));
            level = level.wrapping_add(slope);
            let value = level >> (fraction_bits & 31);
            level = level.wrapping_sub(value);
            *sample = value as i16;
            if is_past_knee(value) {
                *sample = soften(value);
            }
        }
        (self.slope, self.level) = (slope, level);
        for front in 0..SPILL {
            let spilled = self
                .cells
                .get_mut(length + front)
                .map_or(0, core::mem::take);
            if let Some(cell) = self.cells.get_mut(front) {
                *cell = spilled;
            }
        }
    }
}

/// Written with a shift so that the loop needs no register for a constant.
#[inline(always)]
fn is_past_knee(value: i32) -> bool {
    !(-KNEE >> 13..KNEE >> 13).contains(&(value >> 13))
}

#[cold]
#[inline(always)]
fn soften(value: i32) -> i16 {
    let excess = (value.unsigned_abs() - KNEE as u32).min((1 << KNEE_BITS) - 1) as i32;
    let size = KNEE + excess - ((excess * (excess + 3)) >> (KNEE_BITS + 1));
    (if value < 0 { -size } else { size }) as i16
}

#[cfg(test)]
mod tests {
    fn limit(value: i32) -> i16 {
        if super::is_past_knee(value) {
            super::soften(value)
        } else {
            value as i16
        }
    }

    #[test]
    fn the_knee_rises_smoothly_to_full_scale() {
        for value in 0..70_000 {
            assert!(
                (0..=1).contains(&(limit(value + 1) - limit(value))),
                "at {value}"
            );
            assert_eq!(limit(-value), -limit(value), "at {value}");
        }
        assert_eq!((limit(i32::MAX), limit(i32::MIN)), (32_767, -32_767));
    }
}
