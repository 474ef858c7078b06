//! Compiles a tune and lists what it plays.

use fife::export::{self, ListedNote};
use fife::{Options, Source, Tune};

/// The first tune of `text`.
pub fn tune(text: &str, options: &Options) -> Tune {
    fife::compile(&Source::new(text), options).tunes.remove(0)
}

/// The notes of the first tune of `text`. Panics if it does not compile.
#[track_caller]
pub fn notes(text: &str, options: &Options) -> Vec<ListedNote> {
    let tune = tune(text, options);
    let Some(blob) = tune.blob() else {
        panic!("{:#?}", tune.diagnostics());
    };
    export::notes(blob, tune.source_map())
}

/// The options of `--plain`.
pub fn plain() -> Options {
    let mut options = Options::default();
    options.plain = true;
    options
}

/// Each note as `start:pitch*length`, with times in quarter notes, rounded to three decimals.
pub fn format_notes<'a>(notes: impl IntoIterator<Item = &'a ListedNote>) -> String {
    let short = |value: f64| (value * 1000.0).round() / 1000.0;
    let notes = notes.into_iter().map(|note| {
        let [beat, pitch, beats] = [note.beat, note.pitch, note.beats].map(short);
        format!("{beat}:{pitch}*{beats}")
    });
    notes.collect::<Vec<_>>().join(" ")
}

/// The code of each diagnostic of the first tune, and the text that it marks.
pub fn diagnostics_of<'a>(text: &'a str, options: &Options) -> Vec<(&'static str, &'a str)> {
    let tune = tune(text, options);
    let diagnostics = tune.diagnostics().iter();
    diagnostics
        .map(|diagnostic| (diagnostic.code, &text[diagnostic.span.range()]))
        .collect()
}
