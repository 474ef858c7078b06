//! Cuts lines into phrases, the units that are ranked, and that are kept or dropped together.

use std::collections::BTreeMap;
use std::ops::Range;

use super::event::{Event, Line};
use crate::sort::CompactSort;

/// A silence of this length ends a phrase.
const MIN_REST_SECONDS: f64 = 0.9;
/// A note this far below the loudest of its passage is masked by the others.
const FAINT_DB: f64 = 30.0;

/// A phrase's role, from the most important to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::arrange) enum Rank {
    Melody,
    Bass,
    /// The kick and the snare.
    Beat,
    /// The most prominent of the other pitched lines.
    Harmony,
    /// The most prominent of the other drums, such as the hi-hat or a fill on the toms.
    Timekeeping,
    /// The remaining pitched lines.
    Filler,
    /// The remaining drums.
    Percussion,
    /// Too quiet to be heard beside the rest.
    Faint,
    /// Notes that a more important line plays too, in unison or in another octave.
    Doubling,
    /// A delayed, quieter copy of another voice.
    Echo,
}

/// Notes of one line in one passage, with no long rest between them.
#[derive(Clone)]
pub(in crate::arrange) struct Phrase {
    pub voice: usize,
    pub passage: usize,
    pub line: Line,
    /// Indexes of events, in order of start. Never empty.
    pub events: Vec<usize>,
    pub rank: Rank,
    pub(super) scores: Scores,
}

/// Estimates in decibels: each is a level, plus or minus what the phrase's shape is worth.
#[derive(Clone, Copy, Default)]
pub(super) struct Scores {
    /// Orders the phrases of one rank.
    pub prominence: f64,
    pub melody: f64,
    pub bass: f64,
}

impl Phrase {
    /// The seconds from its first note to the end of the body of its last.
    pub fn span(&self, events: &[Event]) -> Range<f64> {
        events[self.events[0]].start..events[self.events[self.events.len() - 1]].body_end
    }

    pub(super) fn mean(&self, events: &[Event], value: impl Fn(&Event) -> f64) -> f64 {
        let values = self.events.iter().map(|&index| value(&events[index]));
        values.sum::<f64>() / self.events.len() as f64
    }
}

/// Lists the phrases in order of passage. Echoes, faint notes and the beat get their final rank,
/// and the rest are `Filler` or `Percussion`.
pub(super) fn split(events: &[Event], is_echo: &[bool]) -> Vec<Phrase> {
    let passages = events.iter().map(|event| event.passage + 1).max();
    let mut loudest_db = vec![f64::MIN; passages.unwrap_or(0)];
    for event in events {
        loudest_db[event.passage] = event.level_db.max(loudest_db[event.passage]);
    }
    let mut groups: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (index, event) in events.iter().enumerate() {
        let rank = match event.line {
            _ if is_echo[index] => Rank::Echo,
            _ if event.level_db < loudest_db[event.passage] - FAINT_DB => Rank::Faint,
            line if line.beat_drum().is_some() => Rank::Beat,
            Line::Drum(_) => Rank::Percussion,
            _ => Rank::Filler,
        };
        let group = (event.passage, event.voice, event.line, rank);
        groups.entry(group).or_default().push(index);
    }
    let is_joined =
        |&one: &usize, &next: &usize| events[next].start - events[one].body_end < MIN_REST_SECONDS;
    let mut phrases = Vec::new();
    for ((passage, voice, line, rank), group) in groups {
        phrases.extend(group.chunk_by(is_joined).map(|joined| Phrase {
            voice,
            passage,
            line,
            events: joined.to_vec(),
            rank,
            scores: Scores::default(),
        }));
    }
    phrases
}

pub(super) fn sort_by_importance(phrases: &mut [Phrase]) {
    phrases.compact_sort_by(|one, other| {
        let by_prominence = other.scores.prominence.total_cmp(&one.scores.prominence);
        one.rank.cmp(&other.rank).then(by_prominence)
    });
}
