//! Facts about a finished blob, read through the player's own sequencer.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fife_player::format::instrument::{MAX_ARPEGGIO_NOTES, Param};
use fife_player::{Entry, MusicTrack, Ticks};

use crate::tempo_curve::TempoCurve;

/// The most notes that are held at once. Release tails are not counted: they can be stolen unheard.
pub(crate) fn voices_needed(track: &MusicTrack) -> usize {
    let (mut ends, mut most) = (BinaryHeap::new(), 0);
    let (mut chord, mut members) = (None, 0);
    for (start, entry) in track.score() {
        if let Entry::Note(note) = entry {
            let this = Some((start, note.stream, note.instrument));
            members = if std::mem::replace(&mut chord, this) == this {
                members + 1
            } else {
                0
            };
            if members % MAX_ARPEGGIO_NOTES != 0 && track.param(&note, Param::Arpeggio) != 0 {
                continue;
            }
            while ends.peek().is_some_and(|&Reverse(end)| end <= start.0) {
                ends.pop();
            }
            ends.push(Reverse(start.0.saturating_add(note.length.0)));
            most = most.max(ends.len());
        }
    }
    most
}

/// Turns a track's ticks into seconds.
pub(crate) struct TempoMap(TempoCurve);

impl TempoMap {
    pub fn new(track: &MusicTrack) -> Self {
        let mut timeline = TempoCurve::default();
        for (start, entry) in track.score() {
            if let Entry::Tempo(tempo) = entry {
                let ticks = f64::from(tempo.numerator()) * f64::from(track.ticks_per_quarter());
                timeline.set_tempo(start.0.into(), ticks / f64::from(tempo.denominator()));
            }
        }
        Self(timeline)
    }

    pub fn seconds(&self, time: Ticks) -> f64 {
        self.0.seconds(time.0.into())
    }
}
