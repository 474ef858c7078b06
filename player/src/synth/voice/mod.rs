//! A voice, which plays one note: oscillators under an envelope, with modulation, a filter and a pan.
//!
//! The input is a [`NoteOn`], then a release or a cut, and the game's controls. The output is deltas
//! and samples in the mixer. This file holds the state and the note's life cycle, so read it first.
//! `render.rs` then shows what happens in each block, and `step.rs` at each envelope step.
//!
//! A voice changes its amplitude and pitch only at its envelope steps, which it counts from its own
//! first sample, so the length of a block does not affect the sound. [`Voice::slope_on_bus`] must
//! always equal the slope that the voice has added to the bus.

mod automation;
mod controls;
mod description;
mod envelope;
mod filter;
mod modulation;
mod render;
mod source;
mod step;
mod tail;

pub(crate) use controls::VoiceControls;
pub(super) use envelope::Stage;
pub(super) use tail::end_inaudible_tails;

use super::buffer::{DIRECT_BITS, LATENCY};
use super::mixer::Mixer;
use super::oscillator::OscillatorSet;
use super::owner::VoiceOwner;
use super::rate::RateConstants;
use crate::borrows::{BorrowVisitor, Usage};
use crate::config::{self, feature_field};
use crate::format::Articulation;
use crate::format::instrument::{Param, Patch, PcmWave};
use crate::format::ramps::Ramps;
use crate::format::wavetable::MIN_ATTENUATION;
use crate::math::exp2;
use crate::sequencer::Note;
use crate::units::{Pan, Speed, Ticks, Volume};
use crate::work::{self, Work};
use automation::{Automation, Steady};
use controls::SmoothedControls;
use envelope::Envelope;
use modulation::Modulation;
use source::{Source, SourceMut};

/// The distance from hard left to hard right, in sixteenths.
pub(super) const FULL_PAN_RANGE: i32 = 2 << Pan::BITS;

/// The state of one note. The default voice is idle.
#[derive(Default)]
#[repr(C)] // Keeps the small fields first, within reach of a Cortex-M0+'s short loads.
pub(super) struct Voice<'a> {
    /// The stream of the track that the note came from.
    pub stream: u8,
    /// Whether the note is slurred to the stream's next note, which may then continue on this voice.
    allows_legato: bool,
    /// The amplitude at the envelope's peak, in sample units.
    peak: u16,
    /// The amplitude at the end of the current envelope step, in sample units.
    pub amplitude: u16,
    /// The samples until the next envelope step.
    samples_to_step: u16,
    envelope: Envelope,
    /// The extra slope that takes the edge oscillators to their new level during this envelope step,
    /// in place of a jump.
    ramp: i32,
    /// The part of an interrupted ramp that is still to be applied, in bus units.
    pending_level: i32,
    /// The time until the note's release.
    pub hold: Ticks,
    pub owner: VoiceOwner,
    controls: feature_field!(VOICE_CONTROLS, SmoothedControls),
    pans: feature_field!(STEREO, Pans),
    modulation: feature_field!(MODULATION, Modulation),
    automation: feature_field!(AUTOMATION, Automation<'a>),
    source: Source<'a>,
}

#[derive(Clone, Copy, Default)]
struct Pans {
    /// The pan of the note plus that of its instrument, before the game's controls.
    written: Pan,
    /// The pan that the mixer is applying.
    current: Pan,
}

impl<'a> Voice<'a> {
    pub fn is_idle(&self) -> bool {
        self.envelope.stage == Stage::Off
    }

    /// Whether the note has started and is not yet released.
    pub fn is_held(&self) -> bool {
        self.envelope.is_held()
    }

    /// Whether the note has reached its steady level, and has no ramps.
    pub fn is_sustaining(&self) -> bool {
        self.envelope.stage == Stage::Sustain
            && !self.automation.get().is_some_and(Automation::is_used)
    }

    /// Whether the note is held beyond this tick. On each tick, new notes start before the old ones
    /// are released, so a held note may have no time left.
    pub fn is_held_past_now(&self) -> bool {
        self.is_held() && self.hold.0 != 0
    }

    /// A parameter of the note's patch. Zero in a build without `MODULATION`, which keeps no patch.
    #[inline(always)]
    fn param(&self, param: Param) -> u16 {
        self.modulation
            .get()
            .map_or(0, |modulation| modulation.patch.get(param))
    }

    #[inline(always)]
    pub fn stage(&self) -> Stage {
        self.envelope.stage
    }

    fn is_filtered(&self) -> bool {
        self.param(Param::Filter) != 0
    }

    /// The pan at which the mixer has this voice.
    fn pan(&self) -> Pan {
        self.pans.get().map_or(Pan::CENTER, |pans| pans.current)
    }

    /// The slope that this voice has added to the bus. A filtered voice adds none, since the filter
    /// writes each block as complete samples.
    #[inline(always)]
    fn slope_on_bus(&mut self) -> i32 {
        let is_filtered = self.is_filtered();
        match self.source.get_mut() {
            SourceMut::Oscillators(oscillators, _) if !is_filtered => {
                oscillators.slope().wrapping_add(self.ramp)
            }
            _ => 0,
        }
    }

    /// Whether `note` continues on this voice, by a slur or by joining its arpeggio.
    pub fn continues_into(&self, note: &Note, owner: VoiceOwner) -> bool {
        let is_slurred = matches!(
            note.articulation,
            Articulation::Slur | Articulation::SlurEnd
        ) && self.allows_legato
            && self.hold.0 == 0;
        (is_slurred || self.accepts_arpeggio_note(note)) && self.is_held_in(note.stream, owner)
    }

    fn accepts_arpeggio_note(&self, note: &Note) -> bool {
        self.modulation
            .get()
            .is_some_and(|modulation| modulation.accepts_arpeggio_note(note))
    }

    fn is_held_in(&self, stream: u8, owner: VoiceOwner) -> bool {
        self.stream == stream && self.owner == owner && self.is_held()
    }

    /// Whether this voice is holding the pitch of `note`, for the same stream and owner.
    pub fn holds(&self, note: &Note, owner: VoiceOwner) -> bool {
        self.is_held_in(note.stream, owner)
            && self
                .modulation
                .get()
                .is_some_and(|modulation| modulation.plays(note))
    }

    /// Whether this voice is playing the game's sample source.
    pub fn is_supplied(&self) -> bool {
        !self.is_idle() && self.param(Param::Wave) == PcmWave::Supplied as u16
    }

    /// Starts a note at the next sample, in place of whatever was playing.
    ///
    /// Returns true if the envelope restarted, and false if the note continued a slur or an arpeggio.
    #[inline(always)]
    pub fn note_on(
        &mut self,
        note_on: &NoteOn<'_, 'a>,
        rate: &RateConstants,
        mixer: &mut Mixer,
    ) -> bool {
        let NoteOn {
            note,
            patch,
            table,
            owner,
            ..
        } = *note_on;
        let pitch = match patch.get(Param::FixedPitch) {
            0 => note.pitch.fine(),
            fixed => fixed,
        };
        let pitch = i32::from(pitch) + patch.signed(Param::Transpose);
        let is_new = !self.continues_into(note, owner);
        if is_new {
            self.declick(rate, mixer);
            self.amplitude = 0;
            self.samples_to_step = 0;
            self.ramp = 0;
            self.pending_level = 0;
            self.controls = Default::default();
            self.pans = Default::default();
            let is_wavetable =
                config::WAVETABLE && patch.get(Param::Wave) == PcmWave::Wavetable as u16;
            let mut patch = patch;
            if let Some(modulation) = self.modulation.get_mut() {
                modulation.start(note, patch, pitch, is_wavetable);
                patch = &modulation.patch;
            }
            self.envelope = Envelope::new(patch, note.articulation, is_wavetable);
            if is_wavetable {
                work::count(Work::WavetableStart);
                self.source.reset_to_wavetable();
                // Its samples bypass the delta buffer, so it waits out that buffer's latency itself.
                self.samples_to_step = LATENCY as u16;
            } else if config::WAVETABLE || config::FILTER {
                self.source.reset_to_oscillators();
            }
            match self.source.get_mut() {
                SourceMut::Oscillators(oscillators, _) => {
                    oscillators.start(patch, table, pitch, rate)
                }
                SourceMut::Wavetable(wavetable) => wavetable.start(table, note.volume),
            }
        } else if let Some(modulation) = self
            .modulation
            .get_mut()
            .filter(|modulation| modulation.accepts_arpeggio_note(note))
        {
            modulation.add_arpeggio_note(note);
            self.hold = self.hold.max(note.length);
            return false;
        } else {
            self.force_step();
            self.slur_to(note, patch, pitch, rate);
        }
        self.stream = note.stream;
        self.owner = owner;
        self.hold = note.length;
        self.allows_legato = matches!(
            note.articulation,
            Articulation::SlurBegin | Articulation::Slur
        );
        if let Some(pans) = self.pans.get_mut() {
            pans.written = Pan::from_sixteenths(note.pan.sixteenths() + patch.signed(Param::Pan));
        }
        // With modulation, the pitch may come into range later, so each step checks it instead.
        let is_muted = !config::MODULATION
            && matches!(self.source.get_mut(), SourceMut::Oscillators(oscillators, _) if oscillators.is_inaudible());
        self.peak = if is_muted {
            0
        } else {
            peak_amplitude(patch, note.volume)
        };
        self.start_ramps(note_on, is_new, rate);
        is_new
    }

    /// Takes up the ramps of a note that has just started, or drops those of the note before.
    #[inline(always)]
    fn start_ramps(&mut self, note_on: &NoteOn<'_, 'a>, is_new: bool, rate: &RateConstants) {
        let (Some(automation), Some(modulation)) =
            (self.automation.get_mut(), self.modulation.get_mut())
        else {
            return;
        };
        if !is_new && automation.is_used() {
            modulation.is_active = automation.steady.is_modulated;
        }
        let Some((ramps, speed)) = note_on.ramps.or(None) else {
            automation.clear();
            return;
        };
        let steady = Steady {
            peak: self.peak,
            pan: self.pans.or(Pans::default()).written,
            is_modulated: modulation.is_active,
        };
        automation.start(ramps, steady, speed, rate.age(modulation.samples));
        modulation.is_active = true;
        modulation.ensure_lfo();
    }

    /// Changes to the pitch of a slurred note, and keeps the envelope and the phase.
    #[inline(always)]
    fn slur_to(&mut self, note: &Note, patch: &Patch, pitch: i32, rate: &RateConstants) {
        let Some(modulation) = self.modulation.get_mut() else {
            if let SourceMut::Oscillators(oscillators, _) = self.source.get_mut() {
                oscillators.retune(0, pitch, patch, rate);
            }
            return;
        };
        modulation.slur_to(note, rate.age(modulation.samples));
        modulation.is_dirty = true;
    }

    /// Ends the old note without a click, before the voice is reused.
    ///
    /// Its slope is subtracted, and its level is left on the bus to decay in the DC blocker. Any other
    /// voice returns to zero after each block, so its last sample is added back as a step.
    #[inline(always)]
    fn declick(&mut self, rate: &RateConstants, mixer: &mut Mixer) {
        let (pan, slope) = (self.pan(), self.slope_on_bus());
        mixer.add(LATENCY, slope.wrapping_neg(), pan);
        let is_filtered = self.is_filtered();
        let (index, last) = match self.source.get_mut() {
            SourceMut::Oscillators(_, Some(filter)) if is_filtered => (0, filter.last),
            SourceMut::Oscillators(oscillators, _) => match oscillators.pcm.get() {
                Some(oscillator) => (LATENCY, oscillator.last),
                None => return,
            },
            SourceMut::Wavetable(wavetable) => {
                work::count(Work::ReplacedWavetable);
                (0, wavetable.next_sample() >> DIRECT_BITS)
            }
        };
        if !self.is_idle() {
            mixer.add_step(index, last << rate.fraction_bits(), pan);
        }
    }

    /// Advances a note that has just started to the age of `samples`, and fades it in from silence.
    pub fn skip(&mut self, samples: u32, rate: &RateConstants) {
        let (Some(modulation), Some(controls)) =
            (self.modulation.get_mut(), self.controls.get_mut())
        else {
            return;
        };
        modulation.samples = samples;
        controls.gain = Volume::SILENT;
        self.envelope.skip(samples, rate);
        // A drum hit or a one-shot sample sounds wrong without its start, so it is dropped.
        if self.param(Param::Length) != 0
            || self
                .source
                .oscillators()
                .is_some_and(OscillatorSet::plays_once)
        {
            self.envelope.stage = Stage::Off;
        }
    }

    /// Starts the release. An instrument of fixed length ignores this, and releases by itself.
    pub fn release(&mut self) {
        if self.param(Param::Length) == 0 {
            self.envelope.release();
            self.force_step();
        }
    }

    /// Fades the note out within 5 ms.
    pub fn cut(&mut self) {
        if !self.is_idle() {
            self.envelope.cut();
            self.force_step();
        }
    }

    /// The controls that the game last set.
    pub fn controls(&self) -> VoiceControls {
        self.controls
            .get()
            .map_or(VoiceControls::NONE, |controls| controls.target)
    }

    /// Sets the controls from the next envelope step on. Before the note's first sample, the volume
    /// applies without smoothing.
    #[inline(never)]
    pub fn set_controls(&mut self, target: VoiceControls) {
        let (Some(modulation), Some(controls)) =
            (self.modulation.get_mut(), self.controls.get_mut())
        else {
            return;
        };
        if controls.target != target {
            controls.target = target;
            modulation.is_dirty = true;
            if modulation.samples == 0 {
                controls.gain = target.volume;
            }
            // Any other step ends soon, and ending it early would speed up the envelope.
            if self.envelope.is_slow_sustain() {
                self.force_step();
            }
        }
    }

    /// Brings the next envelope step forward to the next sample.
    #[inline(never)]
    fn force_step(&mut self) {
        let unapplied = self
            .ramp
            .wrapping_mul(core::mem::take(&mut self.samples_to_step).into());
        self.pending_level = self.pending_level.wrapping_add(unapplied);
    }

    pub fn visit_borrows(&mut self, visitor: &mut BorrowVisitor) {
        let Self {
            stream: _,
            allows_legato: _,
            peak: _,
            amplitude: _,
            samples_to_step: _,
            envelope,
            ramp: _,
            pending_level: _,
            hold: _,
            owner: _,
            controls: _,
            pans: _,
            modulation: _,
            automation,
            source,
        } = self;
        let usage = Usage::live_if(envelope.stage != Stage::Off);
        source.visit_borrows(visitor, usage);
        if let Some(automation) = automation.get_mut() {
            automation.visit_borrows(visitor, usage);
        }
    }
}

/// A note to start, with its instrument and its owner.
#[derive(Clone, Copy)]
pub(crate) struct NoteOn<'s, 'a> {
    pub note: &'s Note,
    pub patch: &'s Patch,
    /// The patch's wavetable, or else the blob's instrument table, which holds its recorded sample.
    pub table: &'a [u8],
    pub owner: VoiceOwner,
    /// How the note changes while it sounds, and the speed that the music has.
    pub ramps: feature_field!(AUTOMATION, Option<(Ramps<'a>, Speed)>),
}

/// A note's amplitude at the peak of its envelope, in sample units.
///
/// It is `2^17 × 2^(-attenuation / 16) × volume² / 2^16`, which is just under full scale with no
/// attenuation and a volume of 127.
fn peak_amplitude(patch: &Patch, volume: u8) -> u16 {
    let stored = patch.get(Param::Attenuation);
    // A negative attenuation is raised by two octaves here, and the result shifted two bits less.
    let is_boosted = config::WAVETABLE && stored >= MIN_ATTENUATION as u16;
    let (attenuation, shift) = if is_boosted {
        (u32::from(stored - MIN_ATTENUATION as u16), 14)
    } else {
        (u32::from(stored).min(255), 16)
    };
    let full = exp2(!((attenuation << 12) as u16)) >> (attenuation >> 4);
    let peak = (full * u32::from(volume) * u32::from(volume)) >> shift;
    (if is_boosted {
        peak.min(i16::MAX as u32)
    } else {
        peak
    }) as u16
}
