//! The sustain pedal.

use std::collections::BTreeMap;

use fife_abc::{Decoration, Element};

use crate::perform::voice::{VoiceContext, WorkingNote};
use crate::perform::{Articulation, Quarters};

/// Holds each note that ends under the pedal until it lifts, or until its string is struck again.
pub fn apply(staff: &VoiceContext, notes: &mut [WorkingNote]) {
    let mut marks: Vec<_> = (staff.events.iter())
        .filter_map(|event| match event.element {
            Element::Decoration(Decoration::PedalUp) => Some((event.at, false)),
            Element::Decoration(Decoration::PedalDown) => Some((event.at, true)),
            _ => None,
        })
        .collect();
    if marks.is_empty() {
        return;
    }
    marks.sort_unstable();
    notes.sort_by_key(|note| note.played.start);
    let mut struck_again: BTreeMap<_, Quarters> = BTreeMap::new();
    for note in notes.iter_mut().rev() {
        let again = struck_again.insert(note.played.pitch, note.played.start);
        let next = marks.partition_point(|&(at, _)| at < note.end());
        if note.tied || next == 0 || !marks[next - 1].1 {
            continue;
        }
        // Pressing it again changes it. One that is never lifted lasts the bar.
        let bar_end = || staff.piece(marks[next - 1].0).map(|piece| piece.place.to);
        let lift = marks
            .get(next)
            .map(|&(at, _)| at)
            .or_else(bar_end)
            .unwrap_or_default();
        let end = again.map_or(lift, |again| again.min(lift));
        if end > note.end() {
            note.played.length = end - note.played.start;
            (note.played.articulation, note.slurred) = (Articulation::Regular, false);
        }
    }
}
