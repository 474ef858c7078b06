//! Finds doublings: notes that a more important phrase starts at the same time, in any octave.

use std::collections::{BTreeMap, BTreeSet};

use super::event::{BeatDrum, CHORD_SECONDS, Event, Line};
use super::phrase::{Phrase, Rank};
use crate::sort::CollectByInsertion;

/// A note is doubled only if others sound its pitch for this share of its body. So a melody that
/// passes through a held chord doubles none of it, but a bass that repeats the root does.
const MIN_COVERED_SHARE: f64 = 0.6;
/// How many other notes are counted towards that. The limit keeps the search linear.
const MAX_COVERING_NOTES: usize = 64;
/// A top line is a doubling if this share of its notes are. With fewer it is a line of its own,
/// which would have holes without them.
const MIN_DOUBLED_SHARE: f64 = 0.75;

/// What two notes must share to double each other.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sound {
    PitchClass(u8),
    Kick,
    Snare,
    OtherDrum(u8),
}

impl Sound {
    fn of(event: &Event) -> Self {
        match (event.line.beat_drum(), event.line) {
            (Some(BeatDrum::Kick), _) => Self::Kick,
            (Some(BeatDrum::Snare), _) => Self::Snare,
            (None, Line::Drum(key)) => Self::OtherDrum(key),
            (None, _) => Self::PitchClass(event.key % 12),
        }
    }
}

/// The notes that are not doublings: for each sound and start in milliseconds, the latest end.
#[derive(Default)]
struct Originals(BTreeMap<(Sound, i64), f64>);

impl Originals {
    fn add(&mut self, event: &Event) {
        let end = self.0.entry((Sound::of(event), millis(event.start)));
        let end = end.or_default();
        *end = end.max(event.end);
    }

    /// The start and the end of each note of `sound` that starts from just before `event` to `until`.
    fn starting(
        &self,
        sound: Sound,
        event: &Event,
        until: f64,
    ) -> impl Iterator<Item = (f64, f64)> {
        let [first, last] = [event.start - CHORD_SECONDS, until].map(|time| (sound, millis(time)));
        let notes = self.0.range(first..=last);
        notes.map(|(&(_, start), &end)| (start as f64 / 1000.0, end))
    }

    fn starts_with(&self, sound: Sound, event: &Event) -> bool {
        let mut together = self.starting(sound, event, event.start + CHORD_SECONDS);
        together.next().is_some()
    }

    fn doubles(&self, event: &Event) -> bool {
        let sound = Sound::of(event);
        self.starts_with(sound, event) && (event.program.is_none() || self.covers(sound, event))
    }

    fn covers(&self, sound: Sound, event: &Event) -> bool {
        let mut covered = 0.0;
        let mut counted_until = event.start;
        let others = self.starting(sound, event, event.body_end);
        for (start, end) in others.take(MAX_COVERING_NOTES) {
            let end = end.min(event.body_end).max(counted_until);
            covered += (end - counted_until.max(start - CHORD_SECONDS)).max(0.0);
            counted_until = end;
        }
        covered >= MIN_COVERED_SHARE * (event.body_end - event.start)
    }

    fn masks(&self, event: &Event) -> bool {
        let mut beat = [Sound::Kick, Sound::Snare].into_iter();
        event.program.is_none() && beat.any(|sound| self.starts_with(sound, event))
    }
}

fn millis(seconds: f64) -> i64 {
    (seconds * 1000.0).round() as i64
}

/// Moves the doublings into phrases of that rank, and marks the masked drums. `phrases` must be in
/// order of importance.
pub(super) fn demote(phrases: &mut Vec<Phrase>, events: &mut [Event]) {
    let mut originals = Originals::default();
    let mut doublings = Vec::new();
    for phrase in phrases
        .iter_mut()
        .filter(|phrase| phrase.rank < Rank::Faint)
    {
        let mut doubled: BTreeSet<_> = (phrase.events.iter().copied())
            .filter(|&index| phrase.rank > Rank::Bass && originals.doubles(&events[index]))
            .collect_by_insertion();
        if phrase.line == Line::Top
            && (doubled.len() as f64) < MIN_DOUBLED_SHARE * phrase.events.len() as f64
        {
            doubled.clear();
        }
        for &index in &phrase.events {
            events[index].is_masked = originals.masks(&events[index]);
        }
        if !doubled.is_empty() {
            phrase.events.retain(|index| !doubled.contains(index));
            doublings.push(Phrase {
                events: doubled.into_iter().collect(),
                rank: Rank::Doubling,
                ..*phrase
            });
        }
        for &index in &phrase.events {
            originals.add(&events[index]);
        }
    }
    phrases.retain(|phrase| !phrase.events.is_empty());
    phrases.append(&mut doublings);
}
