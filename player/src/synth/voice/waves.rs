//! The waves of one voice, which share a pitch and an amplitude.

use crate::config::{self, feature_field};
use crate::format::instrument::{EdgeWave, MAX_EDGE_OSCILLATORS, Param, Patch};
use crate::synth::mixer::{Cells, Pcm};
use crate::synth::rate::RateConstants;
use crate::synth::wave::{Oscillator, Tone};

const TONES: usize = if config::MIX { MAX_EDGE_OSCILLATORS } else { 1 };

#[derive(Default)]
#[repr(C)]
pub struct Waves<'a> {
    /// How many tones are in use, where that can be other than one.
    count: feature_field!(MODULATION, u8),
    tones: [Tone; TONES],
    pub oscillator: feature_field!(PCM_OSCILLATORS, Oscillator<'a>),
}

impl<'a> Waves<'a> {
    #[inline(always)]
    pub fn start(&mut self, patch: &Patch, table: &'a [u8], pitch: i32, rate: &RateConstants) {
        let (mut wave, mut mix) = (patch.get(Param::Wave), patch.get(Param::Mix));
        let (mut count, duty) = (0, patch.get(Param::Duty) as u8 ^ 128);
        let mut has_tone = true;
        if let Some(oscillator) = self.oscillator.get_mut() {
            oscillator.start(patch, table, rate);
            has_tone = !oscillator.is_used();
        }
        for tone in &mut self.tones {
            if !core::mem::take(&mut has_tone) {
                let Some(next) = (mix & 15).checked_sub(1) else {
                    break;
                };
                (wave, mix) = (next, mix >> 4);
            }
            tone.start(EdgeWave::from_code(wave), duty, pitch, rate);
            count += 1;
        }
        self.count.set(count);
    }

    #[inline(always)]
    pub fn tones(&mut self) -> impl Iterator<Item = &mut Tone> {
        self.tones.iter_mut().take(self.count.or(1).into())
    }

    /// Changes the pitch at sample `now`. Returns whether it can be played at this rate.
    #[inline(always)]
    pub fn retune(&mut self, now: u32, pitch: i32, patch: &Patch, rate: &RateConstants) -> bool {
        let (mut offset, mut is_audible) = (0, true);
        let spread = i32::from(patch.get(Param::Detune));
        if let Some(oscillator) = self.oscillator.get_mut().filter(|it| it.is_used()) {
            (is_audible, offset) = (oscillator.tune(pitch, patch, rate), spread);
        }
        for tone in self.tones() {
            tone.retune(now, pitch + offset, rate);
            is_audible &= !tone.is_inaudible();
            offset = if offset > 0 { -offset } else { spread - offset };
        }
        is_audible
    }

    #[inline(always)]
    pub fn is_inaudible(&mut self) -> bool {
        self.tones().any(|tone| tone.is_inaudible())
    }

    pub fn is_one_tone(&self) -> bool {
        self.count.or(1) == 1 && self.oscillator.get().is_none_or(|it| !it.is_used())
    }

    /// Whether it is a sample alone, which has run out.
    #[inline(always)]
    pub fn is_over(&self) -> bool {
        self.oscillator.get().is_some_and(Oscillator::is_over) && self.count.or(1) == 0
    }

    /// The tones' slope, as the bus has it.
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn slope(&mut self) -> i32 {
        self.tones()
            .fold(0, |sum, tone| sum.wrapping_add(tone.slope()))
    }

    /// Writes the samples from one place in the span to another.
    #[inline(always)]
    pub fn run(&mut self, from: u32, to: u32, cells: &mut Cells, pcm: Option<&mut Pcm>) {
        self.tones().for_each(|tone| tone.run(to, cells));
        if let (Some(oscillator), Some(pcm)) = (self.oscillator.get_mut(), pcm)
            && oscillator.is_used()
        {
            oscillator.run(from, to, pcm);
        }
    }
}
