//! Turns events with absolute times into a MIDI track.

use crate::sort::CompactSort;
use midly::{MetaMessage, TrackEvent, TrackEventKind};

/// The longest wait between two events: a variable-length quantity has 28 bits.
const MAX_DELTA_TICKS: u64 = (1 << 28) - 1;

/// Events with their absolute times, in the file's ticks.
pub type Events<'a> = Vec<(u64, TrackEventKind<'a>)>;

/// Sorts `events`, and adds the track's name and its end, which is at `end` or the last event.
pub fn finish_track<'a>(name: &'a str, mut events: Events<'a>, end: u64) -> Vec<TrackEvent<'a>> {
    events.insert(
        0,
        (
            0,
            TrackEventKind::Meta(MetaMessage::TrackName(name.as_bytes())),
        ),
    );
    // The sort is stable, so a note-off stays before a later note's note-on at the same tick.
    events.compact_sort_by_key(|&(at, _)| at);
    events.push((
        events[events.len() - 1].0.max(end),
        TrackEventKind::Meta(MetaMessage::EndOfTrack),
    ));
    let mut track = Vec::new();
    let mut now = 0;
    for (at, kind) in events {
        // Bridge a wait that is too long with empty text events.
        while at - now > MAX_DELTA_TICKS {
            track.push(TrackEvent {
                delta: (MAX_DELTA_TICKS as u32).into(),
                kind: TrackEventKind::Meta(MetaMessage::Text(b"")),
            });
            now += MAX_DELTA_TICKS;
        }
        track.push(TrackEvent {
            delta: ((at - now) as u32).into(),
            kind,
        });
        now = at;
    }
    track
}
