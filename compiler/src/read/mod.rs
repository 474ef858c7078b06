//! The first stage: from the bytes of a file to its tunes as written.

mod archive;
mod encoding;
mod musicxml;

pub use musicxml::is_score;

use fife_abc::{Diagnostic, Dialect, Limits, Sheet, Tunebook};

use crate::Options;
use musicxml::Places;

/// The tunes of one file.
#[derive(Clone, Debug)]
pub struct Book {
    /// In the order of the file.
    pub tunes: Vec<ReadTune>,
    /// Problems that belong to no one tune.
    pub diagnostics: Vec<Diagnostic>,
}

/// As much of a tune as could be read. It is whole unless a diagnostic is an error.
#[derive(Clone, Debug)]
pub struct ReadTune {
    pub sheet: Sheet,
    pub diagnostics: Vec<Diagnostic>,
    /// Only for a score, which has its parts picked already.
    pub places: Option<Places>,
    /// Its share of the file's limit on notes.
    pub most_notes: usize,
}

impl ReadTune {
    /// Those of `wanted` that reading has not dealt with.
    pub fn parts_to_pick<'a>(&self, wanted: &'a [String]) -> &'a [String] {
        if self.places.is_some() { &[] } else { wanted }
    }
}

/// The text of a file, or of the score in an archive.
pub fn decode(bytes: &[u8]) -> Result<String, Diagnostic> {
    if archive::is_archive(bytes) {
        encoding::decode(&archive::score(bytes)?)
    } else {
        encoding::decode(bytes)
    }
}

/// Reads every tune in `text`: ABC in the dialect given or else the one that it is marked as, or
/// the named parts of a score.
pub fn read(text: &str, options: &Options) -> Book {
    if musicxml::is_xml(text) {
        return musicxml::read(text, &options.parts, options.plain);
    }
    let book = Tunebook::split_as(
        text,
        options.dialect.unwrap_or_else(|| Dialect::detect(text)),
        Limits::default(),
    );
    let tunes = book.tunes().map(|tune| {
        let (sheet, diagnostics) = tune.parse();
        ReadTune {
            sheet,
            diagnostics,
            places: None,
            most_notes: tune.limits().notes,
        }
    });
    Book {
        tunes: tunes.collect(),
        diagnostics: book.diagnostics().to_vec(),
    }
}
