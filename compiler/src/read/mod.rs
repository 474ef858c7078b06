//! The first stage: from the bytes of a file to its tunes as written.

mod musicxml;

pub use musicxml::is_score;

use fife_abc::{Diagnostic, Dialect, Limits, Sheet, Tunebook};

#[cfg(feature = "cli")]
use rayon::prelude::*;

use musicxml::Places;

/// The options that affect reading.
#[derive(Clone, Copy, Debug)]
pub struct ReadOptions<'a> {
    /// The rules to read ABC by. None takes those that the file is marked with.
    pub dialect: Option<Dialect>,
    /// The parts of a score to read, or none for all.
    pub parts: &'a [String],
    /// Reads the notes as notated.
    pub plain: bool,
}

/// The tunes of one file.
#[derive(Clone, Debug)]
pub struct ParsedFile<T = ParsedTune> {
    /// In the order of the file.
    pub tunes: Vec<T>,
    /// Problems that belong to no one tune.
    pub diagnostics: Vec<Diagnostic>,
}

/// As much of a tune as could be read. It is whole unless a diagnostic is an error.
#[derive(Clone, Debug)]
pub struct ParsedTune {
    pub sheet: Sheet,
    pub diagnostics: Vec<Diagnostic>,
    /// Only for a score, which has its parts picked already.
    pub places: Option<Places>,
    /// Its share of the file's limit on notes.
    pub max_notes: usize,
}

impl ParsedTune {
    /// Those of `wanted` that reading has not dealt with.
    pub fn parts_to_pick<'a>(&self, wanted: &'a [String]) -> &'a [String] {
        if self.places.is_some() { &[] } else { wanted }
    }
}

/// Reads every tune in `text`: ABC in the dialect given or else the one that it is marked as, or
/// the named parts of a score. `take` gets each with its place, so that all need not be held at once.
pub fn read<T: Send>(
    text: &str,
    options: &ReadOptions,
    take: impl Fn(usize, ParsedTune) -> T + Sync,
) -> ParsedFile<T> {
    if musicxml::is_xml(text) {
        let ParsedFile { tunes, diagnostics } = musicxml::read(text, options.parts, options.plain);
        let tunes = tunes.into_iter().map(|tune| take(0, tune)).collect();
        return ParsedFile { tunes, diagnostics };
    }
    let book = Tunebook::split_as(
        text,
        options.dialect.unwrap_or_else(|| Dialect::detect(text)),
        Limits::default(),
    );
    let tunes: Vec<_> = book.tunes().collect();
    #[cfg(feature = "cli")]
    let tunes = tunes.into_par_iter().with_max_len(4);
    #[cfg(not(feature = "cli"))]
    let tunes = tunes.into_iter();
    let tunes = tunes.enumerate().map(|(index, tune)| {
        let (sheet, diagnostics) = tune.parse();
        take(
            index,
            ParsedTune {
                sheet,
                diagnostics,
                places: None,
                max_notes: tune.limits().notes,
            },
        )
    });
    ParsedFile {
        tunes: tunes.collect(),
        diagnostics: book.diagnostics().to_vec(),
    }
}
