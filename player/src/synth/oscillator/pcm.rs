//! Chooses and drives a voice's per-sample oscillator: sine, FM, sample or supplied.

use super::accumulator::{PcmAccumulator, Segment};
use super::fm::{Fm, SineFm};
use super::gain::GainRamp;
use super::sampler::Sampler;
use super::sine::Phasor;
use super::source::render_supplied;
use crate::borrows::{BorrowVisitor, Usage};
use crate::config::{self, FeatureField, feature_field};
use crate::format::instrument::{Param, Patch, PcmWave};
use crate::synth::rate::{NoteAge, Period, RateConstants};
use crate::work::{self, Work};

/// The state of each kind of wave. `None` means that the voice has only edge oscillators.
#[derive(Default)]
#[repr(u32)] // A tag of its own is quicker to test than one that is packed into a field.
enum Kind<'a> {
    #[default]
    None,
    Sine(Phasor),
    Fm(feature_field!(FM, Fm)),
    Sample(feature_field!(SAMPLES, Sampler<'a>)),
    Supplied,
}

/// A per-sample oscillator with its gain.
#[derive(Default)]
#[repr(C)]
pub struct PcmOscillator<'a> {
    gain: GainRamp,
    /// The last sample rendered, in sample units, which de-clicks the voice if it is stolen.
    pub last: i32,
    kind: Kind<'a>,
}

impl<'a> PcmOscillator<'a> {
    /// Starts the patch's PCM oscillator at zero gain, if it has one. `table` is the blob's
    /// instrument table, which holds the recorded samples.
    #[inline(always)]
    pub fn start(&mut self, patch: &Patch, table: &'a [u8], rate: &RateConstants) {
        let has_wave = |wave: PcmWave| patch.get(Param::Wave) == wave as u16;
        self.gain = GainRamp::default();
        self.last = 0;
        self.kind = Kind::None;
        if config::SINE && has_wave(PcmWave::Sine) {
            self.kind = Kind::Sine(Phasor::default());
        } else if config::FM && has_wave(PcmWave::Fm) {
            self.kind = Kind::Fm(FeatureField::with(|| Fm::new(patch)));
        } else if config::SAMPLES && has_wave(PcmWave::Sample) {
            self.kind = Kind::Sample(FeatureField::default());
            if let Kind::Sample(sampler) = &mut self.kind
                && let Some(sampler) = sampler.get_mut()
            {
                sampler.start(table, patch.get(Param::Sample) as u8, rate.hertz);
            }
        } else if config::LIVE && has_wave(PcmWave::Supplied) {
            self.kind = Kind::Supplied;
        }
    }

    pub fn is_used(&self) -> bool {
        !matches!(self.kind, Kind::None)
    }

    fn sampler(&self) -> Option<&Sampler<'a>> {
        match &self.kind {
            Kind::Sample(sampler) => sampler.get(),
            _ => None,
        }
    }

    /// The FM state, if this is FM of two sines, which an `FmBatch` can compute ahead.
    pub fn sine_fm(&self) -> Option<&SineFm> {
        match &self.kind {
            Kind::Fm(fm) => fm.get()?.sine_fm(),
            _ => None,
        }
    }

    /// Whether this is a recorded sample with no loop.
    pub fn plays_once(&self) -> bool {
        self.sampler().is_some_and(Sampler::plays_once)
    }

    /// Whether this is a recorded sample that has played to its end.
    pub fn is_finished(&self) -> bool {
        self.sampler().is_some_and(Sampler::is_finished)
    }

    /// Sets the pitch. Returns false if it is too high for the sample rate.
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn tune(&mut self, pitch: i32, patch: &Patch, rate: &RateConstants) -> bool {
        work::count(Work::PcmTuning);
        let period = rate.period(pitch);
        match &mut self.kind {
            Kind::Sine(phasor) => phasor.step = period.phase_step(),
            Kind::Fm(fm) => fm
                .get_mut()
                .into_iter()
                .for_each(|fm| fm.tune(period.phase_step(), patch)),
            Kind::Sample(sampler) => {
                return sampler.get_mut().is_some_and(|sampler| sampler.tune(pitch));
            }
            Kind::None | Kind::Supplied => return true,
        }
        period.shift >= Period::NYQUIST_SHIFT
    }

    /// Sets the FM depth for a note of this age. `held_for` is less once it is released.
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn update_mod_envelope(
        &mut self,
        patch: &Patch,
        age: NoteAge,
        held_for: NoteAge,
        is_released: bool,
    ) {
        if let Kind::Fm(fm) = &mut self.kind
            && let Some(fm) = fm.get_mut()
        {
            fm.update_mod_envelope(patch, age, held_for, is_released);
        }
    }

    /// Starts a ramp to `amplitude` over `1 << step_shift` samples.
    pub fn ramp_to(&mut self, amplitude: u16, step_shift: u8) {
        self.gain.ramp_to(amplitude, step_shift);
    }

    /// Adds the samples `from..to` of the block to the accumulator.
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn render(&mut self, from: u32, to: u32, pcm: &mut PcmAccumulator) {
        let Some(Segment {
            samples: out,
            source,
            fm_batch,
        }) = pcm.segment(from, to)
        else {
            return;
        };
        let Some(&before) = out.last() else {
            return;
        };
        let gain = self.gain;
        self.gain.advance(out.len());
        match &mut self.kind {
            Kind::Sine(phasor) if config::SINE => phasor.render_sine(out, gain),
            Kind::Fm(fm) => fm
                .get_mut()
                .into_iter()
                .for_each(|fm| fm.render(out, &gain, from, fm_batch)),
            Kind::Sample(sampler) => sampler
                .get_mut()
                .into_iter()
                .for_each(|sampler| sampler.render(out, gain)),
            Kind::Supplied => render_supplied(source, out, gain),
            _ => {}
        }
        self.last = out.last().map_or(0, |last| last.wrapping_sub(before));
    }

    pub(crate) fn visit_borrows(&mut self, visitor: &mut BorrowVisitor, usage: Usage) {
        let Self {
            gain: _,
            last: _,
            kind,
        } = self;
        match kind {
            Kind::Sample(sampler) => {
                if let Some(sampler) = sampler.get_mut() {
                    sampler.visit_borrows(visitor, usage);
                }
            }
            Kind::None | Kind::Sine(_) | Kind::Fm(_) | Kind::Supplied => {}
        }
    }
}
