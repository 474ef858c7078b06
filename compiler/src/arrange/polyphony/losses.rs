//! Drops and shortens notes, and counts them for the report.

use crate::perform::{PlayedNote, Quarters};

/// How many notes of one voice were changed to fit.
#[derive(Clone, Copy, Default)]
pub(super) struct Losses {
    pub lost: usize,
    pub shortened: usize,
}

impl Losses {
    /// Gives `note` a length of zero, which marks it for removal.
    pub fn drop_note(&mut self, note: &mut PlayedNote) {
        note.length = Quarters::ZERO;
        self.lost += 1;
    }

    /// Ends `note` after `length`, if it is longer.
    pub fn shorten(&mut self, note: &mut PlayedNote, length: Quarters) {
        self.shortened += usize::from(length < note.length);
        note.shorten(length);
    }
}
