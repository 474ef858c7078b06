//! Gives the phrases of each passage their roles.
//!
//! The best phrase for a role takes it for as long as it lasts. Another can take the role for the
//! rest of the passage, so the melody may change voices anywhere.

use std::ops::Range;

use super::event::{Event, Line};
use super::phrase::{Phrase, Rank, Scores};
use crate::sort::CompactSort;

/// A line whose mean key is not below this (middle C) is no bass.
const BASS_BELOW_KEY: f64 = 60.0;
/// How many lines at a time rank as `Harmony`: enough for a triad.
const HARMONY_LINES: f64 = 3.0;
/// How many drums at a time rank as `Timekeeping`: one throughout, and one now and then.
const TIMEKEEPING_LINES: f64 = 1.3;

/// Picks the bass and the melody from the `Filler`. `phrases` must be in order of passage.
pub(super) fn assign(phrases: &mut [Phrase], events: &[Event], passages: &[Range<f64>]) {
    let mut bass = Role::new(Rank::Bass, |scores| scores.bass);
    let mut melody = Role::new(Rank::Melody, |scores| scores.melody);
    for phrases in phrases.chunk_by_mut(|one, next| one.passage == next.passage) {
        let passage = &passages[phrases[0].passage];
        let low = phrases.iter_mut().filter(|phrase| {
            matches!(phrase.line, Line::Top | Line::Bottom)
                && phrase.mean(events, |event| event.key.into()) < BASS_BELOW_KEY
        });
        bass.fill(low, events, passage);
        let tops = phrases.iter_mut().filter(|phrase| phrase.line == Line::Top);
        melody.fill(tops, events, passage);
    }
}

/// A role that one phrase has at a time.
struct Role {
    rank: Rank,
    score: fn(&Scores) -> f64,
    /// When the last phrase that has the role ends. A long note carries it into the next passage.
    taken_until: f64,
}

impl Role {
    fn new(rank: Rank, score: fn(&Scores) -> f64) -> Self {
        Self {
            rank,
            score,
            taken_until: 0.0,
        }
    }

    /// Gives the role to each candidate, best first, if it is free for two thirds of that phrase.
    fn fill<'p>(
        &mut self,
        candidates: impl Iterator<Item = &'p mut Phrase>,
        events: &[Event],
        passage: &Range<f64>,
    ) {
        let mut candidates: Vec<_> = candidates
            .filter(|phrase| phrase.rank == Rank::Filler)
            .collect();
        candidates.compact_sort_by(|one, other| {
            (self.score)(&other.scores).total_cmp(&(self.score)(&one.scores))
        });
        let mut taken = cells(passage.start..self.taken_until, passage);
        for phrase in candidates {
            let span = phrase.span(events);
            let wanted = cells(span.clone(), passage);
            if 3 * (wanted & taken).count_ones() <= wanted.count_ones() {
                taken |= wanted;
                self.taken_until = self.taken_until.max(span.end);
                phrase.rank = self.rank;
            }
        }
    }
}

/// Divides `passage` into 64 cells, and returns a bit for each that `span` touches.
fn cells(span: Range<f64>, passage: &Range<f64>) -> u64 {
    let cell = |time: f64| 64.0 * (time - passage.start) / (passage.end - passage.start);
    let bits_from = |cell: f64| u64::MAX.checked_shl(cell as u32).unwrap_or(0);
    bits_from(cell(span.start).floor()) & !bits_from(cell(span.end).ceil())
}

/// Promotes the most prominent `Filler` of each passage to `Harmony`, and `Percussion` to
/// `Timekeeping`. So the hi-hat outlasts a thick chord, but not a triad. `phrases` must be in order
/// of importance.
pub(super) fn promote_accompaniment(
    phrases: &mut [Phrase],
    events: &[Event],
    passages: &[Range<f64>],
) {
    for (from, to, max_lines) in [
        (Rank::Filler, Rank::Harmony, HARMONY_LINES),
        (Rank::Percussion, Rank::Timekeeping, TIMEKEEPING_LINES),
    ] {
        let mut lines = vec![0.0; passages.len()];
        for phrase in phrases.iter_mut().filter(|phrase| phrase.rank == from) {
            let covered = cells(phrase.span(events), &passages[phrase.passage]);
            let share = f64::from(covered.count_ones()) / 64.0;
            if lines[phrase.passage] + share / 2.0 <= max_lines {
                lines[phrase.passage] += share;
                phrase.rank = to;
            }
        }
    }
}
