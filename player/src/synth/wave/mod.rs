//! The waves. A [`Tone`] only marks its corners, and an [`Oscillator`] works out every sample.

mod fm;
mod modulators;
mod sampler;
mod sine;
mod tone;

#[cfg(thumb1)]
pub(super) use sine::TABLE as SINE_TABLE;
pub(super) use tone::Tone;
pub(super) use {fm::PlainPair, modulators::Modulators};

use super::mixer::{BLOCK_LEN, Pcm};
use super::rate::{NoteAge, Period, RateConstants};
use crate::config::{self, FeatureField, feature_field};
use crate::format::instrument::{Param, Patch, PcmWave};
use crate::format::sample::Sample;
use fm::Fm;
use sampler::Sampler;
use sine::{Phasor, VALUE_BITS};

/// Supplies the samples of a voice. A closure that takes `&mut [i16]` is one.
pub trait SampleSource: Send {
    /// Writes the next mono samples, at the player's rate. It is called from `render`, for up to
    /// 64 at a time.
    fn fill(&mut self, samples: &mut [i16]);
}

impl<F: FnMut(&mut [i16]) + Send> SampleSource for F {
    fn fill(&mut self, samples: &mut [i16]) {
        self(samples);
    }
}

/// An amplitude on its way along a ramp, in quarters of an output step.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Level {
    ramp: i32,
    now: i32,
}

impl Level {
    const BITS: u32 = 2;

    #[inline(always)]
    fn add(&mut self, sample: &mut i32, value: i32) {
        self.now = self.now.wrapping_add(self.ramp);
        *sample = sample.wrapping_add(value.wrapping_mul(self.now) >> (VALUE_BITS + Self::BITS));
    }
}

#[derive(Default)]
enum Kind<'a> {
    #[default]
    None,
    Sine(Phasor),
    Fm(feature_field!(FM, Fm)),
    Sample(feature_field!(SAMPLES, Sampler<'a>)),
    Supplied,
}

#[derive(Default)]
pub(super) struct Oscillator<'a> {
    level: Level,
    /// Its latest sample.
    pub last: i32,
    kind: Kind<'a>,
}

impl<'a> Oscillator<'a> {
    /// Starts the patch's oscillator, if it has one. `table` holds the samples.
    pub fn start(&mut self, patch: &Patch, table: &'a [u8], rate: &RateConstants) {
        let is = |wave: PcmWave| patch.get(Param::Wave) == wave as u16;
        (self.level, self.last) = Default::default();
        self.kind = if config::SINE && is(PcmWave::Sine) {
            Kind::Sine(Phasor::default())
        } else if config::FM && is(PcmWave::Fm) {
            Kind::Fm(FeatureField::with(|| Fm::new(patch)))
        } else if config::SAMPLES && is(PcmWave::Sample) {
            let sample = Sample::find(table, patch.get(Param::Sample) as u8).unwrap_or_default();
            Kind::Sample(FeatureField::with(|| Sampler::new(sample, rate.hertz)))
        } else if config::LIVE && is(PcmWave::Supplied) {
            Kind::Supplied
        } else {
            Kind::None
        };
    }

    pub fn is_used(&self) -> bool {
        !matches!(self.kind, Kind::None)
    }

    pub fn is_supplied(&self) -> bool {
        config::LIVE && matches!(self.kind, Kind::Supplied)
    }

    fn sampler(&self) -> Option<&Sampler<'a>> {
        match &self.kind {
            Kind::Sample(sampler) => sampler.get(),
            _ => None,
        }
    }

    pub fn plain_pair(&self) -> Option<&PlainPair> {
        match &self.kind {
            Kind::Fm(fm) => fm.get()?.plain(),
            _ => None,
        }
    }

    pub fn plays_once(&self) -> bool {
        self.sampler().is_some_and(Sampler::plays_once)
    }

    pub fn is_over(&self) -> bool {
        self.sampler().is_some_and(Sampler::is_over)
    }

    /// Returns whether the pitch can be played at this rate.
    pub fn tune(&mut self, pitch: i32, patch: &Patch, rate: &RateConstants) -> bool {
        let period = rate.period(pitch);
        match &mut self.kind {
            Kind::Sine(phasor) => phasor.step = period.phase_step(),
            Kind::Fm(fm) => fm
                .get_mut()
                .into_iter()
                .for_each(|fm| fm.tune(period.phase_step(), patch)),
            Kind::Sample(sampler) => return sampler.get_mut().is_some_and(|it| it.tune(pitch)),
            Kind::None | Kind::Supplied => return true,
        }
        period.shift >= Period::NYQUIST_SHIFT
    }

    /// Sets the timbre for this age.
    pub fn shape(&mut self, patch: &Patch, age: NoteAge, released: Option<NoteAge>) {
        if let Kind::Fm(fm) = &mut self.kind
            && let Some(fm) = fm.get_mut()
        {
            fm.shape(patch, age, released);
        }
    }

    /// Heads for `amplitude` over 2 to the power of `stride` samples, and never overshoots.
    pub fn aim(&mut self, amplitude: u16, stride: u8) {
        let change = (i32::from(amplitude) << Level::BITS) - self.level.now;
        let size = change.abs() >> stride;
        self.level.ramp = if change < 0 { -size } else { size };
    }

    /// Adds the samples from one place in the span to another.
    pub fn run(&mut self, from: u32, to: u32, pcm: &mut Pcm) {
        let (out, source, modulators) = pcm.stretch(from, to);
        let (before, level) = (out.last().copied().unwrap_or(0), self.level);
        match &mut self.kind {
            Kind::Sine(phasor) if config::SINE => phasor.add_sine(out, level),
            Kind::Fm(fm) => fm
                .get_mut()
                .into_iter()
                .for_each(|fm| fm.add(out, &self.level, from, modulators)),
            Kind::Sample(sampler) => sampler
                .get_mut()
                .into_iter()
                .for_each(|it| it.add(out, level)),
            Kind::Supplied => add_supplied(source, out, level),
            _ => {}
        }
        self.level.now += self.level.ramp * out.len() as i32;
        self.last = out.last().map_or(0, |last| last.wrapping_sub(before));
    }
}

/// Apart, so that other waves do not pay for its buffer.
#[inline(never)]
fn add_supplied(source: Option<&mut (dyn SampleSource + '_)>, out: &mut [i32], mut level: Level) {
    let mut supplied = [0; BLOCK_LEN];
    if let (Some(source), Some(supplied)) = (source, supplied.get_mut(..out.len())) {
        source.fill(supplied);
        for (sample, &value) in out.iter_mut().zip(&*supplied) {
            level.add(sample, i32::from(value) >> (15 - VALUE_BITS));
        }
    }
}
