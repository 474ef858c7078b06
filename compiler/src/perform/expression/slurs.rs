//! Slurs: a slurred note takes over from the one before, and is not struck again.

use std::collections::BTreeMap;

use fife_abc::Element;

use crate::perform::voice::{VoiceContext, WorkingNote};
use crate::perform::{Articulation, Quarters};

/// Marks the notes that a slur leads on from, in written order.
pub fn mark(staff: &VoiceContext, notes: &mut [WorkingNote]) {
    // For each layer, the chord at which each open slur starts. One that never ends is dropped.
    let mut open: BTreeMap<u16, Vec<usize>> = BTreeMap::new();
    let (mut last_chord, mut spans) = (0, Vec::new());
    for (index, event) in staff.events.iter().enumerate() {
        match event.element {
            Element::Chord(_) => last_chord = index,
            Element::SlurStart => open.entry(event.layer).or_default().push(index),
            Element::SlurEnd => {
                let start = open.get_mut(&event.layer).and_then(Vec::pop);
                spans.extend(start.map(|start| (event.layer, start, last_chord)));
            }
            _ => {}
        }
    }
    // Outer slurs first, so that those inside them cost nothing more.
    spans.sort_unstable();
    let mut done = (0, 0);
    for (layer, start, end) in spans {
        let start = if done.0 == layer {
            start.max(done.1)
        } else {
            start
        };
        let under = notes.partition_point(|note| note.event < start);
        for note in notes[under..]
            .iter_mut()
            .take_while(|note| note.event < end)
        {
            note.slurred |= staff.events[note.event].layer == layer;
        }
        done = (layer, start.max(end));
    }
}

/// Gives slurred notes their articulations, in played order. A repeated pitch is struck again.
pub fn connect(staff: &VoiceContext, notes: &mut [WorkingNote]) {
    let mut waiting: BTreeMap<(Quarters, u16), Vec<usize>> = BTreeMap::new();
    for index in 0..notes.len() {
        let layer = staff.events[notes[index].event].layer;
        let before = waiting
            .get_mut(&(notes[index].played.start, layer))
            .and_then(Vec::pop);
        if let Some(before) = before {
            let [before, note] = notes
                .get_disjoint_mut([before, index])
                .expect("two notes")
                .map(|note| &mut note.played);
            let takes_over = matches!(
                note.articulation,
                Articulation::Regular | Articulation::Legato
            );
            if takes_over && before.pitch != note.pitch && before.sound == note.sound {
                before.articulation = match before.articulation {
                    Articulation::SlurEnd => Articulation::Slur,
                    _ => Articulation::SlurBegin,
                };
                note.articulation = Articulation::SlurEnd;
            }
        }
        if notes[index].slurred {
            waiting
                .entry((notes[index].end(), layer))
                .or_default()
                .push(index);
        }
    }
}
