//! The settings of the reading stage.

use std::ops::Range;

use fife_abc::{Diagnostic, Dialect, Fraction, Sheet};

/// The options that affect reading.
#[derive(Clone, Copy, Debug)]
pub struct ReadOptions<'a> {
    /// The dialect of ABC to parse. `None` detects it from the file.
    pub dialect: Option<Dialect>,
    /// The names, ids or numbers of the MusicXML parts to keep. An empty list keeps all.
    pub parts: &'a [String],
    /// Tells how a sheet would be played, which only a later stage knows. The MusicXML reader keeps
    /// a score's repeats and jumps as signs only if they give the order that the score asks for.
    pub form_of: fn(&Sheet) -> Result<SheetForm, Diagnostic>,
}

/// How the first voice of a sheet is played and numbered.
#[derive(Default)]
pub struct SheetForm {
    /// The stretches of written time that are played straight through, in order.
    pub ranges: Vec<Range<Fraction>>,
    /// The written start and the number of each bar, in order.
    pub bar_numbers: Vec<(Fraction, u32)>,
}

impl SheetForm {
    /// The number of the bar that holds the written `time`.
    pub fn bar_number_at(&self, time: Fraction) -> Option<u32> {
        let count = (self.bar_numbers).partition_point(|&(start, _)| start <= time);
        self.bar_numbers[..count].last().map(|&(_, number)| number)
    }
}
