//! Gives each event of a voice its time and its layer.

use super::element::{Element, Event, Overlay};
use super::fraction::Fraction;

/// The position in one voice, as its events are visited in written order. Times are in quarter
/// notes.
#[derive(Default)]
pub(super) struct EventTimer {
    now: Fraction,
    layer: u16,
    /// The time at which the next layer would start: the last bar line or `(&`.
    overlay_start: Fraction,
    /// The end of the longest finished layer.
    longest_layer_end: Fraction,
    /// True between `(&` and `&)`, where a bar line does not end the overlay.
    in_multi_bar_overlay: bool,
}

impl EventTimer {
    /// Sets the time and layer of `event`, and advances past it.
    pub fn assign_time(&mut self, event: &mut Event) {
        match event.element {
            Element::Bar(_) if !self.in_multi_bar_overlay => self.end_overlay(),
            Element::Overlay(Overlay::Layer) => {
                self.longest_layer_end = self.end();
                self.now = self.overlay_start;
                self.layer = self.layer.saturating_add(1);
            }
            Element::Overlay(mark) => {
                self.end_overlay();
                self.in_multi_bar_overlay = mark == Overlay::Start;
            }
            _ => {}
        }
        event.at = self.now;
        event.layer = self.layer;
        if let Element::Chord(chord) = &event.element {
            self.now += chord.step.max(Fraction::ZERO);
        }
    }

    /// The latest time that any layer has reached.
    pub fn end(&self) -> Fraction {
        self.now.max(self.longest_layer_end)
    }

    /// Returns to the main line, at the end of the longest layer.
    fn end_overlay(&mut self) {
        self.now = self.end();
        self.overlay_start = self.now;
        self.layer = 0;
    }
}
