//! Joins tied notes. This runs in played order, so that a tie reaches whichever ending comes next.

use std::collections::BTreeMap;

use fife_abc::{Dialect, Limits};

use super::performance::{Pitch, Quarters};
use super::voice::{PitchSign, VoiceContext, WorkingNote};

/// Merges each chain of tied notes into one note. `notes` are sorted by start. A tie is ignored
/// unless a matching note in the same overlay starts just as the tied note ends.
pub fn join<'a>(voice: &VoiceContext, notes: Vec<WorkingNote<'a>>) -> Vec<WorkingNote<'a>> {
    if voice.sheet.dialect() == Dialect::Lotro {
        return join_lotro(notes);
    }
    if notes.iter().all(|note| !note.tied) {
        return notes;
    }
    // A chord cannot open more ties than this, and the bound keeps the search linear.
    let max_open_ties = Limits::default().chord_notes;
    let mut joined: Vec<WorkingNote> = Vec::with_capacity(notes.len());
    // The indices in `joined` of notes with an open tie, by their end time and overlay.
    let mut open: BTreeMap<(Quarters, u16), Vec<usize>> = BTreeMap::new();
    for note in notes {
        let layer = voice.events[note.event].layer;
        let tie_end = note.tied.then(|| note.end());
        let held = open.get_mut(&(note.played.start, layer)).and_then(|ties| {
            let position = ties
                .iter()
                .take(max_open_ties)
                .position(|&held| is_continued_by(&joined[held], &note))?;
            Some(ties.swap_remove(position))
        });
        match held {
            Some(held) => extend(&mut joined[held], &note),
            None => joined.push(note),
        }
        if let Some(end) = tie_end {
            open.entry((end, layer))
                .or_default()
                .push(held.unwrap_or(joined.len() - 1));
        }
    }
    joined
}

/// Whether a tie from `held` can end on `next`. A tie carries its accidental over a bar line, so a
/// note with no accidental of its own only needs the same letter and octave.
fn is_continued_by(held: &WorkingNote, next: &WorkingNote) -> bool {
    let staff_position = |note: &WorkingNote| {
        let spelling = note.played.origin.spelling?;
        Some((spelling.letter, spelling.octave, note.written.transposition))
    };
    held.played.pitch == next.played.pitch
        || !next.written.has_accidental
            && staff_position(next).is_some_and(|position| staff_position(held) == Some(position))
}

/// Lengthens `held` to the end of `next`, and takes over any tie or slur that leads on from there.
fn extend(held: &mut WorkingNote, next: &WorkingNote) {
    held.played.length = next.end() - held.played.start;
    held.tied = next.tied;
    held.slurred = next.slurred;
    let after = next.played.start - held.played.start;
    let signs = next.pitch_signs.iter();
    (held.pitch_signs).extend(signs.map(|&sign| PitchSign { after, ..sign }));
}

/// Joins ties as the game LOTRO does. A tie reaches the next note of the same pitch, whenever that
/// starts. A note without a tie is cut off by the next note of the same pitch.
fn join_lotro(notes: Vec<WorkingNote>) -> Vec<WorkingNote> {
    let mut joined: Vec<WorkingNote> = Vec::with_capacity(notes.len());
    // The index in `joined` of the latest note of each pitch.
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
