//! The first stage: from the bytes of a file to its tunes as written.

mod encoding;

pub use encoding::decode;

use fife_abc::{Diagnostic, Dialect, Limits, Sheet, Tunebook};

/// The tunes of one file.
#[derive(Clone, Debug)]
pub struct Book {
    /// In the order of the file. There is at least one.
    pub tunes: Vec<ReadTune>,
    /// Problems that belong to no one tune.
    pub diagnostics: Vec<Diagnostic>,
}

/// As much of a tune as could be read. It is whole unless a diagnostic is an error.
#[derive(Clone, Debug)]
pub struct ReadTune {
    /// The tune as written.
    pub sheet: Sheet,
    /// Its problems.
    pub diagnostics: Vec<Diagnostic>,
}

/// Reads every tune in `text`, in the dialect given or else the one that it is marked as.
pub fn read(text: &str, dialect: Option<Dialect>) -> Book {
    let book = Tunebook::split_as(
        text,
        dialect.unwrap_or_else(|| Dialect::detect(text)),
        Limits::default(),
    );
    let tunes = book.tunes().map(|tune| {
        let (sheet, diagnostics) = tune.parse();
        ReadTune { sheet, diagnostics }
    });
    Book {
        tunes: tunes.collect(),
        diagnostics: book.diagnostics().to_vec(),
    }
}
