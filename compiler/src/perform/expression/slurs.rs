//! Slurs. A slurred note takes over the sound of the note before it, with no new attack.

use std::collections::BTreeMap;

use fife_abc::Element;

use crate::perform::performance::{Articulation, Quarters};
use crate::perform::voice::{VoiceContext, WorkingNote};
use crate::sort::CompactSort;

/// A slur in one overlay. The order of the fields is the sort order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Slur {
    layer: u16,
    /// The event index of its opening bracket.
    start: usize,
    /// The event index of its last chord.
    last_chord: usize,
}

/// Sets [`WorkingNote::slurred`] on every note under a slur but the last. `notes` are in source
/// order.
pub fn mark(voice: &VoiceContext, notes: &mut [WorkingNote]) {
    let mut slurs = collect_slurs(voice);
    slurs.compact_sort();
    // Skipping the events that an outer slur has covered keeps nested slurs linear in time.
    let mut covered_layer = 0;
    let mut covered_until = 0;
    for slur in slurs {
        let start = if covered_layer == slur.layer {
            slur.start.max(covered_until)
        } else {
            slur.start
        };
        let first = notes.partition_point(|note| note.event < start);
        for note in notes[first..]
            .iter_mut()
            .take_while(|note| note.event < slur.last_chord)
        {
            note.slurred |= voice.events[note.event].layer == slur.layer;
        }
        covered_layer = slur.layer;
        covered_until = start.max(slur.last_chord);
    }
}

/// Pairs the slur brackets of each overlay. A bracket with no partner is ignored.
fn collect_slurs(voice: &VoiceContext) -> Vec<Slur> {
    let mut slurs = Vec::new();
    let mut open_by_layer: BTreeMap<u16, Vec<usize>> = BTreeMap::new();
    let mut last_chord = 0;
    for (index, event) in voice.events.iter().enumerate() {
        let layer = event.layer;
        match event.element {
            Element::Chord(_) => last_chord = index,
            Element::SlurStart => open_by_layer.entry(layer).or_default().push(index),
            Element::SlurEnd => {
                let start = open_by_layer.get_mut(&layer).and_then(Vec::pop);
                slurs.extend(start.map(|start| Slur {
                    layer,
                    start,
                    last_chord,
                }));
            }
            _ => {}
        }
    }
    slurs
}

/// Gives the slur articulations to each slurred note and to the note that starts as it ends.
/// `notes` are in played order. The second note keeps its attack if it repeats the pitch, changes
/// the instrument or has a detached articulation.
pub fn connect(voice: &VoiceContext, notes: &mut [WorkingNote]) {
    // The indices of slurred notes that have no successor yet, by their end time and overlay.
    let mut open: BTreeMap<(Quarters, u16), Vec<usize>> = BTreeMap::new();
    for index in 0..notes.len() {
        let layer = voice.events[notes[index].event].layer;
        let previous = open
            .get_mut(&(notes[index].played.start, layer))
            .and_then(Vec::pop);
        if let Some(previous) = previous {
            let [previous, note] = notes
                .get_disjoint_mut([previous, index])
                .expect("an open slur starts at an earlier note")
                .map(|note| &mut note.played);
            let can_be_slurred = matches!(
                note.articulation,
                Articulation::Regular | Articulation::Legato
            );
            if can_be_slurred
                && previous.pitch != note.pitch
                && previous.instrument == note.instrument
            {
                previous.articulation = match previous.articulation {
                    Articulation::SlurEnd => Articulation::Slur,
                    _ => Articulation::SlurBegin,
                };
                note.articulation = Articulation::SlurEnd;
            }
        }
        if notes[index].slurred {
            open.entry((notes[index].end(), layer))
                .or_default()
                .push(index);
        }
    }
}
