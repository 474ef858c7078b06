//! Facts about a finished blob, read through the player's own sequencer.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fife_player::format::instrument::{MAX_ARPEGGIO_NOTES, Param};
use fife_player::{Entry, MusicTrack, Ticks};

use crate::tempo_curve::TempoCurve;

/// The most voices that hold a note at once. Release tails are not counted, because the player can
/// steal their voices with little audible effect.
pub(crate) fn voices_needed(track: &MusicTrack) -> usize {
    // The end ticks of the held notes, earliest first.
    let mut ends = BinaryHeap::new();
    let mut max_held = 0;
    let mut chord = None;
    let mut index_in_chord = 0;
    for (start, entry) in track.score() {
        if let Entry::Note(note) = entry {
            let note_chord = Some((start, note.stream, note.instrument));
            index_in_chord = if std::mem::replace(&mut chord, note_chord) == note_chord {
                index_in_chord + 1
            } else {
                0
            };
            // An arpeggio plays several notes of a chord on one voice.
            if index_in_chord % MAX_ARPEGGIO_NOTES != 0 && track.param(&note, Param::Arpeggio) != 0
            {
                continue;
            }
            while ends.peek().is_some_and(|&Reverse(end)| end <= start.0) {
                ends.pop();
            }
            ends.push(Reverse(start.0.saturating_add(note.length.0)));
            max_held = max_held.max(ends.len());
        }
    }
    max_held
}

/// Turns a track's ticks into seconds.
pub(crate) struct TempoMap(TempoCurve);

impl TempoMap {
    pub fn new(track: &MusicTrack) -> Self {
        let mut curve = TempoCurve::default();
        for (start, entry) in track.score() {
            if let Entry::Tempo(tempo) = entry {
                let ticks = f64::from(tempo.numerator()) * f64::from(track.ticks_per_quarter());
                curve.set_tempo(start.0.into(), ticks / f64::from(tempo.denominator()));
            }
        }
        Self(curve)
    }

    pub fn seconds(&self, time: Ticks) -> f64 {
        self.0.seconds(time.0.into())
    }
}

/// Converts a time or a length from `track`'s ticks to quarter notes.
pub(crate) fn quarters(track: &MusicTrack, ticks: Ticks) -> f64 {
    f64::from(ticks.0) / f64::from(track.ticks_per_quarter())
}
