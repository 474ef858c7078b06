//! Reads ABC. The `fife-abc` crate does the parsing, and this module runs it over each tune.

use fife_abc::{Dialect, Limits, Tunebook};
#[cfg(feature = "cli")]
use rayon::prelude::*;

use super::options::ReadOptions;
use super::parsed::{Format, ParsedFile, ParsedTune};

/// The most tunes that one thread takes at a time. Tunes differ widely in cost, so small batches
/// keep all threads busy.
#[cfg(feature = "cli")]
const MAX_TUNES_PER_BATCH: usize = 4;

/// Splits a tunebook, parses each tune, and passes it to `process` with its index. With the `cli`
/// feature, the tunes are parsed and processed in parallel.
pub fn read<T: Send>(
    text: &str,
    options: &ReadOptions,
    process: impl Fn(usize, ParsedTune) -> T + Sync,
) -> ParsedFile<T> {
    let dialect = options.dialect.unwrap_or_else(|| Dialect::detect(text));
    let book = Tunebook::split_as(text, dialect, Limits::default());
    let tunes: Vec<_> = book.tunes().collect();
    #[cfg(feature = "cli")]
    let tunes = tunes.into_par_iter().with_max_len(MAX_TUNES_PER_BATCH);
    #[cfg(not(feature = "cli"))]
    let tunes = tunes.into_iter();
    let tunes = tunes.enumerate().map(|(index, tune)| {
        let (sheet, diagnostics) = tune.parse();
        let parsed = ParsedTune {
            sheet,
            diagnostics,
            format: Format::Abc,
            max_notes: tune.limits().notes,
        };
        process(index, parsed)
    });
    ParsedFile {
        tunes: tunes.collect(),
        diagnostics: book.diagnostics().to_vec(),
    }
}
