//! A voice's envelope step: the work that is done every few milliseconds, and not for each sample.

use super::Voice;
use super::source::SourceMut;
use crate::config;
use crate::math::{Q15_BITS, Q15_ONE};
use crate::synth::buffer::DeltaBuffer;
use crate::synth::oscillator::OscillatorSet;
use crate::synth::rate::RateConstants;
use crate::units::Pan;
use crate::work::{self, Work};

impl Voice<'_> {
    /// Runs one envelope step at sample `now`: applies the modulation, computes the amplitude at the
    /// end of the step, and starts a ramp to it.
    #[inline(never)]
    pub(super) fn step(&mut self, now: u32, rate: &RateConstants, deltas: &mut DeltaBuffer) {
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
        if self
            .source
            .oscillators()
            .is_some_and(OscillatorSet::is_finished)
            && self.is_held()
        {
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
        self.amplitude = to;
        self.samples_to_step = 1 << step_shift;
        let (is_idle, is_held) = (self.is_idle(), self.is_held());
        match self.source.get_mut() {
            SourceMut::Wavetable(wavetable) => {
                if let Some(modulation) = self.modulation.get() {
                    let age = rate.age(modulation.samples.saturating_add(now));
                    if is_held && modulation.is_past_length(age) {
                        self.envelope.release();
                    }
                    wavetable.step(
                        &modulation.patch,
                        modulation.current_pitch,
                        age,
                        is_held,
                        to.into(),
                        step_shift,
                    );
                }
            }
            SourceMut::Oscillators(oscillators, _) => {
                work::count_loop(
                    Work::OscillatorsStep,
                    Work::EdgeStep,
                    oscillators.edge_count(),
                );
                // Only `set_amplitude` changes an oscillator's slope here.
                let mut slope_change = self.ramp.wrapping_neg();
                let mut change = core::mem::take(&mut self.pending_level);
                for edge in oscillators.edges() {
                    let old_slope = edge.slope();
                    change = change.wrapping_add(edge.set_amplitude(now, from, to, rate));
                    slope_change = slope_change.wrapping_add(edge.slope().wrapping_sub(old_slope));
                }
                if let Some(oscillator) = oscillators.pcm.get_mut() {
                    oscillator.ramp_to(to, step_shift);
                }
                self.ramp = if is_idle { 0 } else { change >> step_shift };
                // The envelope's change of slope is not band-limited ("naive").
                deltas.add_naive_slope(now, slope_change.wrapping_add(self.ramp));
            }
        }
    }

    /// Sets the pitch, duty, FM depth and ramps for sample `now`, and releases a note of fixed length
    /// that is over. Returns the tremolo's gain in Q15.
    #[cfg_attr(target_os = "none", inline(never))]
    fn modulate(&mut self, now: u32, rate: &RateConstants) -> u32 {
        work::count(Work::Modulation);
        let controls = self.controls();
        let Some(modulation) = self.modulation.get_mut() else {
            return Q15_ONE;
        };
        let age = rate.age(modulation.samples.saturating_add(now));
        if !modulation.is_released {
            modulation.held_for = age;
            modulation.is_released = !self.envelope.is_held();
        }
        if self.envelope.is_held() && modulation.is_past_length(age) {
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
        let has_moved = pitch != modulation.current_pitch;
        match self.source.get_mut() {
            SourceMut::Wavetable(wavetable) => {
                if has_moved || modulation.is_first_step {
                    modulation.is_muted = !wavetable.tune(pitch, &modulation.patch, rate);
                }
            }
            SourceMut::Oscillators(oscillators, _) => {
                // `OscillatorSet::start` tunes a single edge oscillator fully. Any other set needs
                // tuning on its first step.
                if has_moved || modulation.is_first_step && !oscillators.is_single_edge() {
                    modulation.is_muted = !oscillators.retune(now, pitch, &modulation.patch, rate);
                } else if modulation.is_first_step {
                    modulation.is_muted = oscillators.is_inaudible();
                }
                if let Some(duty) = modulation.duty(age) {
                    oscillators.edges().for_each(|edge| edge.set_duty(duty));
                }
                if let Some(oscillator) = oscillators.pcm.get_mut() {
                    oscillator.update_mod_envelope(
                        &modulation.patch,
                        age,
                        modulation.held_for,
                        modulation.is_released,
                    );
                }
            }
        }
        modulation.current_pitch = pitch;
        modulation.is_first_step = false;
        modulation.is_dirty = false;
        modulation.tremolo_gain(age)
    }
}
