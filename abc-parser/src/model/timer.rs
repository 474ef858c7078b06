//! Gives each event of a voice its time and its layer.

use super::element::{Element, Event, Overlay};
use super::fraction::Fraction;

#[derive(Default)]
pub(super) struct Clock {
    now: Fraction,
    layer: u16,
    /// Where the next layer would start.
    rewind_to: Fraction,
    /// The end of the longest finished layer.
    reached: Fraction,
    /// Whether layers run over bar lines.
    spanning: bool,
}

impl Clock {
    pub fn stamp(&mut self, event: &mut Event) {
        match event.element {
            Element::Bar(_) if !self.spanning => self.join_layers(),
            Element::Overlay(Overlay::Layer) => {
                self.reached = self.end();
                self.now = self.rewind_to;
                self.layer = self.layer.saturating_add(1);
            }
            Element::Overlay(mark) => {
                self.join_layers();
                self.spanning = mark == Overlay::Start;
            }
            _ => {}
        }
        (event.at, event.layer) = (self.now, self.layer);
        if let Element::Chord(chord) = &event.element {
            self.now += chord.step.max(Fraction::ZERO);
        }
    }

    pub fn end(&self) -> Fraction {
        self.now.max(self.reached)
    }

    fn join_layers(&mut self) {
        self.now = self.end();
        self.rewind_to = self.now;
        self.layer = 0;
    }
}
