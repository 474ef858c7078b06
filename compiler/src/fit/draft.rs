//! Applies the edits to the arrangement, and encodes the result.

use std::collections::{BTreeMap, BTreeSet};

use fife_abc::Diagnostic;

use super::edit::{Edit, Loss, Variant};
use super::notes::Notes;
use crate::arrange::{self, Arrangement, Assignment, InstrumentEntry, InstrumentId};
use crate::blob::Blob;
use crate::perform::{InstrumentRefId, Quarters};

/// The tune with a set of edits made.
pub(super) struct Draft {
    pub arrangement: Arrangement,
    pub blob: Blob,
    /// For each stream, its voice in the original. A voice that loses every note has no stream.
    pub voices: Vec<usize>,
}

impl Draft {
    /// `edits` has one entry for each of `notes`. Fails if the format cannot hold the result.
    pub fn new(notes: &Notes, edits: &[Edit]) -> Result<Self, Diagnostic> {
        let kept = || (0..notes.len()).filter(|&index| edits[index].loss != Loss::Dropped);
        let mut keys: BTreeMap<_, BTreeSet<u8>> = BTreeMap::new();
        for index in kept() {
            for played in notes.played(index) {
                let sound = (edits[index].variant, played.instrument);
                keys.entry(sound).or_default().insert(played.pitch.midi());
            }
        }
        let mut arrangement = Arrangement {
            instruments: Vec::new(),
            assignments: Vec::new(),
            ..notes.arrangement.clone()
        };
        let ids: BTreeMap<_, _> = (keys.into_iter())
            .map(|((variant, old), keys)| {
                let new = assign(&mut arrangement, notes, old, variant, &keys);
                ((variant, old), new)
            })
            .collect();

        let voices = &mut arrangement.performance.voices;
        for (index, edit) in edits.iter().enumerate() {
            let note = &notes[index];
            for played in &mut voices[note.voice].notes[note.notes.clone()] {
                if edit.loss == Loss::Dropped {
                    played.length = Quarters::ZERO;
                } else {
                    played.instrument = ids[&(edit.variant, played.instrument)];
                    played.shorten(edit.length.unwrap_or(played.length));
                }
            }
        }
        for voice in voices.iter_mut() {
            voice.notes.retain(|note| note.length > Quarters::ZERO);
        }
        let streams = (0..voices.len()).filter(|&voice| !voices[voice].notes.is_empty());
        let streams = streams.collect();
        voices.retain(|voice| !voice.notes.is_empty());
        arrange::remove_unplayable_slurs(&mut arrangement);
        Ok(Self {
            blob: Blob::encode(&arrangement)?,
            arrangement,
            voices: streams,
        })
    }
}

/// Adds to `draft` a variant of one of the original's assignments, which plays `keys`.
fn assign(
    draft: &mut Arrangement,
    notes: &Notes,
    original: InstrumentRefId,
    variant: Variant,
    keys: &BTreeSet<u8>,
) -> InstrumentRefId {
    let assignment = &notes.arrangement.assignments[original.0];
    let form = |id| InstrumentEntry::Instrument(notes.sounds.instrument(id, variant));
    let entry = match &notes.arrangement.instruments[assignment.instrument.0] {
        InstrumentEntry::Instrument(_) => form(assignment.instrument),
        InstrumentEntry::Kit(drums) => {
            let played = drums.iter().filter(|(key, _)| keys.contains(key));
            let drums = played.map(|(&key, &id)| (key, intern(draft, form(id))));
            InstrumentEntry::Kit(drums.collect())
        }
    };
    let instrument = intern(draft, entry);
    draft.assignments.push(Assignment {
        instrument,
        ..assignment.clone()
    });
    InstrumentRefId(draft.assignments.len() - 1)
}

/// Adds `entry` to the table unless an equal one is there, and returns its index.
fn intern(draft: &mut Arrangement, entry: InstrumentEntry) -> InstrumentId {
    let known = draft.instruments.iter().position(|other| *other == entry);
    InstrumentId(known.unwrap_or_else(|| {
        draft.instruments.push(entry);
        draft.instruments.len() - 1
    }))
}
