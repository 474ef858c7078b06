//! How a voice fills a span: in stretches, with a step of its envelope between them.

use super::Voice;
use crate::Pan;
use crate::config;
use crate::format::instrument::Param;
use crate::math::{Q15_BITS, Q15_ONE};
use crate::synth::mixer::{Cells, LATENCY, Mixer, Pcm};
use crate::synth::rate::{NoteAge, RateConstants};
use crate::synth::wave::PlainPair;

impl Voice<'_> {
    /// Writes the next `length` samples. `on_grid` tells that slow changes are due.
    #[inline(always)]
    pub fn render(
        &mut self,
        length: usize,
        on_grid: bool,
        rate: &RateConstants,
        mixer: &mut Mixer,
    ) {
        if config::MODULATION && self.is_idle() {
            return;
        }
        let is_fresh = self.motion.get().is_some_and(|motion| motion.is_fresh);
        let (pan, bits) = (self.pan(), rate.fraction_bits());
        let is_apart = self.is_filtered() || pan != Pan::CENTER;
        if is_apart {
            mixer.flush(length, false, bits);
        }
        let apart = mixer.apart.get_mut().filter(|_| is_apart);
        let cells = apart.unwrap_or(&mut mixer.main.cells);
        // The filter needs the pitch of the span's start, which a new note's first step sets.
        if self.is_filtered() && (is_fresh || on_grid) {
            if is_fresh {
                self.step(0, rate, cells);
            }
            if let (Some(filter), Some(motion)) = (self.filter.get_mut(), self.motion.get()) {
                filter.tune(motion, rate);
            }
        }
        let sounded = self.run(length as u32, rate, cells, mixer.pcm.get_mut());
        if is_apart {
            mixer.flush(length, true, bits);
            if let (response @ 1.., Some(filter), Some(cells)) = (
                self.param(Param::Filter),
                self.filter.get_mut(),
                mixer.apart.get_mut(),
            ) {
                filter.run(cells, response, (sounded as usize, length), bits);
            }
            mixer.take_in(length, pan);
        }
        if let Some(motion) = self.motion.get_mut() {
            motion.samples = motion.samples.saturating_add(length as u32);
        }
    }

    /// Returns how many of the samples it sounded for.
    #[inline(always)]
    fn run(
        &mut self,
        samples: u32,
        rate: &RateConstants,
        cells: &mut Cells,
        mut pcm: Option<&mut Pcm>,
    ) -> u32 {
        let mut now = 0;
        while now < samples {
            if self.wait == 0 && !self.is_idle() {
                self.step(now, rate, cells);
            }
            if self.is_idle() {
                return now;
            }
            let stretch = u32::from(self.wait).min(samples - now);
            self.wait -= stretch as u16;
            self.waves
                .run(now, now + stretch, cells, pcm.as_deref_mut());
            now += stretch;
        }
        self.waves.tones().for_each(|tone| tone.end_span(samples));
        samples
    }

    /// Aims at the envelope's next level.
    #[inline(never)]
    fn step(&mut self, now: u32, rate: &RateConstants, cells: &mut Cells) {
        let before = self.waves.slope().wrapping_add(self.ramp);
        let (mut gain, mut is_busy) = (Q15_ONE, false);
        if let Some(motion) = self.motion.get() {
            is_busy = motion.moves || self.trimmer.get().is_some_and(|it| it.is_gliding());
            if motion.moves || motion.is_stale {
                gain = self.modulate(now, rate);
            }
        }
        if self.waves.is_over() && self.is_held() {
            self.envelope.cut();
        }
        self.envelope.step(rate, is_busy);
        let stride = self.envelope.stride & 15;
        if let Some(trimmer) = self.trimmer.get_mut() {
            trimmer.glide(stride, rate.octaves);
            gain = (gain * u32::from(trimmer.gain.0)) >> Q15_BITS;
        }
        if self.motion.get().is_some_and(|motion| motion.is_muted) {
            gain = 0;
        }
        let mut amplitude = (self.envelope.level() * u32::from(self.peak)) >> Q15_BITS;
        if config::MODULATION {
            amplitude = (amplitude * gain) >> Q15_BITS;
        }
        let (from, to) = (self.amplitude, amplitude as u16);
        let mut change = core::mem::take(&mut self.owed);
        for tone in self.waves.tones() {
            change = change.wrapping_add(tone.scale(now, from, to, rate));
        }
        if let Some(oscillator) = self.waves.oscillator.get_mut() {
            oscillator.aim(to, stride);
        }
        self.ramp = if self.is_idle() { 0 } else { change >> stride };
        (self.amplitude, self.wait) = (to, 1 << stride);
        cells.bend(
            now,
            self.waves
                .slope()
                .wrapping_add(self.ramp)
                .wrapping_sub(before),
        );
    }

    /// Sets the pitch and the timbre for sample `now`, and returns the tremolo's gain.
    #[cfg_attr(target_os = "none", inline(never))]
    fn modulate(&mut self, now: u32, rate: &RateConstants) -> u32 {
        let trim = self.controls();
        let Some(motion) = self.motion.get_mut() else {
            return Q15_ONE;
        };
        let age = rate.age(motion.samples.saturating_add(now));
        let length = motion.patch.get(Param::Length);
        if !self.envelope.is_held() {
            motion.released.get_or_insert(age);
        } else if length != 0 && age >= NoteAge::of(length) {
            self.envelope.release();
        }
        let pitch = motion.pitch(age, trim.transposition.0.into()) + i32::from(trim.bend.0);
        // A lone tone starts at its pitch.
        if pitch != motion.tuned || motion.is_fresh && !self.waves.is_one_tone() {
            motion.is_muted = !self.waves.retune(now, pitch, &motion.patch, rate);
        } else if motion.is_fresh {
            motion.is_muted = self.waves.is_inaudible();
        }
        (motion.tuned, motion.is_fresh, motion.is_stale) = (pitch, false, false);
        if let Some(duty) = motion.duty(age) {
            self.waves.tones().for_each(|tone| tone.set_duty(duty));
        }
        if let Some(oscillator) = self.waves.oscillator.get_mut() {
            oscillator.shape(&motion.patch, age, motion.released);
        }
        motion.gain(age)
    }

    pub fn plain_pair(&self) -> Option<&PlainPair> {
        self.waves
            .oscillator
            .get()
            .filter(|_| !self.is_idle())?
            .plain_pair()
    }

    pub(super) fn is_filtered(&self) -> bool {
        self.param(Param::Filter) != 0
    }

    pub(super) fn pan(&self) -> Pan {
        self.pans.get().map_or(Pan::CENTER, |pans| pans.now)
    }

    /// A filter leaves no slope behind it.
    #[inline(always)]
    pub(super) fn slope_on_bus(&mut self) -> i32 {
        if self.is_filtered() {
            0
        } else {
            self.waves.slope().wrapping_add(self.ramp)
        }
    }

    /// Forgets its place, once the mixer has.
    pub fn centre(&mut self) {
        self.pans
            .get_mut()
            .into_iter()
            .for_each(|pans| pans.now = Pan::CENTER);
    }

    /// Moves by up to `most` sixteenths towards where it should stand. A new note goes all the way.
    pub fn place(&mut self, most: i32, mixer: &mut Mixer) {
        // Most voices never move, and a desktop has the room to find that out first.
        if config::DESKTOP_CPU
            && self.pans.get().is_some_and(|pans| pans.now == pans.written)
            && self.controls().pan == Pan::CENTER
        {
            return;
        }
        let most = if self.motion.get().is_some_and(|motion| motion.is_fresh) {
            32
        } else {
            most
        };
        let (slope, trim) = (self.slope_on_bus(), self.controls());
        let Some(pans) = self.pans.get_mut() else {
            return;
        };
        let wanted = Pan::from_sixteenths(pans.written.sixteenths() + trim.pan.sixteenths());
        let change = (wanted.sixteenths() - pans.now.sixteenths())
            .max(-most)
            .min(most);
        if change != 0 {
            mixer.add_to_cut(LATENCY, slope.wrapping_neg(), pans.now);
            pans.now.0 += change as i8;
            mixer.add_to_cut(LATENCY, slope, pans.now);
        }
    }
}
