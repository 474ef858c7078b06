//! Sums the voices on buses, and reads the sum out as mono or stereo.
//!
//! Every voice goes to the main bus at full level, which is the mono output. In stereo, each side
//! also has a pan bus of what panning removes from it, so a centred voice costs nothing extra.
//! A filtered or panned voice is first rendered alone into a scratch buffer.
//!
//! Wavetable voices come last in a block, and add plain samples: to the PCM accumulator, which is
//! empty by then, and to the pan buses, which have been integrated.

use core::ops::Range;

use super::buffer::{Addend, Bus, DeltaBuffer, OVERLAP, PanBus};
use super::oscillator::{FarSide, PcmAccumulator};
use crate::config::{DESKTOP_CPU, WAVETABLE, feature_field};
use crate::units::Pan;
use crate::work::{self, Work};

/// The buffer that [`Mixer::flush`] writes to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Destination {
    Main,
    VoiceScratch,
}

#[derive(Default)]
#[repr(C)]
pub(super) struct Mixer<'a> {
    pub main: Bus,
    /// The sum of the per-sample oscillators that has not yet been flushed to a delta buffer.
    pub pcm: feature_field!(PCM_BUFFER, PcmAccumulator<'a>),
    /// The buffer of the filtered or panned voice that is being rendered. All zero between voices.
    pub voice_scratch: feature_field!(VOICE_SCRATCH, DeltaBuffer),
    /// What panning removes from the left and from the right.
    pub pan_buses: feature_field!(STEREO, [PanBus; 2]),
}

impl Mixer<'_> {
    /// Adds to one delta of the main bus and of the pan bus, for a voice at `pan`.
    #[inline(never)]
    pub fn add(&mut self, index: usize, change: i32, pan: Pan) {
        self.main.deltas.add(index, change);
        self.add_to_pan_bus(index, change, pan);
    }

    /// Adds a jump of `level` in bus units, which then decays in the DC blocker.
    #[inline(never)]
    pub fn add_step(&mut self, index: usize, level: i32, pan: Pan) {
        self.add(index, level, pan);
        self.add(index + 1, level.wrapping_neg(), pan);
    }

    /// Adds to one delta of the pan bus opposite `pan`, scaled by the distance from the centre.
    pub fn add_to_pan_bus(&mut self, index: usize, change: i32, pan: Pan) {
        if let Some([left, right]) = self.pan_buses.get_mut().filter(|_| pan != Pan::CENTER) {
            let far_side = if pan > Pan::CENTER { left } else { right };
            far_side
                .deltas_mut()
                .add(index, change.wrapping_mul(pan.0.unsigned_abs().into()));
        }
    }

    /// Empties the PCM accumulator into `destination`.
    #[inline(always)]
    pub fn flush(&mut self, length: usize, destination: Destination, fraction_bits: u32) {
        if let Some(pcm) = self.pcm.get_mut().filter(|pcm| pcm.is_used()) {
            let voice_scratch = self
                .voice_scratch
                .get_mut()
                .filter(|_| destination == Destination::VoiceScratch);
            work::count_loop(Work::Flush, Work::FlushedSample, length);
            pcm.flush(
                0,
                length,
                voice_scratch.unwrap_or(&mut self.main.deltas),
                fraction_bits,
            );
        }
    }

    /// Empties the scratch buffer into the buses, for a voice at `pan`, which is not the centre.
    #[inline(never)]
    pub fn mix_scratch(&mut self, length: usize, pan: Pan) {
        let (Some(scratch), Some([left, right])) =
            (self.voice_scratch.get_mut(), self.pan_buses.get_mut())
        else {
            return;
        };
        let far_side = if pan > Pan::CENTER { left } else { right }.deltas_mut();
        let share = i32::from(pan.0.unsigned_abs());
        let used = scratch.0.get_mut(..length + OVERLAP).unwrap_or_default();
        if work::is_recording() {
            work::count_loop(Work::PannedSegment, Work::PannedDelta, used.len());
            let edges = used.iter().filter(|&&change| change != 0);
            work::count_many(Work::PannedEdge, edges.count());
        }
        for ((change, main), removed) in used
            .iter_mut()
            .zip(&mut self.main.deltas.0)
            .zip(&mut far_side.0)
        {
            // An edge wave leaves most deltas zero. A desktop is quicker without the test.
            if DESKTOP_CPU || *change != 0 {
                let change = core::mem::take(change);
                *main = main.wrapping_add(change);
                *removed = removed.wrapping_add(change.wrapping_mul(share));
            }
        }
    }

    /// Whether every bus would output only zeros.
    pub fn is_silent(&self, fraction_bits: u32) -> bool {
        let mut pan_buses = self.pan_buses.get().into_iter().flatten();
        self.main.is_silent(fraction_bits) && pan_buses.all(|bus| bus.is_silent(fraction_bits))
    }

    /// Turns the pan buses into samples, so that wavetable voices can add to them.
    pub fn integrate_pan_buses(&mut self, length: usize, fraction_bits: u32) {
        for bus in self.pan_buses.get_mut().into_iter().flatten() {
            bus.integrate(length, fraction_bits);
        }
    }

    /// The samples that a wavetable voice at `pan` adds to, for this part of the block.
    #[inline(always)]
    pub fn direct_samples(
        &mut self,
        range: Range<usize>,
        pan: Pan,
    ) -> (&mut [i32], Option<FarSide<'_>>) {
        let pan_buses = self.pan_buses.get_mut().filter(|_| pan != Pan::CENTER);
        let far_side = pan_buses.map(|[left, right]| FarSide {
            samples: if pan > Pan::CENTER { left } else { right }.samples_mut(range.clone()),
            share: pan.0.unsigned_abs().into(),
        });
        let out = self
            .pcm
            .get_mut()
            .and_then(|pcm| pcm.lend()?.get_mut(range));
        (out.unwrap_or_default(), far_side)
    }

    /// Reads one block out as frames of one or two channels. Returns false only if no sample is larger
    /// than `threshold`.
    #[inline(always)]
    pub fn integrate_into<const CHANNELS: usize>(
        &mut self,
        out: &mut [[i16; CHANNELS]],
        threshold: u16,
        fraction_bits: u32,
    ) -> bool {
        let out = out.as_flattened_mut();
        let length = out.len() / CHANNELS;
        let has_pcm = self.pcm.get().is_some_and(PcmAccumulator::is_used);
        if has_pcm && let Some(pcm) = self.pcm.get_mut() {
            work::count_many(Work::PcmFrame, length);
            // The integrator takes the block itself, so only what lies beyond it needs differencing.
            pcm.flush(length, length, &mut self.main.deltas, fraction_bits);
        }
        let addend = match self.pcm.get_mut().and_then(PcmAccumulator::lend) {
            Some(samples) if has_pcm => Addend::Pcm(samples),
            Some(samples) if WAVETABLE => Addend::Direct(samples),
            _ => Addend::None,
        };
        match self.pan_buses.get_mut().filter(|_| CHANNELS > 1) {
            None => self
                .main
                .integrate_into(addend, out, threshold, fraction_bits),
            Some(pan_buses) => {
                self.main
                    .integrate_stereo_into(addend, pan_buses, out, threshold, fraction_bits)
            }
        }
    }
}
