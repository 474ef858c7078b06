//! Collects the notes of an arrangement, and sums their energy.

use super::note::SoundingNote;
use super::sound::{Sound, power_of_level, written_pitch};
use crate::arrange::arrangement::Arrangement;
use crate::perform::PlayedNote;

/// The notes of a tune, and sums over them. Energies are K-weighted.
///
/// A note's *marked power* is what its dynamic and its instrument ask for, with no accent. It is 1 for
/// `pulse-lead` at full volume.
#[derive(Default)]
pub(super) struct Survey<'a> {
    /// In order of start.
    pub notes: Vec<SoundingNote<'a>>,
    pub energy: f64,
    /// The sum of each note's energy times its marked power.
    pub marked_energy: f64,
    pub max_marked_power: f64,
}

/// A note and its place in time.
struct TimedNote<'a> {
    /// In seconds.
    start: f64,
    length: f64,
    /// The place of its instrument in the table.
    instrument: usize,
    sound: &'a Sound<'a>,
    note: &'a PlayedNote,
}

impl TimedNote<'_> {
    /// Notes with the same key are in unison: their waves are alike, and start in phase.
    fn unison_key(&self) -> (u64, usize, impl Ord + use<>) {
        // The bits of a float that is not negative sort as its value does.
        (
            self.start.to_bits(),
            self.instrument,
            self.note.pitch.fine(),
        )
    }

    /// The level of `dynamic` at the loudest point of the note's swell.
    fn swollen(&self, dynamic: f64) -> f64 {
        let swell = (self.note.automation.as_ref()).and_then(|automation| automation.level.max());
        (dynamic * swell.unwrap_or(1.0)).min(127.0)
    }

    fn level(&self) -> f64 {
        let loudness = self.note.loudness;
        self.swollen(f64::from(loudness.dynamic) + f64::from(loudness.accent))
    }
}

impl<'a> Survey<'a> {
    /// `sounds` is indexed as the arrangement's instruments are.
    pub fn of(arrangement: &'a Arrangement, sounds: &'a [Option<Sound>]) -> Self {
        let mut timed = timed_notes(arrangement, sounds);
        timed.sort_by_key(TimedNote::unison_key);
        let mut survey = Self::default();
        survey.notes.reserve(timed.len());
        for unison in timed.chunk_by(|one, next| one.unison_key() == next.unison_key()) {
            let coherence = coherence(unison);
            unison.iter().for_each(|note| survey.add(note, coherence));
        }
        // Only an instrument's `delay` disturbs the order.
        if !survey.notes.is_sorted_by_key(|note| note.start) {
            (survey.notes).sort_by(|one, other| one.start.total_cmp(&other.start));
        }
        survey
    }

    fn add(&mut self, timed: &TimedNote<'a>, coherence: f64) {
        let TimedNote { sound, note, .. } = *timed;
        let pitch = written_pitch(note);
        let mut sounding = sound.note(timed.start, timed.length, pitch, timed.level());
        sounding.coherence = coherence;
        let energy = coherence * sound.k_weighting * sounding.energy();
        let dynamic = timed.swollen(note.loudness.dynamic.into());
        let marked_power = sound.marked_power * power_of_level(dynamic);
        self.energy += energy;
        self.marked_energy += energy * marked_power;
        self.max_marked_power = self.max_marked_power.max(marked_power);
        self.notes.push(sounding);
    }
}

fn timed_notes<'a>(
    arrangement: &'a Arrangement,
    sounds: &'a [Option<Sound>],
) -> Vec<TimedNote<'a>> {
    let tempo_curve = arrangement.performance.tempo_curve();
    let mut timed = Vec::new();
    for voice in &arrangement.performance.voices {
        timed.reserve(voice.notes.len());
        let mut last_arpeggio = None;
        for note in &voice.notes {
            let Some(id) = arrangement.instrument_id(note) else {
                continue;
            };
            let Some(sound) = &sounds[id.0] else {
                continue;
            };
            // An arpeggio plays a whole chord on one voice, so the chord counts once.
            if sound.is_arpeggio && last_arpeggio.replace(note.start) == Some(note.start) {
                continue;
            }
            let beat = note.start.to_f64();
            let start = tempo_curve.seconds(beat);
            timed.push(TimedNote {
                start,
                length: tempo_curve.seconds(beat + note.length.to_f64()) - start,
                instrument: id.0,
                sound,
                note,
            });
        }
    }
    timed
}

/// The power of notes in unison, over the sum of their powers. Their amplitudes add, so it is 2 for
/// two equal notes.
fn coherence(unison: &[TimedNote]) -> f64 {
    if unison.len() == 1 {
        return 1.0;
    }
    let powers = || unison.iter().map(|note| power_of_level(note.level()));
    let amplitude: f64 = powers().map(f64::sqrt).sum();
    (amplitude * amplitude / powers().sum::<f64>()).max(1.0)
}
