//! What the choice of a gain needs to know about one instrument.

use super::envelope::Envelope;
use super::note::NoteModel;
use crate::arrange::arrangement::{Arrangement, InstrumentEntry};
use crate::instrument::{Instrument, Parameter, WaveLevels};
use crate::perform::PlayedNote;

/// The [`Sound::own_power`] of `pulse-lead`, to which the built-in instruments are matched.
const PULSE_LEAD_POWER: f64 = 0.47;

/// The lengths in seconds of the short note and the long one that give an instrument's own power.
const TEST_NOTE_SECONDS: [f64; 2] = [0.15, 2.0];

pub(super) struct Sound<'a> {
    pub instrument: &'a Instrument,
    amplitude: f64,
    pub is_arpeggio: bool,
    /// The factor that K-weighting puts on its power, at the mean pitch of its notes.
    pub k_weighting: f64,
    /// The power that its definition asks for, over that of `pulse-lead`. It follows `level`. But most
    /// presets are weak waves with a `level` that makes up for it, so for any sound but a table sound a
    /// positive `level` counts only as far as it makes the sound stronger than `pulse-lead`.
    pub marked_power: f64,
    envelope: Envelope,
    levels: WaveLevels,
    sounding_pitch: Box<dyn Fn(f64) -> f64>,
}

impl<'a> Sound<'a> {
    /// `mean_pitch` is that of the written notes.
    fn new(instrument: &'a Instrument, mean_pitch: f64) -> Self {
        let sounding_pitch = instrument.sounding_pitch();
        let mut sound = Self {
            instrument,
            amplitude: instrument.amplitude(),
            is_arpeggio: instrument.get(Parameter::Arpeggio) != 0.0,
            k_weighting: instrument.k_weighting(sounding_pitch(mean_pitch)),
            marked_power: 0.0,
            envelope: Envelope::of(instrument),
            levels: instrument.wave_levels(),
            sounding_pitch: Box::new(sounding_pitch),
        };
        let asked = sound.amplitude * sound.amplitude;
        sound.marked_power = if instrument.is_table_sound() {
            asked
        } else {
            (sound.own_power(mean_pitch) / PULSE_LEAD_POWER).max(asked.min(1.0))
        };
        sound
    }

    /// The power at full volume of a short note or a long one, whichever is louder.
    fn own_power(&self, pitch: f64) -> f64 {
        let [short, long] = TEST_NOTE_SECONDS.map(|seconds| {
            let note = self.note(self.envelope.delay + seconds, pitch, 127.0);
            note.energy() / seconds.max(note.held)
        });
        short.max(long)
    }

    /// A note at a written `pitch`, and a `level` out of 127. `length` is in seconds.
    pub fn note(&self, length: f64, pitch: f64, level: f64) -> NoteModel<'_> {
        let pitch = (self.sounding_pitch)(pitch);
        let amplitude = self.amplitude * amplitude_of_level(level);
        let waves = (self.levels.of_note(pitch, level)).map(|wave| wave.times(amplitude));
        NoteModel::new(&self.envelope, length, pitch, waves)
    }
}

/// A [`Sound`] for each entry of the instrument table that plays a note.
pub(super) fn sounds(arrangement: &Arrangement) -> Vec<Option<Sound<'_>>> {
    let mut pitches = vec![(0.0, 0.0); arrangement.instruments.len()];
    for note in (arrangement.performance.voices.iter()).flat_map(|voice| &voice.notes) {
        if let Some(id) = arrangement.instrument_id(note) {
            let (sum, count) = &mut pitches[id.0];
            *sum += written_pitch(note);
            *count += 1.0;
        }
    }
    (arrangement.instruments.iter().zip(pitches))
        .map(|(entry, (sum, count))| match entry {
            InstrumentEntry::Instrument(it) if count > 0.0 => Some(Sound::new(it, sum / count)),
            _ => None,
        })
        .collect()
}

/// As a MIDI number.
pub(super) fn written_pitch(note: &PlayedNote) -> f64 {
    f64::from(note.pitch.fine()) / 256.0
}

/// The player's amplitude follows the square of a note's level.
fn amplitude_of_level(level: f64) -> f64 {
    level * level / (127.0 * 127.0)
}

pub(super) fn power_of_level(level: f64) -> f64 {
    amplitude_of_level(level) * amplitude_of_level(level)
}
