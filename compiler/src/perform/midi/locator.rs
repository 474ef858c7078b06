//! Finds the track and the bar of a place in a MIDI file, where a byte offset would mean nothing.

use std::collections::BTreeMap;

use fife_abc::Diagnostic;

use super::clock::Clock;
use super::structure::{DEFAULT_METER, TrackNames, meter_of};
use crate::read::midi::Sequence;
use crate::sort::{CollectByInsertion, CompactSort};

/// Keeps a time on a bar line from falling to either side of it by rounding. In bars.
const MARGIN: f64 = 1e-9;

/// Puts the diagnostics in time order, and prefixes each that points at an event with its place, as
/// in "track 3 (Bass), bar 12: ". Every span is cleared, since a MIDI file has no text to point into.
pub fn add_locations(sequence: &Sequence, diagnostics: &mut [Diagnostic]) {
    if diagnostics.is_empty() {
        return;
    }
    // One pass over the events serves all the diagnostics.
    let mut places: BTreeMap<usize, Option<(u64, String)>> = diagnostics
        .iter()
        .map(|diagnostic| (diagnostic.span.start, None))
        .collect_by_insertion();
    let (names, clock) = (TrackNames::of(sequence), Clock::new(sequence));
    // The meter in force, the quarter note at which it starts, and the bars before that.
    let (mut meter, mut since, mut bars_before) = (DEFAULT_METER, 0.0, 0.0);
    for event in &sequence.events {
        let now = clock.quarters(event.tick);
        let bars_since = move || (now - since) / meter.bar_length().to_f64();
        if let Some(place) = places.get_mut(&event.span().start) {
            let bar = (bars_before + bars_since() + MARGIN) as u64 + 1;
            let name = names.of_track(event.track);
            let name = name.map_or(String::new(), |name| format!(" ({name})"));
            let text = format!("track {}{name}, bar {bar}: ", event.track + 1);
            *place = Some((event.tick, text));
        }
        if let Some(Some(next)) = meter_of(event) {
            bars_before += (bars_since() - MARGIN).ceil();
            since = now;
            meter = next;
        }
    }
    diagnostics.compact_sort_by_key(|diagnostic| {
        places[&diagnostic.span.start]
            .as_ref()
            .map(|(tick, _)| *tick)
    });
    for diagnostic in diagnostics {
        if let Some((_, text)) = &places[&std::mem::take(&mut diagnostic.span).start] {
            diagnostic.message.insert_str(0, text);
        }
    }
}
