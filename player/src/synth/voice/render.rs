//! Renders a voice: each block is split into segments, with an envelope step between them.

use super::source::SourceMut;
use super::{FULL_PAN_RANGE, Voice};
use crate::config;
use crate::format::instrument::Param;
use crate::synth::buffer::{DeltaBuffer, LATENCY};
use crate::synth::mixer::{Destination, Mixer};
use crate::synth::oscillator::{OscillatorSet, PcmAccumulator, SineFm};
use crate::synth::rate::RateConstants;
use crate::units::Pan;
use crate::work::{self, Record, Work};

impl Voice<'_> {
    /// Adds the next `length` samples to the mixer, unless the voice plays a wavetable. The filter's
    /// cutoff updates if `is_block_start`.
    #[inline(always)]
    pub fn render<const CHANNELS: usize>(
        &mut self,
        length: usize,
        is_block_start: bool,
        rate: &RateConstants,
        mixer: &mut Mixer,
    ) {
        if config::MODULATION && (self.is_idle() || self.source.is_wavetable()) {
            return;
        }
        self.count_segment(Work::OscillatorsSegment);
        if self.is_filtered() || CHANNELS > 1 && self.pan() != Pan::CENTER {
            self.render_alone::<CHANNELS>(length, is_block_start, rate, mixer);
        } else {
            self.render_segments(
                length as u32,
                rate,
                &mut mixer.main.deltas,
                mixer.pcm.get_mut(),
            );
        }
        if let Some(modulation) = self.modulation.get_mut() {
            modulation.samples = modulation.samples.saturating_add(length as u32);
        }
    }

    /// Counts one segment of this voice, and makes its note the subject of the counts that follow.
    #[inline(always)]
    fn count_segment(&self, kind: Work) {
        if config::SIMULATION && work::is_recording() {
            work::log(|| Record::Subject(self.note_id().filter(|_| !self.is_idle())));
            work::count(kind);
        }
    }

    /// Renders a filtered or panned voice, by way of the scratch buffer.
    #[inline(never)]
    fn render_alone<const CHANNELS: usize>(
        &mut self,
        length: usize,
        is_block_start: bool,
        rate: &RateConstants,
        mixer: &mut Mixer,
    ) {
        let pan = if CHANNELS > 1 {
            self.pan()
        } else {
            Pan::CENTER
        };
        let (mode, fraction_bits) = (self.param(Param::Filter), rate.fraction_bits());
        // The accumulator must hold only this voice whenever it is flushed to the scratch buffer.
        let needs_accumulator = pan != Pan::CENTER
            || self
                .source
                .oscillators()
                .is_some_and(OscillatorSet::has_pcm);
        if needs_accumulator {
            mixer.flush(length, Destination::Main, fraction_bits);
        }
        let Some(deltas) = mixer.voice_scratch.get_mut() else {
            return;
        };
        let is_first_step = self
            .modulation
            .get()
            .is_some_and(|modulation| modulation.is_first_step);
        if mode != 0 && (is_first_step || is_block_start) {
            // The cutoff may follow the pitch, which a new note does not have until its first step.
            if is_first_step {
                self.step(0, rate, deltas);
            }
            if let (SourceMut::Oscillators(_, Some(filter)), Some(modulation)) =
                (self.source.get_mut(), self.modulation.get())
            {
                filter.tune(modulation, rate);
            }
        }
        let sounded =
            self.render_segments(length as u32, rate, deltas, mixer.pcm.get_mut()) as usize;
        if needs_accumulator {
            mixer.flush(length, Destination::VoiceScratch, fraction_bits);
        }
        if let (1.., SourceMut::Oscillators(_, Some(filter)), Some(deltas), Some(pcm)) = (
            mode,
            self.source.get_mut(),
            mixer.voice_scratch.get_mut(),
            mixer.pcm.get_mut(),
        ) {
            let out = pcm
                .filtered_samples()
                .get_mut(..sounded)
                .unwrap_or_default();
            filter.process(deltas, out, mode, length, fraction_bits);
            if sounded < length {
                // The note has ended. Its last level is left to decay in the DC blocker, to avoid a click.
                mixer.add_step(sounded, filter.last << fraction_bits, pan);
            }
        }
        if pan != Pan::CENTER {
            mixer.flush(length, Destination::VoiceScratch, fraction_bits);
            mixer.mix_scratch(length, pan);
        }
    }

    /// Renders the oscillators. Returns the samples rendered, which are fewer if the note ends.
    #[cfg_attr(any(feature = "filter", feature = "stereo"), inline(never))]
    fn render_segments(
        &mut self,
        samples: u32,
        rate: &RateConstants,
        deltas: &mut DeltaBuffer,
        mut pcm: Option<&mut PcmAccumulator>,
    ) -> u32 {
        let mut now = 0;
        while now < samples {
            if self.samples_to_step == 0 && !self.is_idle() {
                self.step(now, rate, deltas);
            }
            if self.is_idle() {
                return now;
            }
            let segment = u32::from(self.samples_to_step).min(samples - now);
            self.samples_to_step -= segment as u16;
            if let SourceMut::Oscillators(oscillators, _) = self.source.get_mut() {
                oscillators.render(now, now + segment, deltas, pcm.as_deref_mut());
            }
            now += segment;
        }
        if let SourceMut::Oscillators(oscillators, _) = self.source.get_mut() {
            oscillators.edges().for_each(|edge| edge.end_block(samples));
        }
        samples
    }

    /// Adds the next `length` samples to the mixer, if the voice plays a wavetable.
    #[inline(always)]
    pub fn render_wavetable<const CHANNELS: usize>(
        &mut self,
        length: usize,
        rate: &RateConstants,
        mixer: &mut Mixer,
    ) {
        if self.source.is_wavetable() {
            self.render_wavetable_segments::<CHANNELS>(length, rate, mixer);
        }
    }

    #[inline(never)]
    fn render_wavetable_segments<const CHANNELS: usize>(
        &mut self,
        length: usize,
        rate: &RateConstants,
        mixer: &mut Mixer,
    ) {
        let pan = if CHANNELS > 1 {
            self.pan()
        } else {
            Pan::CENTER
        };
        mixer.flush(length, Destination::Main, rate.fraction_bits());
        self.count_segment(Work::WavetableSegment);
        let mut now = 0;
        while now < length && !self.is_idle() {
            if self.samples_to_step == 0 {
                self.step(now as u32, rate, &mut mixer.main.deltas);
                continue;
            }
            let segment = usize::from(self.samples_to_step).min(length - now);
            self.samples_to_step -= segment as u16;
            if let SourceMut::Wavetable(wavetable) = self.source.get_mut() {
                work::count(Work::WavetableRun);
                let (out, far_side) = mixer.direct_samples(now..now + segment, pan);
                wavetable.render(out, far_side, rate);
            }
            now += segment;
        }
        if let Some(modulation) = self.modulation.get_mut() {
            modulation.samples = modulation.samples.saturating_add(length as u32);
        }
    }

    /// The FM state of a sounding voice, if its modulator can be batched.
    pub fn sine_fm(&self) -> Option<&SineFm> {
        self.source
            .oscillators()?
            .pcm
            .get()
            .filter(|_| !self.is_idle())?
            .sine_fm()
    }

    /// Centres the voice without touching the pan buses, which the caller has cleared.
    pub fn reset_pan(&mut self) {
        self.pans
            .get_mut()
            .into_iter()
            .for_each(|pans| pans.current = Pan::CENTER);
    }

    /// Moves the pan up to `max_change` sixteenths towards its target. A new note jumps there.
    #[inline(always)]
    pub fn update_pan(&mut self, max_change: i32, mixer: &mut Mixer) {
        let is_at_target = self
            .pans
            .get()
            .is_some_and(|pans| pans.current == pans.written);
        if !is_at_target || self.controls().pan != Pan::CENTER {
            self.move_pan(max_change, mixer);
        }
    }

    #[inline(never)]
    fn move_pan(&mut self, max_change: i32, mixer: &mut Mixer) {
        work::count(Work::PanMove);
        let max_change = if self
            .modulation
            .get()
            .is_some_and(|modulation| modulation.is_first_step)
        {
            FULL_PAN_RANGE
        } else {
            max_change
        };
        let (slope, controls) = (self.slope_on_bus(), self.controls());
        let Some(pans) = self.pans.get_mut() else {
            return;
        };
        let target = Pan::from_sixteenths(pans.written.sixteenths() + controls.pan.sixteenths());
        let change = (target.sixteenths() - pans.current.sixteenths())
            .max(-max_change)
            .min(max_change);
        if change != 0 {
            // Move the voice's slope from the old pan to the new one.
            mixer.add_to_pan_bus(LATENCY, slope.wrapping_neg(), pans.current);
            pans.current.0 += change as i8;
            mixer.add_to_pan_bus(LATENCY, slope, pans.current);
        }
    }
}
