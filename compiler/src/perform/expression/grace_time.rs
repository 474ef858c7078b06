//! Grace notes whose source says how much time they take, and from which note.

use fife_abc::{Chord, Element, Fraction, GraceTime};

use super::figures::thirty_second;
use crate::perform::performance::Quarters;
use crate::perform::time_range::TimeRange;
use crate::perform::voice::{VoiceContext, WorkingNote};

/// How many events before a chord are searched for the one that precedes it in its overlay. The
/// bound keeps the time linear.
const MAX_LOOKBACK_EVENTS: usize = 512;

/// Which end of the main note a group of graces replaces.
#[derive(Clone, Copy, PartialEq)]
pub enum Placement {
    Before,
    /// For graces with no note to lead to, such as those just before `:|`.
    After,
}

/// Takes the time for the graces in `group` from the chord at index `main_event` and the one before
/// it, and returns when each is played. `notes` are the voice's, in source order.
///
/// Returns `None` and changes nothing unless a grace states its time.
pub fn take_stated_time(
    voice: &VoiceContext,
    notes: &mut [WorkingNote],
    main_event: usize,
    group: &[&Chord],
    placement: Placement,
) -> Option<Vec<TimeRange>> {
    let time_of = |chord: &&Chord| {
        let mut notes = voice.sheet.notes(chord);
        notes.find_map(|note| voice.sheet.playback(note).grace_time)
    };
    let times: Vec<_> = group.iter().map(time_of).collect();
    if times.iter().all(Option::is_none) {
        return None;
    }
    let (previous_event, before_beat) = match placement {
        Placement::After => (Some(main_event), times.len()),
        Placement::Before => {
            let previous = previous_chord(voice, main_event);
            let last = (times.iter())
                .rposition(|time| matches!(time, Some(GraceTime::FromPrevious(_))))
                .filter(|_| previous.is_some());
            (previous, last.map_or(0, |last| last + 1))
        }
    };
    let (early, late) = times.split_at(before_beat);
    let main_written = written_range(voice, main_event);
    let beat = match (placement, notes_of(notes, main_event).first()) {
        (Placement::After, _) => main_written.end,
        (Placement::Before, Some(note)) => note.played.start,
        (Placement::Before, None) => main_written.start,
    };
    let mut lengths = Vec::new();
    let mut start = beat;
    if let Some(event) = previous_event {
        let written = written_range(voice, event);
        let previous = notes_of(notes, event);
        let struck_at = previous.iter().map(|note| note.played.start).max();
        let available = beat - struck_at.unwrap_or(written.start).max(written.start);
        lengths = grace_lengths(early, written.length(), available, |time| match time {
            GraceTime::FromPrevious(share) => Some(share),
            _ => None,
        });
        start -= lengths.iter().copied().sum();
        for note in previous.iter_mut().filter(|note| !note.tied) {
            if start < note.end() && note.end() <= beat {
                note.played.length = start - note.played.start;
            }
        }
    }
    let main = notes_of(notes, main_event);
    let shortest = main.iter().map(|note| note.played.length).min();
    let available = shortest.unwrap_or(main_written.length());
    let late_lengths = grace_lengths(late, main_written.length(), available, |time| match time {
        GraceTime::FromFollowing(share) => Some(share),
        _ => None,
    });
    let taken = late_lengths.iter().copied().sum();
    for note in main {
        note.played.start += taken;
        note.played.length -= taken;
    }
    let ranges = lengths.into_iter().chain(late_lengths).map(|length| {
        start += length;
        TimeRange::new(start - length, start)
    });
    Some(ranges.collect())
}

/// The length of each grace: its share of `whole`, or a 32nd note if `share_of` gives none. Together
/// they leave at least a sixteenth of `available` to the note that they take their time from.
fn grace_lengths(
    times: &[Option<GraceTime>],
    whole: Quarters,
    available: Quarters,
    share_of: impl Fn(GraceTime) -> Option<Fraction>,
) -> Vec<Quarters> {
    let shares = times.iter().map(|time| time.and_then(&share_of));
    let wanted: Vec<_> = shares
        .map(|share| share.map_or_else(thirty_second, |share| share * whole))
        .collect();
    let total: Quarters = wanted.iter().copied().sum();
    let most = available.max(Quarters::ZERO) * Fraction::new(15, 16);
    if total <= most {
        return wanted;
    }
    let scaled = wanted.into_iter().map(|length| length * most / total);
    scaled.collect()
}

/// The event index of the chord or rest that leads into the chord at `event` on every pass.
fn previous_chord(voice: &VoiceContext, event: usize) -> Option<usize> {
    let main = voice.events[event];
    let index = (0..event).rev().take(MAX_LOOKBACK_EVENTS).find(|&index| {
        let earlier = voice.events[index];
        earlier.layer == main.layer && matches!(earlier.element, Element::Chord(_))
    })?;
    let range = written_range(voice, index);
    (range.end == main.at && voice.passage_at(main.at).contains(range.start)).then_some(index)
}

/// The written time of the chord at index `event`.
fn written_range(voice: &VoiceContext, event: usize) -> TimeRange {
    let event = voice.events[event];
    match event.element {
        Element::Chord(chord) => TimeRange::new(event.at, event.at + chord.step),
        _ => TimeRange::new(event.at, event.at),
    }
}

/// The notes of the chord at index `event`, of which a rest has none. `notes` are in source order.
pub fn notes_of<'n, 'a>(
    notes: &'n mut [WorkingNote<'a>],
    event: usize,
) -> &'n mut [WorkingNote<'a>] {
    let first = notes.partition_point(|note| note.event < event);
    let end = notes.partition_point(|note| note.event <= event);
    &mut notes[first..end]
}
