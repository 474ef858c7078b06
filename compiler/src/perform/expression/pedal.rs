//! The sustain pedal.

use std::collections::BTreeMap;

use fife_abc::{Decoration, Element};

use crate::perform::performance::{Articulation, Pitch, Quarters};
use crate::perform::voice::{VoiceContext, WorkingNote};

/// `Up` sorts first, so that a lift and a press at the same time leave the pedal down.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Pedal {
    Up,
    Down,
}

/// Lengthens each note that ends while the pedal is down. It then lasts until the pedal lifts, or
/// until the same pitch is played again. This may reorder `notes`.
pub fn apply(voice: &VoiceContext, notes: &mut [WorkingNote]) {
    let mut marks: Vec<_> = (voice.events.iter())
        .filter_map(|event| match event.element {
            Element::Decoration(Decoration::PedalUp) => Some((event.at, Pedal::Up)),
            Element::Decoration(Decoration::PedalDown) => Some((event.at, Pedal::Down)),
            _ => None,
        })
        .collect();
    if marks.is_empty() {
        return;
    }
    marks.sort_unstable();
    notes.sort_by_key(|note| note.played.start);
    // The notes are visited backwards, so this holds the start of the next note of each pitch.
    let mut next_starts: BTreeMap<Pitch, Quarters> = BTreeMap::new();
    for note in notes.iter_mut().rev() {
        let next_start = next_starts.insert(note.played.pitch, note.played.start);
        let (earlier, later) = marks.split_at(marks.partition_point(|&(at, _)| at < note.end()));
        let Some(&(pressed_at, Pedal::Down)) = earlier.last().filter(|_| !note.tied) else {
            continue;
        };
        // Any later mark releases the note, since pressing the pedal again means lifting it first.
        // With no later mark, the pedal lifts at the end of the bar in which it was pressed.
        let bar_end = || Some(voice.bar_segment_at(pressed_at)?.range.end);
        let lifted_at = later
            .first()
            .map(|&(at, _)| at)
            .or_else(bar_end)
            .unwrap_or_default();
        let end = next_start.map_or(lifted_at, |next_start| next_start.min(lifted_at));
        if end > note.end() {
            note.played.length = end - note.played.start;
            note.played.articulation = Articulation::Regular;
            note.slurred = false;
        }
    }
}
