//! Collects the notes of an arrangement, and sums their energy.

use foldhash::HashMap;

use super::note::NoteModel;
use super::sound::{Sound, power_of_level, written_pitch};
use crate::arrange::arrangement::Arrangement;
use crate::perform::PlayedNote;

/// Lengths are rounded to this many steps a second, so that equally long notes compare equal.
const LENGTH_STEPS_PER_SECOND: f64 = 1e9;

/// The notes of a tune, and sums over them. Energies are K-weighted.
///
/// A note's *marked power* is what its dynamic and its instrument ask for, with no accent. It is 1 for
/// `pulse-lead` at full volume.
#[derive(Default)]
pub(super) struct Survey<'a> {
    /// In order of start.
    pub notes: Vec<SoundingNote>,
    kinds: Vec<NoteKind<'a>>,
    pub energy: f64,
    /// The sum of each note's energy times its marked power.
    pub marked_energy: f64,
    pub max_marked_power: f64,
}

/// One note of the tune.
#[derive(Clone, Copy)]
pub(super) struct SoundingNote {
    /// When its attack starts, in seconds.
    pub start: f64,
    /// The factor on its power, if it sounds in unison with other notes.
    pub coherence: f64,
    /// Its instrument and pitch. Notes that share these and their start are in unison: their waves
    /// are alike, and start in phase.
    unison_key: u32,
    /// An index into [`Survey::kinds`].
    kind: u32,
}

/// What all notes with one instrument, pitch, length and loudness share. A tune has far fewer kinds
/// than notes, so each is worked out once.
struct NoteKind<'a> {
    model: NoteModel<'a>,
    /// The power of its level, with its accent.
    level_power: f64,
    energy: f64,
    marked_power: f64,
}

impl<'a> NoteKind<'a> {
    /// `swell` is the factor on the note's level at its loudest point.
    fn new(sound: &'a Sound, note: &PlayedNote, seconds: f64, swell: f32) -> Self {
        let swollen = |level: f64| (level * f64::from(swell)).min(127.0);
        let dynamic = f64::from(note.loudness.dynamic);
        let level = swollen(dynamic + f64::from(note.loudness.accent));
        let model = sound.note(seconds, written_pitch(note), level);
        Self {
            model,
            level_power: power_of_level(level),
            energy: sound.k_weighting * model.energy(),
            marked_power: sound.marked_power * power_of_level(swollen(dynamic)),
        }
    }
}

impl<'a> Survey<'a> {
    /// `sounds` is indexed as the arrangement's instruments are.
    pub fn of(arrangement: &'a Arrangement, sounds: &'a [Option<Sound>]) -> Self {
        let mut survey = Self::default();
        survey.collect_notes(arrangement, sounds);
        // The bits of a float that is not negative sort as its value does.
        survey.notes.sort_by_key(|note| note.start.to_bits());
        for together in (survey.notes).chunk_by_mut(|one, next| one.start == next.start) {
            set_coherence(together, &survey.kinds);
        }
        for note in &survey.notes {
            let kind = &survey.kinds[note.kind as usize];
            let energy = note.coherence * kind.energy;
            survey.energy += energy;
            survey.marked_energy += energy * kind.marked_power;
        }
        let marked_powers = survey.kinds.iter().map(|kind| kind.marked_power);
        survey.max_marked_power = marked_powers.fold(0.0, f64::max);
        survey
    }

    pub fn model(&self, note: &SoundingNote) -> &NoteModel<'a> {
        &self.kinds[note.kind as usize].model
    }

    fn collect_notes(&mut self, arrangement: &'a Arrangement, sounds: &'a [Option<Sound>]) {
        let performance = &arrangement.performance;
        let tempo_curve = performance.tempo_curve();
        let note_count = performance.voices.iter().map(|voice| voice.notes.len());
        self.notes.reserve(note_count.sum());
        let mut known_kinds = HashMap::with_capacity_and_hasher(100, Default::default());
        // The last kind on each key. An accompaniment mostly repeats it, and so needs no hashing.
        const KEYS: usize = 128;
        let mut recent_kinds = [(u128::MAX, 0); KEYS];
        let chords = (performance.voices.iter())
            .flat_map(|voice| (voice.notes).chunk_by(|one, next| one.start == next.start));
        for chord in chords {
            let beat = chord[0].start.to_f64();
            let start = tempo_curve.seconds(beat);
            let steps_of = |note: &PlayedNote| {
                let seconds = tempo_curve.seconds(beat + note.length.to_f64()) - start;
                (seconds * LENGTH_STEPS_PER_SECOND + 0.5) as i64
            };
            let first_steps = steps_of(&chord[0]);
            let mut has_arpeggio = false;
            for note in chord {
                let Some(id) = arrangement.instrument_id(note) else {
                    continue;
                };
                let Some(sound) = &sounds[id.0] else {
                    continue;
                };
                // An arpeggio plays a whole chord on one voice, so the chord counts once.
                if sound.is_arpeggio && std::mem::replace(&mut has_arpeggio, true) {
                    continue;
                }
                let steps = if note.length == chord[0].length {
                    first_steps
                } else {
                    steps_of(note)
                };
                let swell = (note.automation.as_ref()).and_then(|curves| curves.level.max());
                let swell = swell.unwrap_or(1.0) as f32;
                let unison_key = (id.0 as u32) << 16 | u32::from(note.pitch.fine());
                let loudness = [note.loudness.dynamic, note.loudness.accent as u8];
                // One integer is quicker to hash and to compare than a tuple. 48 bits hold 78 hours.
                let key = (steps as u128) << 80
                    | u128::from(u16::from_le_bytes(loudness)) << 64
                    | u128::from(u64::from(unison_key) << 32 | u64::from(swell.to_bits()));
                let (recent_key, kind) = &mut recent_kinds[usize::from(note.pitch.midi()) % KEYS];
                if *recent_key != key {
                    *recent_key = key;
                    *kind = *known_kinds.entry(key).or_insert_with(|| {
                        let seconds = steps as f64 / LENGTH_STEPS_PER_SECOND;
                        self.kinds.push(NoteKind::new(sound, note, seconds, swell));
                        self.kinds.len() as u32 - 1
                    });
                }
                let kind = *kind;
                self.notes.push(SoundingNote {
                    start: start + self.kinds[kind as usize].model.delay(),
                    coherence: 1.0,
                    unison_key,
                    kind,
                });
            }
        }
    }
}

/// Finds the unisons among notes that start `together`. Their coherence is their power over the sum of
/// their powers. Their amplitudes add, so it is 2 for two equal notes.
fn set_coherence(together: &mut [SoundingNote], kinds: &[NoteKind]) {
    if together.is_sorted_by(|one, next| one.unison_key < next.unison_key) {
        return;
    }
    together.sort_by_key(|note| note.unison_key);
    let unisons = together.chunk_by_mut(|one, next| one.unison_key == next.unison_key);
    for unison in unisons.filter(|unison| unison.len() > 1) {
        let powers = (unison.iter()).map(|note| kinds[note.kind as usize].level_power);
        let amplitude: f64 = powers.clone().map(f64::sqrt).sum();
        let coherence = (amplitude * amplitude / powers.sum::<f64>()).max(1.0);
        (unison.iter_mut()).for_each(|note| note.coherence = coherence);
    }
}
