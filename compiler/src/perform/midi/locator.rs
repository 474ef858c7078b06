//! Finds the track and the bar of a place in a MIDI file, where a byte offset would mean nothing.

use fife_abc::Diagnostic;

use super::clock::Clock;
use super::structure::{DEFAULT_METER, TrackNames, meter_of};
use crate::read::midi::Sequence;

pub struct Locator<'s> {
    sequence: &'s Sequence<'s>,
    names: TrackNames,
    clock: Clock,
}

impl<'s> Locator<'s> {
    pub fn new(sequence: &'s Sequence<'s>) -> Self {
        Self {
            sequence,
            names: TrackNames::of(sequence),
            clock: Clock::new(sequence),
        }
    }

    /// Prefixes the message with its place, as in "track 3 (Bass), bar 12: ", if it points at an
    /// event. The span is cleared, since a MIDI file has no text for it to point into.
    pub fn add_location(&self, diagnostic: &mut Diagnostic) {
        let offset = std::mem::take(&mut diagnostic.span).start;
        let Some(event) = self
            .sequence
            .events
            .iter()
            .find(|event| event.offset as usize == offset)
        else {
            return;
        };
        let name = self
            .names
            .of_track(event.track)
            .map_or(String::new(), |name| format!(" ({name})"));
        let place = format!(
            "track {}{name}, bar {}: ",
            event.track + 1,
            self.bar_at(event.tick)
        );
        diagnostic.message.insert_str(0, &place);
    }

    /// The number of the bar that holds `tick`, from 1.
    fn bar_at(&self, tick: u64) -> u64 {
        /// Keeps a time on a bar line from falling to either side of it by rounding.
        const MARGIN: f64 = 1e-9;
        let (mut bars_before, mut since, mut meter) = (0.0, 0.0, DEFAULT_METER);
        let earlier = self
            .sequence
            .events
            .iter()
            .take_while(|event| event.tick <= tick);
        for (event, next) in earlier.filter_map(|event| Some((event, meter_of(event)??))) {
            let at = self.clock.quarters(event.tick);
            bars_before += ((at - since) / meter.bar_length().to_f64() - MARGIN).ceil();
            since = at;
            meter = next;
        }
        (bars_before + (self.clock.quarters(tick) - since) / meter.bar_length().to_f64() + MARGIN)
            as u64
            + 1
    }
}
