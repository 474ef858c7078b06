//! Counts beats and bars.

use crate::event::EventSink;
use crate::{EventKind, Meter, Ticks};

#[derive(Clone, Copy, Default)]
pub struct Metronome {
    /// The beats in a bar, or zero in free time.
    beats: u32,
    /// The ticks in a beat.
    beat: u32,
    /// The ticks until the next beat.
    wait: u32,
    /// The place of the next beat in its bar, from 0.
    count: u32,
    /// The bars that have begun.
    bars: u32,
}

impl Metronome {
    /// Takes up a new meter, which may begin in the middle of a bar.
    #[inline(never)]
    pub fn set(&mut self, meter: &Meter) {
        self.beats = meter.beats;
        self.beat = meter.beat.0.max(1);
        let over = meter.elapsed.0 % self.beat;
        self.wait = if over == 0 { 0 } else { self.beat - over };
        self.count = (meter.elapsed.0 / self.beat).wrapping_add((over != 0).into());
        if self.count >= self.beats {
            self.count = 0;
        }
    }

    pub fn is_on_beat(&self) -> bool {
        self.wait == 0
    }

    /// Whether a bar starts at this tick. In free time, every beat counts as one.
    pub fn is_on_bar(&self) -> bool {
        self.is_on_beat() && self.count == 0
    }

    /// The ticks to the next beat after this tick.
    pub fn ticks_to_next_beat(&self) -> Ticks {
        Ticks(if self.wait == 0 { self.beat } else { self.wait })
    }

    /// Takes back the last `ticks` of the last advance, in which no beat falls.
    pub fn take_back(&mut self, ticks: Ticks) {
        self.wait = self.wait.wrapping_add(ticks.0);
    }

    /// Sends the events of the beat at this tick, if there is one, and then advances by `ticks`.
    pub fn advance(&mut self, ticks: Ticks, events: &mut EventSink) {
        if self.is_on_beat() {
            if self.count == 0 && self.beats != 0 {
                self.bars = self.bars.wrapping_add(1);
                events.send(EventKind::Bar(self.bars));
            }
            self.count += 1;
            events.send(EventKind::Beat(self.count));
            if self.count >= self.beats {
                self.count = 0;
            }
            self.wait = self.beat;
        }
        self.wait = self.wait.saturating_sub(ticks.0);
    }
}
