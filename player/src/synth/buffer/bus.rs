//! The main bus: a delta buffer with its integrator, read out as mono or stereo.

use core::cell::Cell;
use core::mem::take;

use super::delta::{BLOCK_LEN, DeltaBuffer, OVERLAP};
#[cfg(not(thumb1))]
use super::integrator::integrate_mono;
use super::integrator::{Addend, DIRECT_BITS, Integrator};
use super::pan_bus::PanBus;
#[cfg(thumb1)]
use super::thumb1::integrate_mono;
use crate::config::{DESKTOP_CPU, SIMULATION};
use crate::output::soft_clip;
use crate::work::{self, Work};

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

    /// Integrates one block into mono samples, and moves `addend` into them. Returns false only if no
    /// sample is larger than `threshold`.
    #[inline(always)]
    pub fn integrate_into(
        &mut self,
        addend: Addend,
        out: &mut [i16],
        threshold: u16,
        fraction_bits: u32,
    ) -> bool {
        let length = out.len().min(BLOCK_LEN);
        let may_exceed = integrate_mono(
            &mut self.integrator,
            &mut self.deltas.0,
            addend,
            out,
            threshold,
            fraction_bits,
        );
        self.deltas.carry_overlap(length);
        if SIMULATION && work::is_recording() {
            return count_loud_samples(out, threshold);
        }
        may_exceed
    }

    /// The same for interleaved stereo frames. Each channel is this bus minus the pan bus of its side.
    pub fn integrate_stereo_into(
        &mut self,
        addend: Addend,
        pan_buses: &mut [PanBus; 2],
        out: &mut [i16],
        threshold: u16,
        fraction_bits: u32,
    ) -> bool {
        let length = (out.len() / 2).min(BLOCK_LEN);
        if !pan_buses.iter().any(PanBus::has_samples) {
            // Mono goes in the second half of `out`, and spreads from the start without overtaking itself.
            let out = out.get_mut(..2 * length).unwrap_or_default();
            let may_exceed = self.integrate_into(
                addend,
                out.get_mut(length..).unwrap_or_default(),
                threshold,
                fraction_bits,
            );
            spread_second_half(out);
            return may_exceed;
        }
        work::count_many(Work::PannedFrame, length);
        let sides = pan_buses.each_mut().map(|bus| bus.samples_mut(0..length));
        let frames = out.as_chunks_mut().0;
        let may_exceed = match addend {
            #[cfg(thumb1)]
            Addend::Direct(direct) => super::thumb1::integrate_stereo(
                &mut self.integrator,
                &mut self.deltas.0,
                direct,
                sides,
                frames,
                threshold,
                fraction_bits,
            ),
            addend => {
                self.integrate_in_place(addend, length, fraction_bits);
                subtract_sides(
                    self.deltas.0.get_mut(..length).unwrap_or_default(),
                    sides,
                    frames,
                );
                true
            }
        };
        self.deltas.carry_overlap(length);
        for bus in pan_buses {
            bus.end_block(length, fraction_bits);
        }
        if SIMULATION && work::is_recording() {
            return count_loud_samples(out, threshold);
        }
        may_exceed
    }

    /// Replaces the first `length` deltas by samples with [`DIRECT_BITS`], and moves `addend` into them.
    #[inline(never)]
    fn integrate_in_place(&mut self, addend: Addend, length: usize, fraction_bits: u32) {
        let mut integrator = self.integrator;
        let values = self.deltas.0.get_mut(..length).unwrap_or_default();
        let mut integrate = |delta: i32| integrator.next(delta, fraction_bits, 0) << DIRECT_BITS;
        match addend {
            Addend::Direct(direct) => {
                for (value, sample) in values.iter_mut().zip(direct) {
                    *value = integrate(*value).wrapping_add(take(sample));
                }
            }
            // The mixer flushes the PCM oscillators before it renders in stereo.
            Addend::None | Addend::Pcm(_) => values
                .iter_mut()
                .for_each(|value| *value = integrate(*value)),
        }
        self.integrator = integrator;
    }
}

/// Counts the samples for which the loops in `thumb1/` would take their slow path, and returns what
/// those loops would: whether there are any.
#[inline(never)]
fn count_loud_samples(samples: &[i16], threshold: u16) -> bool {
    let count_past = |limit: i32| {
        let is_past = |&&sample: &&i16| !(-limit..limit).contains(&i32::from(sample));
        samples.iter().filter(is_past).count()
    };
    let limit = i32::from(threshold).min(soft_clip::KNEE);
    // Few blocks have any, and one maximum tells. Inverting a negative sample takes `-limit` to `limit - 1`.
    let magnitudes = samples.iter().map(|&sample| sample ^ (sample >> 15));
    let has_loud = i32::from(magnitudes.fold(-1, i16::max)) >= limit;
    if has_loud {
        work::count_many(Work::LoudSample, count_past(limit));
        work::count_many(Work::ClippedSample, count_past(soft_clip::KNEE));
    }
    has_loud
}

/// Writes each sample of the second half of `samples` twice, from the start.
#[inline(never)]
fn spread_second_half(samples: &mut [i16]) {
    let samples = Cell::from_mut(samples).as_slice_of_cells();
    let mono = samples.get(samples.len() / 2..).unwrap_or_default();
    for ([left, right], sample) in samples.as_chunks().0.iter().zip(mono) {
        let sample = sample.get();
        left.set(sample);
        right.set(sample);
    }
}

/// Makes soft-clipped frames of `main` less each side, and zeroes all three.
#[inline(never)]
fn subtract_sides(main: &mut [i32], [left, right]: [&mut [i32]; 2], frames: &mut [[i16; 2]]) {
    let sides = main
        .iter_mut()
        .zip(left)
        .zip(right)
        .map(|((main, left), right)| {
            let main = take(main);
            [
                main.wrapping_sub(take(left)) >> DIRECT_BITS,
                main.wrapping_sub(take(right)) >> DIRECT_BITS,
            ]
        });
    if DESKTOP_CPU {
        // Apart, the subtraction and the clipping both vectorise.
        let mut wide = [[0; 2]; BLOCK_LEN];
        wide.iter_mut()
            .zip(sides)
            .for_each(|(frame, sides)| *frame = sides);
        return soft_clip::clip_all(wide.as_flattened(), frames.as_flattened_mut());
    }
    for (frame, [left, right]) in frames.iter_mut().zip(sides) {
        *frame = [soft_clip::clip(left), soft_clip::clip(right)];
    }
}
