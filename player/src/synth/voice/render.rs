//! Renders a voice: each block is split into segments, with an envelope step between them.

use super::{FULL_PAN_RANGE, Voice};
use crate::config;
use crate::format::instrument::Param;
use crate::math::{Q15_BITS, Q15_ONE};
use crate::synth::buffer::{DeltaBuffer, LATENCY};
use crate::synth::mixer::{Destination, Mixer};
use crate::synth::oscillator::{PcmAccumulator, SineFm};
use crate::synth::rate::{NoteAge, RateConstants};
use crate::units::Pan;

impl Voice<'_> {
    /// Adds the next `length` samples to the mixer. The filter's cutoff updates if `is_block_start`.
    #[inline(always)]
    pub fn render(
        &mut self,
        length: usize,
        is_block_start: bool,
        rate: &RateConstants,
        mixer: &mut Mixer,
    ) {
        if config::MODULATION && self.is_idle() {
            return;
        }
        let is_first_step = self
            .modulation
            .get()
            .is_some_and(|modulation| modulation.is_first_step);
        let (pan, fraction_bits) = (self.pan(), rate.fraction_bits());
        let uses_scratch = self.is_filtered() || pan != Pan::CENTER;
        if uses_scratch {
            // The accumulator must hold only this voice when it is flushed to the scratch buffer.
            mixer.flush(length, Destination::Main, fraction_bits);
        }
        let voice_scratch = mixer.voice_scratch.get_mut().filter(|_| uses_scratch);
        let deltas = voice_scratch.unwrap_or(&mut mixer.main.deltas);
        // The cutoff may follow the pitch, which a new note does not have until its first step.
        if self.is_filtered() && (is_first_step || is_block_start) {
            if is_first_step {
                self.step(0, rate, deltas);
            }
            if let (Some(filter), Some(modulation)) = (self.filter.get_mut(), self.modulation.get())
            {
                filter.tune(modulation, rate);
            }
        }
        let rendered_samples =
            self.render_segments(length as u32, rate, deltas, mixer.pcm.get_mut());
        if uses_scratch {
            mixer.flush(length, Destination::VoiceScratch, fraction_bits);
            if let (mode @ 1.., Some(filter), Some(deltas)) = (
                self.param(Param::Filter),
                self.filter.get_mut(),
                mixer.voice_scratch.get_mut(),
            ) {
                filter.process(
                    deltas,
                    mode,
                    rendered_samples as usize,
                    length,
                    fraction_bits,
                );
            }
            mixer.mix_scratch(length, pan);
        }
        if let Some(modulation) = self.modulation.get_mut() {
            modulation.samples = modulation.samples.saturating_add(length as u32);
        }
    }

    /// Renders the oscillators. Returns the samples rendered, which are fewer if the note ends.
    #[inline(always)]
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
            self.oscillators
                .render(now, now + segment, deltas, pcm.as_deref_mut());
            now += segment;
        }
        self.oscillators
            .edges()
            .for_each(|edge| edge.end_block(samples));
        samples
    }

    /// Runs one envelope step at sample `now`: applies the modulation, computes the amplitude at the
    /// end of the step, and starts a ramp to it.
    #[inline(never)]
    fn step(&mut self, now: u32, rate: &RateConstants, deltas: &mut DeltaBuffer) {
        let old_slope = self.oscillators.slope().wrapping_add(self.ramp);
        let (mut gain, mut is_modulated) = (Q15_ONE, false);
        if let Some(modulation) = self.modulation.get() {
            is_modulated = modulation.is_active
                || self
                    .controls
                    .get()
                    .is_some_and(|controls| controls.is_ramping());
            if modulation.is_active || modulation.is_dirty {
                gain = self.modulate(now, rate);
            }
        }
        if self.oscillators.is_finished() && self.is_held() {
            self.envelope.cut();
        }
        self.envelope.step(rate, is_modulated);
        // The mask changes no value. It shows the compiler that the shifts below cannot overflow.
        let step_shift = self.envelope.step_shift & 15;
        if let Some(controls) = self.controls.get_mut() {
            controls.advance(step_shift, rate.rate_shift);
            gain = (gain * u32::from(controls.gain.0)) >> Q15_BITS;
        }
        if self
            .modulation
            .get()
            .is_some_and(|modulation| modulation.is_muted)
        {
            gain = 0;
        }
        let mut amplitude = (self.envelope.level() * u32::from(self.peak)) >> Q15_BITS;
        if config::MODULATION {
            amplitude = (amplitude * gain) >> Q15_BITS;
        }
        let (from, to) = (self.amplitude, amplitude as u16);
        let mut change = core::mem::take(&mut self.pending_level);
        for edge in self.oscillators.edges() {
            change = change.wrapping_add(edge.set_amplitude(now, from, to, rate));
        }
        if let Some(oscillator) = self.oscillators.pcm.get_mut() {
            oscillator.ramp_to(to, step_shift);
        }
        self.ramp = if self.is_idle() {
            0
        } else {
            change >> step_shift
        };
        self.amplitude = to;
        self.samples_to_step = 1 << step_shift;
        // The envelope's change of slope is not band-limited ("naive").
        deltas.add_naive_slope(
            now,
            self.oscillators
                .slope()
                .wrapping_add(self.ramp)
                .wrapping_sub(old_slope),
        );
    }

    /// Sets the pitch, duty, FM depth and ramps for sample `now`, and releases a note of fixed length
    /// that is over. Returns the tremolo's gain in Q15.
    #[cfg_attr(target_os = "none", inline(never))]
    fn modulate(&mut self, now: u32, rate: &RateConstants) -> u32 {
        let controls = self.controls();
        let Some(modulation) = self.modulation.get_mut() else {
            return Q15_ONE;
        };
        let age = rate.age(modulation.samples.saturating_add(now));
        let length = modulation.patch.get(Param::Length);
        if !self.envelope.is_held() {
            modulation.released.get_or_insert(age);
        } else if length != 0 && age >= NoteAge::from_millis(length) {
            self.envelope.release();
        }
        let mut pitch =
            modulation.pitch(age, controls.transposition.0.into()) + i32::from(controls.bend.0);
        if let Some(automation) = self
            .automation
            .get_mut()
            .filter(|automation| automation.is_used())
        {
            let (point, is_moving) = automation.advance(age);
            modulation.is_active =
                is_moving || point.vibrato != 0 || automation.steady.is_modulated;
            pitch += point.pitch + modulation.vibrato(age, point.vibrato);
            self.peak = automation.peak(point.level);
            if let Some(pans) = self.pans.get_mut() {
                pans.written = Pan::from_sixteenths(automation.steady.pan.sixteenths() + point.pan);
            }
        }
        // `OscillatorSet::start` tunes a single edge oscillator fully. Any other set needs tuning on
        // its first step.
        if pitch != modulation.current_pitch
            || modulation.is_first_step && !self.oscillators.is_single_edge()
        {
            modulation.is_muted = !self.oscillators.retune(now, pitch, &modulation.patch, rate);
        } else if modulation.is_first_step {
            modulation.is_muted = self.oscillators.is_inaudible();
        }
        modulation.current_pitch = pitch;
        modulation.is_first_step = false;
        modulation.is_dirty = false;
        if let Some(duty) = modulation.duty(age) {
            self.oscillators
                .edges()
                .for_each(|edge| edge.set_duty(duty));
        }
        if let Some(oscillator) = self.oscillators.pcm.get_mut() {
            oscillator.update_mod_envelope(&modulation.patch, age, modulation.released);
        }
        modulation.tremolo_gain(age)
    }

    /// The FM state of a sounding voice, if its modulator can be batched.
    pub fn sine_fm(&self) -> Option<&SineFm> {
        self.oscillators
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
    pub fn update_pan(&mut self, max_change: i32, mixer: &mut Mixer) {
        // Fast path for a pan that is at its target. It adds code, so only desktop builds have it.
        if config::DESKTOP_CPU
            && self
                .pans
                .get()
                .is_some_and(|pans| pans.current == pans.written)
            && self.controls().pan == Pan::CENTER
        {
            return;
        }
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
