//! Works out the order in which the notes of each arpeggio enter.

use std::collections::HashMap;

use fife_abc::{ArpeggioPlace, Fraction, Note};

use super::ir::{ArpeggioLine, Chord, Part};
use crate::sort::CompactSort;

/// Gives every note under an arpeggio sign its place. The times of `part` count from the start of
/// the score.
///
/// Chords that start together and share a line are one arpeggio. A note that a tie leads into is
/// sounding already, so it takes no turn.
pub fn order_notes(part: &mut Part) {
    let mut arpeggios: HashMap<(Fraction, ArpeggioLine), Vec<&Chord>> = HashMap::new();
    for chord in &part.chords {
        if let Some(arpeggio) = chord.arpeggio {
            let key = (chord.start(), arpeggio.line);
            arpeggios.entry(key).or_default().push(chord);
        }
    }
    for chords in arpeggios.into_values() {
        let mut held: Vec<&Note> = Vec::new();
        let mut struck: Vec<&Note> = Vec::new();
        for chord in &chords {
            let mut tie_stops = chord.tie_stop_pitches.clone();
            tie_stops.compact_sort();
            for note in &chord.notes {
                match tie_stops.binary_search(&note.pitch()) {
                    Ok(_) => held.push(note),
                    Err(_) => struck.push(note),
                }
            }
        }
        struck.compact_sort_by_key(|note| note.pitch());
        let mut signs = chords.iter().filter_map(|chord| chord.arpeggio);
        if signs.any(|sign| sign.is_downward) {
            struck.reverse();
        }
        let count = struck.len();
        let shortest = (struck.iter().map(|note| note.length).min()).unwrap_or_default();
        let places = (struck.into_iter().enumerate()).chain(held.into_iter().map(|note| (0, note)));
        for (index, note) in places {
            let playback = part.playbacks.entry(note.span).or_default();
            playback.arpeggio = Some(ArpeggioPlace::new(index, count, shortest));
        }
    }
}
