//! Diagnostics for what a tune loses when it is converted to ABC.

use fife_abc::{Diagnostic, Span};

use crate::codes;
use crate::compile::{Options, Tune, compile};
use crate::export::{ListedNote, notes};
use crate::sort::CompactSort;
use crate::source::Source;

/// The largest difference in a note's start, length, pitch or volume that counts as rounding.
const TOLERANCE: f64 = 1e-3;

/// Compiles `abc`, and warns at the first note of `original` that it plays differently.
pub fn first_difference(
    original: &Tune,
    abc: &str,
    source: &Source,
    options: &Options,
) -> Option<Diagnostic> {
    let mut options = options.clone();
    // The ABC already reflects these options.
    options.tune = None;
    options.dialect = None;
    options.parts.clear();
    options.instruments.clear();
    let copy = compile(&source.with_text(abc), &options);
    let sorted_notes = |tune: &Tune| {
        let mut list = tune
            .blob()
            .map(|blob| notes(blob, tune.source_map()))
            .unwrap_or_default();
        let order = |note: &ListedNote| [note.beat, note.pitch, note.beats, note.volume];
        list.compact_sort_by(|a, b| {
            order(a)
                .partial_cmp(&order(b))
                .unwrap_or(std::cmp::Ordering::Equal)
        });
        list
    };
    let (expected, actual) = (
        sorted_notes(original),
        copy.tunes.first().map(sorted_notes).unwrap_or_default(),
    );
    let differs = |a: &ListedNote, b: &ListedNote| {
        let gaps = [
            a.beat - b.beat,
            a.beats - b.beats,
            a.pitch - b.pitch,
            a.volume - b.volume,
            a.time - b.time,
        ];
        gaps.iter().any(|gap| gap.abs() > TOLERANCE)
    };
    let index = expected
        .iter()
        .zip(&actual)
        .position(|(a, b)| differs(a, b));
    let index =
        index.or((expected.len() != actual.len()).then_some(expected.len().min(actual.len())))?;
    let note = expected.get(index).or(expected.last())?;
    let span = note.origin.map_or(Span::default(), |origin| origin.span);
    let message = format!(
        "standard ABC cannot say all of this tune: it first plays otherwise in bar {}",
        note.bar
    );
    Some(
        Diagnostic::warning(codes::UNFAITHFUL, message, span)
            .with_hint("`fife diff` on the two files shows each change"),
    )
}

/// The warning that a loop from the options is not written into the tune at `heading`.
pub fn omitted_loop(heading: Span) -> Diagnostic {
    let message = "the ABC does not hold the loop that `--loop-bars` gives";
    Diagnostic::warning(codes::UNFAITHFUL, message, heading)
        .with_hint("give the option again when you build the ABC, or add `%%fife loop` to it")
}

/// A note at the first lyric of the tune, in MusicXML or ABC, if it has any.
pub fn omitted_lyrics(text: &str, tune: Span) -> Option<Diagnostic> {
    let tune_text = text.get(tune.range())?;
    let start = tune.start
        + ["<lyric ", "<lyric>", "\nw:", "\nW:"]
            .iter()
            .filter_map(|mark| tune_text.find(mark))
            .min()?
        + 1;
    Some(Diagnostic::note(
        codes::LYRICS_LEFT_OUT,
        "the ABC has no lyrics, since fife reads none",
        Span::new(start, start + 1),
    ))
}
