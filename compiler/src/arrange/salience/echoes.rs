//! Finds echo tracks. General MIDI has no delay effect, so composers copy a track, move it a little
//! later and turn it down.
//!
//! Each note votes for every louder note of its key that another voice has just played. Where most
//! of a voice's notes in a passage agree on the voice and the delay, those notes are an echo.

use super::event::{CHORD_SECONDS, Event};
use crate::sort::CompactSort;

const MAX_DELAY_SECONDS: f64 = 1.25;
/// Delays that differ by less than this are the same, since times are rounded to a grid.
const DELAY_TOLERANCE_SECONDS: f64 = 0.012;
/// An echo is at least this much quieter than its source. A canon is not.
const MIN_DROP_DB: f64 = 1.5;
/// The share of a passage's notes that must agree.
const MIN_SHARE: f64 = 0.75;
/// With fewer chords or notes than this, agreement may be chance.
const MIN_ONSETS: usize = 4;
/// How many earlier notes of its key a note is compared with. The limit keeps the search linear.
const MAX_CANDIDATES: usize = 24;

/// The claim that an event repeats a note of the voice `source`, `delay` seconds later.
#[derive(Clone, Copy)]
struct Vote {
    event: usize,
    source: usize,
    delay: f64,
}

impl Vote {
    fn agrees_with(&self, other: &Self) -> bool {
        self.source == other.source && (self.delay - other.delay).abs() < DELAY_TOLERANCE_SECONDS
    }
}

/// Whether each event is an echo. Drums repeat by nature, and never are.
pub(super) fn find(events: &[Event]) -> Vec<bool> {
    let pitched: Vec<_> = (0..events.len())
        .filter(|&index| events[index].program.is_some())
        .collect();
    let mut by_key = vec![Vec::new(); 256];
    for event in pitched.iter().map(|&index| &events[index]) {
        by_key[usize::from(event.key)].push(event);
    }
    for same_key in &mut by_key {
        same_key.compact_sort_by(|one, other| one.start.total_cmp(&other.start));
    }

    let mut is_echo = vec![false; events.len()];
    let mut last_echo: Option<Vote> = None;
    let place = |index: usize| (events[index].voice, events[index].passage);
    for passage in pitched.chunk_by(|&one, &next| place(one) == place(next)) {
        let mut votes: Vec<_> = (passage.iter())
            .flat_map(|&index| votes_of(index, events, &by_key[usize::from(events[index].key)]))
            .collect();
        votes.compact_sort_by(|one, other| {
            (one.source.cmp(&other.source)).then(one.delay.total_cmp(&other.delay))
        });
        let winners = largest_agreement(&votes);
        let mut echoes: Vec<_> = winners.iter().map(|vote| vote.event).collect();
        echoes.compact_sort();
        echoes.dedup();
        if (echoes.len() as f64) < MIN_SHARE * passage.len() as f64 {
            continue;
        }
        let onsets = echoes.chunk_by(|&one, &next| events[one].start == events[next].start);
        let continues_echo = last_echo.is_some_and(|last| {
            events[last.event].voice == events[passage[0]].voice && last.agrees_with(&winners[0])
        });
        if continues_echo || onsets.count() >= MIN_ONSETS {
            echoes.iter().for_each(|&index| is_echo[index] = true);
            last_echo = Some(winners[0]);
        }
    }
    is_echo
}

/// `same_key` holds all the events of this one's key, in order of start.
fn votes_of(index: usize, events: &[Event], same_key: &[&Event]) -> impl Iterator<Item = Vote> {
    let event = &events[index];
    let earlier = same_key.partition_point(|other| other.start < event.start - CHORD_SECONDS);
    (same_key[..earlier].iter().rev().take(MAX_CANDIDATES))
        .take_while(|other| event.start - other.start <= MAX_DELAY_SECONDS)
        .filter(|other| {
            other.voice != event.voice && other.level_db >= event.level_db + MIN_DROP_DB
        })
        .map(move |other| Vote {
            event: index,
            source: other.voice,
            delay: event.start - other.start,
        })
}

/// The longest run of `votes` that agree. They must be sorted by source and then by delay.
fn largest_agreement(votes: &[Vote]) -> &[Vote] {
    let runs = (0..votes.len()).map(|first| {
        let later = &votes[first..];
        &later[..later.partition_point(|vote| vote.agrees_with(&later[0]))]
    });
    runs.max_by_key(|run| run.len()).unwrap_or_default()
}
