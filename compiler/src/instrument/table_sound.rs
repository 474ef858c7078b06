//! Connects an instrument whose wave is `harmonics` to the builder of its wavetable.

use std::ops::RangeInclusive;

use fife_player::format::instrument::FilterMode;

use super::model::Instrument;
use super::parameter::{Parameter as P, Requirement};
use super::wavetable::{Filter, Timbre, Usage, Wavetable};

/// What decides the pitches and the brightness that one note reaches.
pub(crate) struct NoteExtent {
    /// The written pitch, as a MIDI number.
    pub pitch: f64,
    /// The semitones that its bends add.
    pub bend: RangeInclusive<f64>,
    /// The greatest depth in semitones of the vibrato that its ramps add.
    pub vibrato: f64,
    pub level: u8,
}

impl Instrument {
    /// Whether the instrument is defined by its harmonics, and so is stored as a wavetable.
    pub fn is_table_sound(&self) -> bool {
        self.meets(Requirement::Harmonics)
    }

    /// Whether the `settings` of another instrument include all the harmonics of this one.
    pub fn has_harmonics_of(&self, settings: &[(&'static str, String)]) -> bool {
        self.harmonics.settings().all(|own| settings.contains(&own))
    }

    /// The usage that covers these notes, or `None` if there are none.
    pub fn usage(&self, notes: impl Iterator<Item = NoteExtent>) -> Option<Usage> {
        let fixed_pitch = Some(self.fixed_pitch()).filter(|&pitch| pitch != 0.0);
        let transposition = self.get(P::Transpose) / 100.0;
        let sweep = self.get(P::Sweep) / 100.0;
        let overshoot_cents = self.get(P::Vibrato) + self.get(P::Detune);
        let key = |pitch: f64| pitch.round().clamp(0.0, 127.0) as u8;
        let of_note = |note: NoteExtent| {
            let start = fixed_pitch.unwrap_or(note.pitch) + transposition;
            Usage {
                lowest_key: key(start + note.bend.start() + sweep.min(0.0)),
                highest_key: key(start + note.bend.end() + sweep.max(0.0)),
                overshoot_cents: (overshoot_cents + 100.0 * note.vibrato).ceil() as u16,
                max_level: note.level,
            }
        };
        notes.map(of_note).reduce(Usage::union)
    }

    /// Builds the wavetable that [`wavetable_bytes`](Self::wavetable_bytes) then gives.
    pub fn build_wavetable(&mut self, usage: Usage) {
        self.wavetable = Some(Wavetable::of(self.timbre(), usage));
    }

    /// The wavetable as a blob stores it, once it is built.
    pub fn wavetable_bytes(&self) -> Option<&[u8]> {
        Some(&self.wavetable.as_ref()?.bytes)
    }

    /// The factor that the wavetable's full scale has on the instrument's amplitude, or else 1.
    pub(super) fn wavetable_scale(&self) -> f64 {
        self.wavetable.as_ref().map_or(1.0, |table| table.scale)
    }

    pub(super) fn timbre(&self) -> Timbre {
        let noise = self.get(P::Noise);
        Timbre {
            harmonics: self.harmonics.clone(),
            filter: self.static_filter(),
            brightness: self.brightness(),
            velocity_brightness: self.get(P::VelocityBrightness),
            noise: [self.explicit(P::SoftNoise).unwrap_or(noise), noise],
            is_unpitched: self.fixed_pitch() != 0.0 && self.get(P::Length) != 0.0,
        }
    }

    /// The brightness at the start of a note, and in the end.
    pub(super) fn brightness(&self) -> [f64; 2] {
        let start = self.get(P::Brightness);
        let end = self.explicit(P::EndBrightness).unwrap_or(start);
        let has_time = self.get(P::BrightnessTime) != 0.0;
        [if has_time { start } else { end }, end]
    }

    fn static_filter(&self) -> Option<Filter> {
        let ratio = (self.explicit(P::CutoffInterval)).map(|cents| libm::exp2(cents / 1_200.0));
        Some(Filter {
            cutoff: self.explicit(P::Cutoff).or(ratio)?,
            follows_pitch: ratio.is_some(),
            mode: [FilterMode::Low, FilterMode::Band, FilterMode::High]
                [self.get(P::Filter) as usize],
            resonance: self.get(P::Resonance),
        })
    }
}
