//! Joins tied notes, in played order, so that a tie reaches whichever ending comes next.

use std::collections::BTreeMap;

use fife_abc::{Dialect, Limits};

use super::voice::{VoiceContext, WorkingNote};
use super::{Pitch, Quarters};

pub fn join<'a>(staff: &VoiceContext, notes: Vec<WorkingNote<'a>>) -> Vec<WorkingNote<'a>> {
    if staff.sheet.dialect() == Dialect::Lotro {
        return join_by_pitch(notes);
    }
    if notes.iter().all(|note| !note.tied) {
        return notes;
    }
    let most_ties = Limits::default().chord_notes;
    let mut joined: Vec<WorkingNote> = Vec::with_capacity(notes.len());
    // The notes whose ties are open, by the time and the layer where they end.
    let mut open: BTreeMap<(Quarters, u16), Vec<usize>> = BTreeMap::new();
    for note in notes {
        let layer = staff.events[note.event].layer;
        let end = note.tied.then(|| note.end());
        let held = open.get_mut(&(note.played.start, layer)).and_then(|ties| {
            let tie = ties
                .iter()
                .take(most_ties)
                .position(|&held| continues(&joined[held], &note))?;
            Some(ties.swap_remove(tie))
        });
        match held {
            Some(held) => extend(&mut joined[held], &note),
            None => joined.push(note),
        }
        if let Some(end) = end {
            open.entry((end, layer))
                .or_default()
                .push(held.unwrap_or(joined.len() - 1));
        }
    }
    joined
}

/// A note with no accidental of its own takes the one that a tie brings.
fn continues(held: &WorkingNote, next: &WorkingNote) -> bool {
    let place = |note: &WorkingNote| {
        let spelling = note.played.origin.spelling?;
        Some((spelling.letter, spelling.octave, note.written.transposition))
    };
    held.played.pitch == next.played.pitch
        || !next.written.has_accidental && place(next).is_some_and(|it| place(held) == Some(it))
}

fn extend(held: &mut WorkingNote, next: &WorkingNote) {
    held.played.length = next.end() - held.played.start;
    (held.tied, held.slurred) = (next.tied, next.slurred);
}

/// The game's rule: a tie reaches the next note of its pitch, and any other such note cuts it off.
fn join_by_pitch(notes: Vec<WorkingNote>) -> Vec<WorkingNote> {
    let mut joined: Vec<WorkingNote> = Vec::with_capacity(notes.len());
    let mut latest: BTreeMap<Pitch, usize> = BTreeMap::new();
    for note in notes {
        match latest
            .get(&note.played.pitch)
            .map(|&index| &mut joined[index])
        {
            Some(earlier) if earlier.tied => {
                extend(earlier, &note);
                continue;
            }
            Some(earlier)
                if earlier.played.start < note.played.start
                    && note.played.start < earlier.end() =>
            {
                earlier.played.length = note.played.start - earlier.played.start;
            }
            _ => {}
        }
        latest.insert(note.played.pitch, joined.len());
        joined.push(note);
    }
    joined
}
