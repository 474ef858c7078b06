//! Joins tied notes, in played order, so that a tie reaches whichever ending comes next.

use super::Beats;
use super::line::{Line, LineNote};
use fife_abc::Limits;
use std::collections::BTreeMap;

pub fn join(line: &mut Line) {
    let most_ties = Limits::default().chord_notes;
    let mut joined: Vec<LineNote> = Vec::with_capacity(line.notes.len());
    // The notes whose ties are open, by the time and the layer where they end.
    let mut open: BTreeMap<(Beats, u16), Vec<usize>> = BTreeMap::new();
    for note in line.notes.drain(..) {
        let (start, length, tied) = (note.played.start, note.played.length, note.written.tied);
        let layer = line.events[note.event].layer;
        let held = open.get_mut(&(start, layer)).and_then(|ties| {
            let tie = ties
                .iter()
                .take(most_ties)
                .position(|&held| continues(&joined[held], &note))?;
            Some(ties.swap_remove(tie))
        });
        match held {
            Some(held) => joined[held].played.length += length,
            None => joined.push(note),
        }
        if tied {
            open.entry((start + length, layer))
                .or_default()
                .push(held.unwrap_or(joined.len() - 1));
        }
    }
    line.notes = joined;
}

/// A note with no accidental of its own takes the one that a tie brings.
fn continues(held: &LineNote, next: &LineNote) -> bool {
    let place = |note: &LineNote| {
        (
            note.written.spelling.letter,
            note.written.spelling.octave,
            note.written.transposition,
        )
    };
    held.played.pitch == next.played.pitch
        || !next.written.has_accidental && place(held) == place(next)
}
