//! Thins a MIDI file. Its phrases reserve synth voices in order of importance, and what finds none
//! is dropped.
//!
//! A note reserves its body first. Its tail, such as a pedal holds, waits until every audible note
//! has had its turn. The player takes over release tails by itself, so they reserve nothing.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::Bound::{Excluded, Included};
use std::ops::{Range, RangeBounds};

use super::losses::Losses;
use super::timeline::Timeline;
use crate::arrange::salience::{Event, Line, Phrase, Rank, Ranking};
use crate::perform::{Performance, PlayedNote, Quarters};
use crate::sort::CompactSort;

/// A note of the accompaniment is dropped if it would lose more than this share of its body.
const MAX_LOST_SHARE_OF_BODY: f64 = 0.5;
/// The shortest remnant of a note of the melody, the bass or the beat. Less would be a click.
const MIN_REMNANT_SECONDS: f64 = 0.04;
/// A phrase that would lose more than this share of its notes keeps only its long unbroken runs.
const MAX_HOLE_SHARE: f64 = 0.15;
const MIN_RUN_SECONDS: f64 = 1.5;
/// A drum that sounds for longer than this, such as a crash cymbal, is heard to stop if it is cut.
const MIN_RINGING_SECONDS: f64 = 0.5;

/// Shortens and drops notes until at most `max_voices` are held at once. Returns each voice's losses.
pub(super) fn thin(
    performance: &mut Performance,
    ranking: &Ranking,
    max_voices: usize,
) -> Vec<Losses> {
    let mut losses = vec![Losses::default(); performance.voices.len()];
    let mut plan = Plan::new(performance, &ranking.events, max_voices);
    if plan.fits_as_it_is(performance) {
        return losses;
    }
    let audible = (ranking.phrases).partition_point(|phrase| phrase.rank < Rank::Faint);
    let (audible, dispensable) = ranking.phrases.split_at(audible);
    for phrases in [audible, dispensable] {
        phrases
            .iter()
            .for_each(|phrase| plan.reserve_bodies(phrase));
        plan.reserve_tails(phrases);
    }
    plan.apply(performance, &mut losses);
    losses
}

struct Plan<'r> {
    events: &'r [Event],
    max_voices: usize,
    /// Each time at which a note starts, in order, and the same in seconds.
    onsets: Vec<Quarters>,
    onset_seconds: Vec<f64>,
    timeline: Timeline,
    /// The onsets that each event has reserved. The range starts at the event's own, and is empty
    /// if the event is dropped.
    reserved: Vec<Range<usize>>,
    /// The voices, with the passage, that have a pitched phrase in the result so far.
    present: BTreeSet<(usize, usize)>,
}

impl<'r> Plan<'r> {
    fn new(performance: &Performance, events: &'r [Event], max_voices: usize) -> Self {
        let mut by_start: Vec<_> = (0..events.len()).collect();
        by_start.compact_sort_by(|&one, &other| events[one].start.total_cmp(&events[other].start));
        let mut onsets = Vec::new();
        let mut onset_seconds = Vec::new();
        let mut reserved = vec![0..0; events.len()];
        for chord in by_start.chunk_by(|&one, &next| events[one].start == events[next].start) {
            for &index in chord {
                reserved[index] = onsets.len()..onsets.len();
            }
            let first = &events[chord[0]];
            onsets.push(performance.voices[first.voice].notes[first.notes.start].start);
            onset_seconds.push(first.start);
        }
        Self {
            events,
            max_voices,
            timeline: Timeline::new(onsets.len(), max_voices),
            onsets,
            onset_seconds,
            reserved,
            present: BTreeSet::new(),
        }
    }

    fn fits_as_it_is(&self, performance: &Performance) -> bool {
        let mut timeline = Timeline::new(self.onsets.len(), self.max_voices);
        (self.events.iter().zip(&self.reserved)).all(|(event, reserved)| {
            let notes = &performance.voices[event.voice].notes[event.notes.clone()];
            let ends = notes.iter().map(|note| self.first_onset_after(note));
            let end = ends.fold(reserved.start, usize::max);
            timeline.reserve(reserved.start..end) == end
        })
    }

    /// The first onset at which `note` is no longer held.
    fn first_onset_after(&self, note: &PlayedNote) -> usize {
        let end = note.start + note.length;
        self.onsets.partition_point(|&onset| onset < end)
    }

    /// The onsets from an event's own until the time `end`, in seconds.
    fn onsets_until(&self, index: usize, end: f64) -> Range<usize> {
        let first = self.reserved[index].start;
        let end = self.onset_seconds.partition_point(|&onset| onset < end);
        first..end.max(first + 1)
    }

    /// Whether a voice is free for enough of an event's body.
    fn has_room(&self, index: usize, rank: Rank) -> bool {
        let event = &self.events[index];
        let body_seconds = event.body_end - event.start;
        let min_seconds = if rank <= Rank::Beat {
            body_seconds.min(MIN_REMNANT_SECONDS)
        } else {
            body_seconds * (1.0 - MAX_LOST_SHARE_OF_BODY)
        };
        let needed = self.onsets_until(index, event.start + min_seconds);
        self.timeline.free_until(needed.clone()) == needed.end
    }

    fn reserve_bodies(&mut self, phrase: &Phrase) {
        for index in self.playable_events(phrase) {
            if self.has_room(index, phrase.rank) {
                let body = self.onsets_until(index, self.events[index].body_end);
                self.reserved[index].end = self.timeline.reserve(body);
                if !matches!(phrase.line, Line::Drum(_)) {
                    self.present.insert((phrase.voice, phrase.passage));
                }
            }
        }
    }

    /// The events of `phrase` that are worth playing if they have room. A line that is full of holes
    /// sounds worse than none, whereas a chord may lack a note, and a hi-hat the strokes that the
    /// snare would hide.
    fn playable_events(&self, phrase: &Phrase) -> Vec<usize> {
        let fills_chords = self.present.contains(&(phrase.voice, phrase.passage))
            && matches!(phrase.line, Line::Bottom | Line::Inner(_));
        let is_hole =
            |index: usize| !self.events[index].is_masked && !self.has_room(index, phrase.rank);
        let holes = phrase.events.iter().filter(|&&index| is_hole(index));
        if phrase.rank <= Rank::Beat
            || fills_chords
            || holes.count() as f64 <= MAX_HOLE_SHARE * phrase.events.len() as f64
        {
            return phrase.events.clone();
        }
        let is_long = |run: &&[usize]| {
            (run.first().zip(run.last())).is_some_and(|(&first, &last)| {
                self.events[last].body_end - self.events[first].start >= MIN_RUN_SECONDS
            })
        };
        let runs = phrase.events.split(|&index| is_hole(index));
        runs.filter(is_long).flatten().copied().collect()
    }

    /// Lets the kept notes of `phrases` ring on where a voice is free. The melody and the bass go
    /// first, and otherwise the latest note, which has decayed least.
    fn reserve_tails(&mut self, phrases: &[Phrase]) {
        let mut kept = Vec::new();
        for phrase in phrases {
            let rank = phrase.rank.clamp(Rank::Bass, Rank::Harmony);
            let events = phrase.events.iter().map(|&index| (rank, index));
            kept.extend(events.filter(|&(_, index)| !self.reserved[index].is_empty()));
        }
        kept.compact_sort_by_key(|&(rank, index)| (rank, Reverse(self.reserved[index].start)));
        for (_, index) in kept {
            let end = self.onsets_until(index, self.events[index].end).end;
            self.reserved[index].end = self.timeline.reserve(self.reserved[index].end..end);
        }
    }

    /// The onsets at which the player has too few voices that are idle or releasing, and so takes
    /// some whose notes have no ticks left.
    fn crowded_onsets(&self) -> Vec<usize> {
        let mut starts = vec![0; self.onsets.len()];
        for reserved in self.reserved.iter().filter(|range| !range.is_empty()) {
            starts[reserved.start] += 1;
        }
        (1..starts.len())
            .filter(|&onset| self.timeline.reserved_at(onset - 1) + starts[onset] > self.max_voices)
            .collect()
    }

    fn apply(&self, performance: &mut Performance, losses: &mut [Losses]) {
        let crowded = self.crowded_onsets();
        let mut drum_lengths = vec![BTreeSet::new(); performance.voices.len()];
        for (index, (event, reserved)) in self.events.iter().zip(&self.reserved).enumerate() {
            let losses = &mut losses[event.voice];
            let limit = self.onsets.get(reserved.end).copied();
            for note in &mut performance.voices[event.voice].notes[event.notes.clone()] {
                let max_length = limit.unwrap_or(performance.length) - note.start;
                if reserved.is_empty() {
                    losses.drop_note(note);
                } else if event.has_fixed_length {
                    let exposed_at = self.last_exposure(index, &crowded) - note.start;
                    let allowed = (Excluded(exposed_at), Included(max_length));
                    if !allowed.contains(&note.length) {
                        // A length that the stream has already is the cheapest to store.
                        let known = drum_lengths[event.voice].range(allowed).next();
                        note.length = known.copied().unwrap_or(max_length);
                    }
                    drum_lengths[event.voice].insert(note.length);
                } else {
                    losses.shorten(note, max_length);
                }
            }
        }
    }

    /// The last crowded onset in the part of a drum's sound that must not be cut, or else its start.
    ///
    /// A drum of fixed length sounds the same however long its note is. The note only tells the
    /// player for how long to spare the voice, so it must last past that onset.
    fn last_exposure(&self, index: usize, crowded: &[usize]) -> Quarters {
        let (event, reserved) = (&self.events[index], &self.reserved[index]);
        let rings = event.end - event.start > MIN_RINGING_SECONDS;
        let until = if rings { event.end } else { event.body_end };
        let end = self.onsets_until(index, until).end.min(reserved.end);
        let earlier = &crowded[..crowded.partition_point(|&onset| onset < end)];
        let last = earlier.last().copied().unwrap_or(0);
        self.onsets[last.max(reserved.start)]
    }
}
