//! Explains the notes that differ in one bar of one voice, as edits.

use std::collections::{BTreeMap, VecDeque};

use fife_abc::{Fraction, Spelling};
use fife_player::Articulation;

use super::change::{ChangeKind, NoteEdit, NoteList, NoteName, Number};
use super::input::{BarRef, DiffInput, NoteKey, nominal_pitch};
use super::matching::Pair;

/// With more edits than this, the bar is reported as a whole. A run of equal edits counts as one.
const MAX_LISTED_EDITS: usize = 3;
const MAX_LISTED_NOTES: usize = 16;
/// Fewer notes that move by one interval are reported one by one.
const MIN_TRANSPOSED_NOTES: usize = 3;
/// A fifth. After a wider leap a reader would guess the wrong octave from the names.
const MAX_IMPLIED_SEMITONES: f64 = 7.0;
/// The unit of `Pitch::fine`.
const FINE_STEPS_PER_SEMITONE: u16 = 256;

/// The notes of one bar and voice that have no counterpart yet, as indices into [`DiffInput::notes`].
#[derive(Clone)]
pub struct UnpairedNotes<'a> {
    old: BarRef<'a>,
    new: BarRef<'a>,
    pub removed: Vec<usize>,
    pub added: Vec<usize>,
}

impl<'a> UnpairedNotes<'a> {
    /// Starts with all the notes that `streams` have in the two bars.
    pub fn new(old: BarRef<'a>, new: BarRef<'a>, streams: Pair) -> Self {
        Self {
            old,
            new,
            removed: old.notes_of(streams.old).collect(),
            added: new.notes_of(streams.new).collect(),
        }
    }

    /// Takes out the old and new notes that have equal keys, and pairs them in playing order.
    pub fn take_pairs<K: Ord>(&mut self, key: impl Fn(NoteKey) -> K) -> Vec<Pair> {
        let mut candidates = BTreeMap::<K, VecDeque<usize>>::new();
        for note in self.removed.drain(..) {
            candidates
                .entry(key(self.old.note_key(note)))
                .or_default()
                .push_back(note);
        }
        let mut pairs = Vec::new();
        self.added.retain(|&new| {
            let partner = candidates
                .get_mut(&key(self.new.note_key(new)))
                .and_then(VecDeque::pop_front);
            pairs.extend(partner.map(|old| Pair { old, new }));
            partner.is_none()
        });
        self.removed.extend(candidates.into_values().flatten());
        self.removed.sort_unstable();
        pairs
    }

    pub fn is_empty(&self) -> bool {
        self.removed.is_empty() && self.added.is_empty()
    }

    /// Describes the notes that are left, by pairing them on ever less evidence.
    pub fn into_change(mut self) -> ChangeKind {
        let old = note_list(self.old.tune, &self.removed);
        let new = note_list(self.new.tune, &self.added);

        let repitched = self.take_pairs(|key| (key.onset, key.length));
        if repitched.len() >= MIN_TRANSPOSED_NOTES && self.is_empty() {
            let semitones = self.interval(repitched[0]);
            if repitched
                .iter()
                .all(|&notes| self.interval(notes) == semitones)
            {
                return ChangeKind::Transposed(Number(semitones));
            }
        }
        let resized = self.take_pairs(|key| (key.onset, key.pitch));
        let moved = self.take_pairs(|key| key.pitch);
        let replaced = self.take_pairs(|key| key.onset);

        // Keyed by the new note's index, which puts the edits in playing order.
        let mut edits = BTreeMap::new();
        for notes in repitched.into_iter().chain(replaced) {
            edits.insert(notes.new, self.pitch_edit(notes));
        }
        for notes in resized {
            edits.insert(notes.new, self.length_edit(notes));
        }
        for notes in moved {
            edits.insert(notes.new, self.onset_edit(notes));
        }
        if let Some(&first) = self.added.first() {
            edits.insert(
                first,
                NoteEdit::Added(note_list(self.new.tune, &self.added)),
            );
        }
        let mut edits: Vec<_> = edits.into_values().collect();
        if !self.removed.is_empty() {
            edits.push(NoteEdit::Removed(note_list(self.old.tune, &self.removed)));
        }

        if edits.chunk_by(PartialEq::eq).count() <= MAX_LISTED_EDITS {
            ChangeKind::NotesEdited(edits)
        } else if old == new {
            ChangeKind::Rhythm
        } else {
            ChangeKind::NotesRewritten { old, new }
        }
    }

    /// In semitones upwards.
    fn interval(&self, notes: Pair) -> f64 {
        self.new.tune.notes[notes.new].nominal_pitch()
            - self.old.tune.notes[notes.old].nominal_pitch()
    }

    fn pitch_edit(&self, notes: Pair) -> NoteEdit {
        let old = note_name(self.old.tune, notes.old);
        let new = note_name(self.new.tune, notes.new);
        let interval = self.interval(notes);
        let is_leap = interval.abs() > MAX_IMPLIED_SEMITONES && !matches!(new, NoteName::Drum(_));
        let semitones = (old == new || is_leap).then_some(Number(interval));
        NoteEdit::Pitch {
            old,
            new,
            semitones,
        }
    }

    /// Blames a staccato sign for the new length if one has come or gone.
    fn length_edit(&self, notes: Pair) -> NoteEdit {
        let note = note_name(self.new.tune, notes.new);
        let old = &self.old.tune.notes[notes.old];
        let new = &self.new.tune.notes[notes.new];
        let [old_sign, new_sign] = [old, new].map(|note| {
            Some(note.stored.articulation)
                .filter(|sign| matches!(sign, Articulation::Staccato | Articulation::Staccatissimo))
        });
        match (old_sign, new_sign) {
            (_, Some(sign)) if old_sign != new_sign => NoteEdit::Shortened(note, sign),
            (Some(sign), None) => NoteEdit::NoLongerShortened(note, sign),
            _ => NoteEdit::Length {
                note,
                old: Number::rounded(old.beats),
                new: Number::rounded(new.beats),
            },
        }
    }

    fn onset_edit(&self, notes: Pair) -> NoteEdit {
        let note = note_name(self.new.tune, notes.new);
        if self.new.note_key(notes.new).onset > self.old.note_key(notes.old).onset {
            NoteEdit::Later(note)
        } else {
            NoteEdit::Earlier(note)
        }
    }
}

fn note_list(tune: &DiffInput, notes: &[usize]) -> NoteList {
    NoteList {
        names: notes
            .iter()
            .take(MAX_LISTED_NOTES)
            .map(|&note| note_name(tune, note))
            .collect(),
        is_truncated: notes.len() > MAX_LISTED_NOTES,
    }
}

fn note_name(tune: &DiffInput, note: usize) -> NoteName {
    let note = &tune.notes[note];
    let is_drum = tune
        .map
        .zip(note.origin)
        .is_some_and(|(map, origin)| map.sounds[origin.sound].program.is_none());
    if is_drum {
        return NoteName::Drum(note.stored.pitch.midi());
    }
    let written = note.origin.and_then(|origin| origin.spelling);
    let Spelling {
        letter, alteration, ..
    } = written.unwrap_or_else(|| {
        let pitch = nominal_pitch(note);
        let mut sounding = Spelling::from_midi(pitch.midi());
        let fine_steps = pitch.fine() % FINE_STEPS_PER_SEMITONE;
        sounding.alteration += Fraction::new(fine_steps.into(), FINE_STEPS_PER_SEMITONE.into());
        sounding
    });
    match (alteration.numer(), alteration.denom()) {
        (accidental @ -2..=2, 1) => NoteName::Pitch(letter, accidental as i8),
        _ => NoteName::Microtone(
            letter,
            Number((100.0 * alteration.to_f64()).round_ties_even()),
        ),
    }
}
