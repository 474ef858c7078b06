//! The first stage: from the bytes of a file to its tunes as written.

mod archive;
mod encoding;
mod musicxml;

pub use musicxml::is_score;

use fife_abc::{Diagnostic, Dialect, Limits, Sheet, Tunebook};

#[cfg(feature = "cli")]
use rayon::prelude::*;

use crate::Options;
use musicxml::Places;

/// The tunes of one file.
#[derive(Clone, Debug)]
pub struct Book<T = ReadTune> {
    /// In the order of the file.
    pub tunes: Vec<T>,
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
/// the named parts of a score. `take` gets each with its place, so that all need not be held at once.
pub fn read<T: Send>(
    text: &str,
    options: &Options,
    take: impl Fn(usize, ReadTune) -> T + Sync,
) -> Book<T> {
    if musicxml::is_xml(text) {
        let Book { tunes, diagnostics } = musicxml::read(text, &options.parts, options.plain);
        let tunes = tunes.into_iter().map(|tune| take(0, tune)).collect();
        return Book { tunes, diagnostics };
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
            ReadTune {
                sheet,
                diagnostics,
                places: None,
                most_notes: tune.limits().notes,
            },
        )
    });
    Book {
        tunes: tunes.collect(),
        diagnostics: book.diagnostics().to_vec(),
    }
}
