//! The output of the reading stage.

use fife_abc::{Diagnostic, Sheet};

use super::musicxml::MeasureIndex;
use crate::codes;

/// The tunes of one file.
#[derive(Clone, Debug)]
pub struct ParsedFile<T> {
    /// What the caller made of each [`ParsedTune`], in file order.
    pub tunes: Vec<T>,
    /// Problems that belong to the file rather than to one tune.
    pub diagnostics: Vec<Diagnostic>,
}

/// One tune as it is written.
#[derive(Clone, Debug)]
pub struct ParsedTune {
    /// The music. It may be incomplete if one of `diagnostics` is an error.
    pub sheet: Sheet,
    pub diagnostics: Vec<Diagnostic>,
    pub format: Format,
    /// The most notes that the tune may expand to: its share of the file's limit.
    pub max_notes: usize,
}

impl ParsedTune {
    /// The `--part` names that a later stage must still select voices by. Empty if the reader has
    /// already dropped the other parts.
    pub fn parts_to_select<'a>(&self, wanted: &'a [String]) -> &'a [String] {
        match self.format {
            Format::Abc => wanted,
            Format::MusicXml(_) => &[],
        }
    }
}

/// The format that a tune was read from, with what is needed to report problems in it.
#[derive(Clone, Debug)]
pub enum Format {
    Abc,
    MusicXml(MeasureIndex),
}

impl Format {
    /// Adapts the diagnostics of all stages to this format. Call it once, after the last stage.
    pub fn adapt_diagnostics(&self, diagnostics: &mut Vec<Diagnostic>) {
        match self {
            Self::Abc => {}
            Self::MusicXml(measure_index) => {
                // In ABC, a bar that does not fit the meter is usually a typing mistake. A notation
                // program writes such a measure only on request, so it deserves no warning.
                diagnostics.retain(|diagnostic| diagnostic.code != codes::BAR_LENGTH);
                for diagnostic in diagnostics {
                    measure_index.add_location(diagnostic);
                }
            }
        }
    }
}
