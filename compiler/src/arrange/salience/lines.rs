//! Splits a voice into lines, so that one piano track can give a melody, a bass and harmony.
//!
//! This is the *skyline* method, from above and from below: the highest note of a chord is in the
//! top line, unless the line is still holding a higher one.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::event::{CHORD_SECONDS, Event, Line};
use crate::sort::CompactSort;

/// Notes that overlap by less than this are played legato, and do not sound together.
const LEGATO_SECONDS: f64 = 0.08;
/// The same for a long note, which a late change of the pedal overlaps by more.
const MAX_LEGATO_SECONDS: f64 = 0.25;
/// How long a line's last pitch still tells where its next note will be.
const MEMORY_SECONDS: f64 = 4.0;
/// The widest step of a line, in semitones. Any wider interval is a leap.
const MAX_STEP: u8 = 2;
/// The widest leap down that a melody makes under the pedal: a major sixth.
const MAX_LEAP: u8 = 9;
/// A note that is this much softer than the melody accompanies it.
const ACCOMPANIMENT_DB: f64 = 3.0;

/// Sets the line of each of a voice's events, and ends its body where that line moves on.
pub(super) fn assign(events: &mut [Event]) {
    let pitched: Vec<_> = (0..events.len())
        .filter(|&index| events[index].program.is_some())
        .collect();
    let mut skyline = Skyline::default();
    let mut rest = &pitched[..];
    while let Some(&first) = rest.first() {
        let last_start = events[first].start + CHORD_SECONDS;
        let (chord, later) =
            rest.split_at(rest.partition_point(|&index| events[index].start <= last_start));
        let mut chord = chord.to_vec();
        chord.compact_sort_by_key(|&index| Reverse(events[index].key));
        skyline.add_chord(&chord, events);
        rest = later;
    }
    end_bodies(events);
}

/// The latest events of the outer lines, as indexes.
#[derive(Default)]
struct Skyline {
    top: Option<usize>,
    bottom: Option<usize>,
}

impl Skyline {
    /// `chord` has the highest note first, and is not empty.
    fn add_chord(&mut self, chord: &[usize], events: &mut [Event]) {
        let (highest, lowest) = (chord[0], chord[chord.len() - 1]);
        // A lone note that is held on, far below this chord, turns out to be the bass.
        if let Some(top) = self.top
            && is_held_at(&events[top], &events[lowest])
            && events[top].key.saturating_add(MAX_LEAP) < events[lowest].key
            && !(self.bottom).is_some_and(|bottom| is_held_at(&events[bottom], &events[lowest]))
        {
            events[top].line = Line::Bottom;
            self.bottom = self.top.take();
        }
        let top = self.top.map(|index| &events[index]);
        let bottom = self.bottom.map(|index| &events[index]);
        let mut is_top = top.is_none_or(|top| continues_top(top, &events[highest]));
        let mut is_bottom = bottom.is_none_or(|bottom| continues_bottom(bottom, &events[lowest]));
        if is_top && is_bottom && highest == lowest {
            // A lone note joins the nearer line.
            let note = &events[highest];
            let distance = |last: Option<&Event>| {
                last.filter(|last| note.start - last.start < MEMORY_SECONDS)
                    .map_or(u8::MAX, |last| last.key.abs_diff(note.key))
            };
            is_bottom = distance(bottom) < distance(top).min(MAX_LEAP);
            is_top = !is_bottom;
        }
        let inner = &chord[usize::from(is_top)..];
        for (depth, &index) in inner.iter().enumerate() {
            events[index].line = Line::Inner(depth);
        }
        if is_top {
            self.top = Some(highest);
        }
        if is_bottom {
            events[lowest].line = Line::Bottom;
            self.bottom = Some(lowest);
        }
    }
}

/// Whether `held` goes on sounding under `next`, and does not just overlap its start.
fn is_held_at(held: &Event, next: &Event) -> bool {
    let overlap = (next.body_end - next.start) / 4.0;
    held.body_end > next.start + overlap.clamp(LEGATO_SECONDS, MAX_LEGATO_SECONDS)
}

/// Whether `next` comes and goes while `held` stays down. A pedal would end them together.
fn is_passing(held: &Event, next: &Event) -> bool {
    next.end + LEGATO_SECONDS < held.end
}

fn continues_top(held: &Event, next: &Event) -> bool {
    let fall = held.key.saturating_sub(next.key);
    let is_as_loud = next.level_db > held.level_db - ACCOMPANIMENT_DB;
    let is_near = fall <= MAX_STEP || fall <= MAX_LEAP && is_as_loud;
    fall == 0 || !is_held_at(held, next) || is_near && !is_passing(held, next)
}

fn continues_bottom(held: &Event, next: &Event) -> bool {
    let rise = next.key.saturating_sub(held.key);
    rise == 0 || !is_held_at(held, next) || rise <= MAX_STEP && !is_passing(held, next)
}

fn end_bodies(events: &mut [Event]) {
    let mut next_starts = BTreeMap::new();
    for event in events.iter_mut().rev() {
        let next_start = next_starts.insert(event.line, event.start);
        let end = next_start.map_or(event.body_end, |next| next.min(event.body_end));
        // Played chords are ragged, so the last moment is left to a note that comes a little early.
        event.body_end = end - CHORD_SECONDS.min((end - event.start) / 8.0);
    }
}
