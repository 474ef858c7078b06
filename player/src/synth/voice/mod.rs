//! One sounding note: waves under an envelope.

mod envelope;
mod filter;
mod motion;
mod render;
mod trim;
mod waves;

pub(crate) use trim::VoiceControls;

use super::VoiceOwner;
use super::mixer::{LATENCY, Mixer};
use super::rate::RateConstants;
use crate::config::{self, feature_field};
use crate::format::instrument::{Param, Patch};
use crate::math::exp2;
use crate::{Articulation, Note, Pan, Ticks, Volume};
use envelope::{Envelope, Stage};
use filter::Filter;
use motion::Motion;
use trim::Trimmer;
use waves::Waves;

#[derive(Default)]
#[repr(C)] // Small fields first: a Cortex-M0+ reaches only 31 bytes, or words, with one instruction.
pub(super) struct Voice<'a> {
    pub stream: u8,
    /// Whether the stream's next note may take this one over.
    slurs_on: bool,
    /// The amplitude at the envelope's peak, in output steps.
    peak: u16,
    /// The amplitude that the wave has, or will have when the ramp ends.
    pub amplitude: u16,
    /// Samples until the envelope's next step. Each voice counts from its own first sample.
    wait: u16,
    envelope: Envelope,
    /// The slope that carries the tones to their new amplitude, so that they do not jump there.
    ramp: i32,
    /// The change of level that an interrupted ramp did not make.
    owed: i32,
    /// Until the release.
    pub hold: Ticks,
    pub owner: VoiceOwner,
    trimmer: feature_field!(VOICE_CONTROLS, Trimmer),
    pans: feature_field!(STEREO, Pans),
    waves: Waves<'a>,
    motion: feature_field!(MODULATION, Motion),
    filter: feature_field!(FILTER, Filter),
}

#[derive(Clone, Copy, Default)]
struct Pans {
    /// Where the tune puts the note.
    written: Pan,
    /// Where the mixer has it.
    now: Pan,
}

impl<'a> Voice<'a> {
    pub fn is_idle(&self) -> bool {
        self.envelope.stage == Stage::Off
    }

    pub fn is_held(&self) -> bool {
        self.envelope.is_held()
    }

    /// Whether its note would go on past this tick. New notes start before old ones are released.
    pub fn is_needed(&self) -> bool {
        self.is_held() && self.hold.0 != 0
    }

    #[inline(always)]
    fn param(&self, param: Param) -> u16 {
        self.motion
            .get()
            .map_or(0, |motion| motion.patch.get(param))
    }

    /// The lowest is stolen first: idle voices, then the faintest tail, then the least time left.
    #[inline(never)]
    pub fn worth(&self) -> u32 {
        match self.envelope.stage {
            Stage::Off => 0,
            Stage::Release | Stage::Releasing => 1 + u32::from(self.amplitude),
            _ => self.hold.0.saturating_add(1 << 16),
        }
    }

    /// Whether `note` goes on from this voice's note, by a slur or in an arpeggio.
    pub fn leads_to(&self, note: &Note, owner: VoiceOwner) -> bool {
        let is_slurred = matches!(
            note.articulation,
            Articulation::Slur | Articulation::SlurEnd
        ) && self.slurs_on
            && self.hold.0 == 0;
        (is_slurred || self.gathers(note)) && self.is_in(note.stream, owner)
    }

    fn gathers(&self, note: &Note) -> bool {
        self.motion.get().is_some_and(|motion| motion.gathers(note))
    }

    fn is_in(&self, stream: u8, owner: VoiceOwner) -> bool {
        self.stream == stream && self.owner == owner && self.is_held()
    }

    pub fn holds(&self, note: &Note, owner: VoiceOwner) -> bool {
        self.is_in(note.stream, owner) && self.motion.get().is_some_and(|motion| motion.plays(note))
    }

    pub fn is_supplied(&self) -> bool {
        !self.is_idle()
            && self
                .waves
                .oscillator
                .get()
                .is_some_and(|it| it.is_supplied())
    }

    /// Starts a note at the next sample, or goes on to it. Returns whether it was a new start.
    #[inline(always)]
    pub fn note_on(
        &mut self,
        strike: &NoteOn<'_, 'a>,
        rate: &RateConstants,
        mixer: &mut Mixer,
    ) -> bool {
        let NoteOn {
            note,
            patch,
            table,
            owner,
        } = *strike;
        let pitch = match patch.get(Param::FixedPitch) {
            0 => note.pitch.fine(),
            fixed => fixed,
        };
        let pitch = i32::from(pitch) + patch.signed(Param::Transpose);
        let is_new = !self.leads_to(note, owner);
        if is_new {
            self.abandon(rate, mixer);
            (self.amplitude, self.wait, self.ramp, self.owed) = (0, 0, 0, 0);
            (self.trimmer, self.filter, self.pans) = Default::default();
            let mut patch = patch;
            if let Some(motion) = self.motion.get_mut() {
                motion.start(note, patch, pitch);
                patch = &motion.patch;
            }
            self.envelope = Envelope::new(patch, note.articulation);
            self.waves.start(patch, table, pitch, rate);
        } else if let Some(motion) = self.motion.get_mut().filter(|it| it.gathers(note)) {
            motion.gather(note);
            self.hold = self.hold.max(note.length);
            return false;
        } else {
            self.wake();
            self.slur_to(note, patch, pitch, rate);
        }
        (self.stream, self.owner, self.hold) = (note.stream, owner, note.length);
        self.slurs_on = matches!(
            note.articulation,
            Articulation::SlurBegin | Articulation::Slur
        );
        if let Some(pans) = self.pans.get_mut() {
            pans.written = Pan::from_sixteenths(note.pan.sixteenths() + patch.signed(Param::Pan));
        }
        // With motion the pitch may yet come into range, so each step looks.
        let is_muted = !config::MODULATION && self.waves.is_inaudible();
        self.peak = if is_muted {
            0
        } else {
            peak(patch, note.volume)
        };
        is_new
    }

    #[inline(always)]
    fn slur_to(&mut self, note: &Note, patch: &Patch, pitch: i32, rate: &RateConstants) {
        let Some(motion) = self.motion.get_mut() else {
            self.waves.retune(0, pitch, patch, rate);
            return;
        };
        motion.slur_to(note, rate.age(motion.samples));
        motion.is_stale = true;
    }

    /// Takes back the old note's slope. Its level is left to leak away, since a jump would click.
    #[inline(always)]
    fn abandon(&mut self, rate: &RateConstants, mixer: &mut Mixer) {
        let (pan, slope) = (self.pan(), self.slope_on_bus());
        mixer.add(LATENCY, slope.wrapping_neg(), pan);
        let (cell, last) = match (self.filter.get(), self.waves.oscillator.get()) {
            (Some(filter), _) if self.is_filtered() => (0, filter.last),
            (_, Some(oscillator)) => (LATENCY, oscillator.last),
            _ => return,
        };
        if !self.is_idle() {
            let level = last << rate.fraction_bits();
            mixer.add(cell, level, pan);
            mixer.add(cell + 1, level.wrapping_neg(), pan);
        }
    }

    /// Has a note that was just struck go on as if it had sounded for `samples`.
    pub fn skip(&mut self, samples: u32, rate: &RateConstants) {
        let (Some(motion), Some(trimmer)) = (self.motion.get_mut(), self.trimmer.get_mut()) else {
            return;
        };
        (motion.samples, trimmer.gain) = (samples, Volume::SILENT);
        self.envelope.skip(samples, rate);
        // A stroke that was missed is better left out than late.
        if self.param(Param::Length) != 0
            || self
                .waves
                .oscillator
                .get()
                .is_some_and(|it| it.plays_once())
        {
            self.envelope.stage = Stage::Off;
        }
    }

    /// An instrument of fixed length takes no notice.
    pub fn release(&mut self) {
        if self.param(Param::Length) == 0 {
            self.envelope.release();
            self.wake();
        }
    }

    pub fn cut(&mut self) {
        if !self.is_idle() {
            self.envelope.cut();
            self.wake();
        }
    }

    pub fn controls(&self) -> VoiceControls {
        self.trimmer
            .get()
            .map_or(VoiceControls::NONE, |trimmer| trimmer.wanted)
    }

    #[inline(never)]
    pub fn set_trim(&mut self, trim: VoiceControls) {
        let (Some(motion), Some(trimmer)) = (self.motion.get_mut(), self.trimmer.get_mut()) else {
            return;
        };
        if trimmer.wanted != trim {
            (trimmer.wanted, motion.is_stale) = (trim, true);
            if motion.samples == 0 {
                trimmer.gain = trim.volume;
            }
            // Any other stride is soon over, and to cut it short would hurry the envelope.
            if self.envelope.is_dozing() {
                self.wake();
            }
        }
    }

    /// Brings the next step forward to the next sample.
    #[inline(never)]
    fn wake(&mut self) {
        let unmade = self
            .ramp
            .wrapping_mul(core::mem::take(&mut self.wait).into());
        self.owed = self.owed.wrapping_add(unmade);
    }
}

/// A note, and all that it takes to play it.
#[derive(Clone, Copy)]
pub(crate) struct NoteOn<'s, 'a> {
    pub note: &'s Note,
    pub patch: &'s Patch,
    /// The records that hold the patch's sample.
    pub table: &'a [u8],
    pub owner: VoiceOwner,
}

/// A note's amplitude at the top of its envelope, in output steps.
fn peak(patch: &Patch, volume: u8) -> u16 {
    let attenuation = u32::from(patch.get(Param::Attenuation)).min(255);
    let full = exp2(!((attenuation << 12) as u16)) >> (attenuation >> 4);
    ((full * u32::from(volume) * u32::from(volume)) >> 16) as u16
}
