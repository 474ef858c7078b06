//! Lists the notes of a finished arrangement with how much a listener would miss each.
//!
//! The order is the one that `polyphony` thins by: roles for notation, and `salience` for MIDI.

use std::ops::Range;

use super::arrangement::Arrangement;
use super::polyphony;
use super::salience::{self, Rank};
use crate::perform::Timing;

/// A note, or an arpeggiated chord: what one synth voice plays. Times are in seconds.
pub(crate) struct RankedNote {
    /// An index into the performance's voices.
    pub voice: usize,
    /// Indexes into that voice's notes.
    pub notes: Range<usize>,
    pub start: f64,
    /// The end of the part that a listener follows. After it the note is released, has faded, or
    /// rings on under the next note of its line.
    pub body_end: f64,
    /// Its greatest level, against that of velocity 127.
    pub level_db: f64,
    /// Of the notes that sound together, the one with the lowest rank is the most important.
    pub rank: usize,
    pub is_melody: bool,
}

/// Every note of `arrangement`, in order of voice and then of start.
pub(crate) fn ranked_notes(arrangement: &Arrangement) -> Vec<RankedNote> {
    let ranking = salience::rank(arrangement);
    let unranked = ranking.events.iter().map(|event| RankedNote {
        voice: event.voice,
        notes: event.notes.clone(),
        start: event.start,
        body_end: event.body_end,
        level_db: event.level_db,
        rank: usize::MAX,
        is_melody: false,
    });
    let mut notes: Vec<_> = unranked.collect();
    match arrangement.performance.timing {
        Timing::Recorded => {
            for (rank, phrase) in ranking.phrases.iter().enumerate() {
                for &event in &phrase.events {
                    notes[event].rank = rank;
                    notes[event].is_melody = phrase.rank == Rank::Melody;
                }
            }
        }
        Timing::Written => {
            let voices = arrangement.performance.voices.len();
            for (note, priority) in notes.iter_mut().zip(polyphony::priorities(arrangement)) {
                note.rank = priority as usize * voices + note.voice;
                note.is_melody = priority == polyphony::NotePriority::Melody;
            }
        }
    }
    notes
}
