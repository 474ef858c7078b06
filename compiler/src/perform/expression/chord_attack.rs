//! `%%MIDI chordattack`, which starts the notes of each chord one after another.

use std::collections::BTreeMap;

use fife_abc::{Decoration, Fraction, Letter};

use crate::perform::performance::Quarters;
use crate::perform::voice::{self, VoiceContext, WorkingNote};

/// Delays each note of a chord after the one written before it. They come closer if the last would
/// not fit, and their ends do not move. `notes` are in source order.
pub fn apply(voice: &VoiceContext, notes: &mut [WorkingNote]) {
    let mut states = voice.settings.states();
    if states.all(|(_, settings)| settings.chord_attack == Quarters::ZERO) {
        return;
    }
    // A tie carries its accidental over a bar line, so a tied note is known by its letter and octave.
    let position =
        |note: &WorkingNote| (note.written.spelling.letter, note.written.spelling.octave);
    let mut tied_by_layer: BTreeMap<u16, Vec<(Letter, i8)>> = BTreeMap::new();
    for chord in voice::chords(notes) {
        let event = chord[0].event;
        let tied = chord
            .iter()
            .filter(|note| note.tied)
            .map(position)
            .collect();
        let held = tied_by_layer.insert(voice.events[event].layer, tied);
        let held = held.unwrap_or_default();
        if (voice.decorations(event)).any(|mark| mark == Decoration::Arpeggio) {
            continue;
        }
        let shortest = chord.iter().map(|note| note.played.length).min();
        let max_gap = shortest.unwrap_or_default() / Fraction::from(chord.len() as i64);
        let gap = voice.settings.at_event(event).chord_attack.min(max_gap);
        // A note that continues a tie must start as the tied note ends.
        let struck = (chord.iter_mut()).filter(|note| !held.contains(&position(note)));
        for (note, order) in struck.zip(0..) {
            let delay = gap * Fraction::from(order);
            note.played.start += delay;
            note.played.length -= delay;
        }
    }
}
