//! The sustain pedal and the sostenuto pedal.

use std::collections::BTreeMap;

use fife_abc::{Decoration, Element};

use crate::perform::performance::{Articulation, Pitch, Quarters};
use crate::perform::voice::{VoiceContext, WorkingNote};
use crate::sort::CompactSort;

/// `Up` sorts first, so that a lift and a press at the same time leave the pedal down.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Pedal {
    Up,
    Down,
}

/// Lengthens each note that a pedal holds. It then lasts until the pedal lifts, or until the same
/// pitch is played again. This may reorder `notes`.
///
/// The sustain pedal holds every note that ends while it is down. The sostenuto pedal holds only
/// those that sound as it goes down.
pub fn apply(voice: &VoiceContext, notes: &mut [WorkingNote]) {
    let sostenuto = collect_marks(voice, Decoration::SostenutoDown, Decoration::SostenutoUp);
    let sustain = collect_marks(voice, Decoration::PedalDown, Decoration::PedalUp);
    if sostenuto.is_empty() && sustain.is_empty() {
        return;
    }
    notes.compact_sort_by_key(|note| note.played.start);
    if !sostenuto.is_empty() {
        let struck_at = strike_times(notes);
        hold(voice, &sostenuto, notes, |index, pressed_at| {
            struck_at[index] <= pressed_at
        });
    }
    hold(voice, &sustain, notes, |_, _| true);
}

/// The movements of one pedal, in time order.
fn collect_marks(voice: &VoiceContext, down: Decoration, up: Decoration) -> Vec<(Quarters, Pedal)> {
    let mut marks: Vec<_> = (voice.events.iter())
        .filter_map(|event| match event.element {
            Element::Decoration(mark) if mark == up => Some((event.at, Pedal::Up)),
            Element::Decoration(mark) if mark == down => Some((event.at, Pedal::Down)),
            _ => None,
        })
        .collect();
    marks.compact_sort();
    marks
}

/// When each of `notes` is struck: at its start, or at that of the first note that is tied to it.
fn strike_times(notes: &[WorkingNote]) -> Vec<Quarters> {
    let mut open_ties = BTreeMap::new();
    let times = notes.iter().map(|note| {
        let start = note.played.start;
        let struck_at = open_ties
            .remove(&(start, note.played.pitch))
            .unwrap_or(start);
        if note.tied {
            open_ties.insert((note.end(), note.played.pitch), struck_at);
        }
        struck_at
    });
    times.collect()
}

/// Lengthens the `notes` that end while the pedal of `marks` is down, if `catches` accepts their
/// index and the time of the press. `notes` are sorted by start.
fn hold(
    voice: &VoiceContext,
    marks: &[(Quarters, Pedal)],
    notes: &mut [WorkingNote],
    catches: impl Fn(usize, Quarters) -> bool,
) {
    // The notes are visited backwards, so this holds the start of the next note of each pitch.
    let mut next_starts: BTreeMap<Pitch, Quarters> = BTreeMap::new();
    for (index, note) in notes.iter_mut().enumerate().rev() {
        let next_start = next_starts.insert(note.played.pitch, note.played.start);
        let (earlier, later) = marks.split_at(marks.partition_point(|&(at, _)| at < note.end()));
        let Some(&(pressed_at, Pedal::Down)) = earlier.last() else {
            continue;
        };
        if note.tied || !catches(index, pressed_at) {
            continue;
        }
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
