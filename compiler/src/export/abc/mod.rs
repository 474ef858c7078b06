//! Writes tunes out again as ABC, and checks that they read back the same.

mod fields;
mod rhythm;
mod spelling;
mod voice;

use std::fmt::Write;

use fife_abc::{Diagnostic, Sheet, Span};

use crate::codes;
use crate::compile::{Compilation, Options, Tune, compile};
use crate::export::{ListedNote, notes};
use crate::source::Source;
use crate::{read, selection};

/// One tune as ABC.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transcript {
    /// From its `X:` line to its last line end.
    pub abc: String,
    /// What is lost on the way, at its place in the source.
    pub diagnostics: Vec<Diagnostic>,
}

/// Writes as standard ABC each tune of `compilation` that has a blob, with its repeats, voices and
/// signs as they stand. `compilation` is what `source` and `options` gave.
///
/// Of the options, the parts and the instruments go into the text.
pub fn to_abc(source: &Source, compilation: &Compilation, options: &Options) -> Vec<Transcript> {
    let book = read::read(source.text(), &options.for_reading(), |_, tune| tune);
    let compiled = compilation
        .tunes
        .iter()
        .filter(|tune| tune.blob().is_some());
    let transcripts = compiled.filter_map(|tune| {
        let read = book.tunes.get(tune.heading().index)?;
        let abc = write(
            &read.sheet,
            tune.heading().index,
            read.parts_to_select(&options.parts),
            options,
        );
        let next = book
            .tunes
            .get(tune.heading().index + 1)
            .map_or(source.text().len(), |it| it.sheet.span().start);
        let lost = lost_lyrics(source.text(), Span::new(read.sheet.span().start, next));
        let diagnostics = first_difference(tune, &abc, source, options)
            .into_iter()
            .chain(lost)
            .collect();
        Some(Transcript { abc, diagnostics })
    });
    transcripts.collect()
}

fn write(sheet: &Sheet, index: usize, parts: &[String], options: &Options) -> String {
    let picked = selection::selected_voices(sheet, parts).unwrap_or_default();
    let voices: Vec<_> = sheet
        .voices()
        .zip(picked)
        .filter_map(|(voice, is_picked)| is_picked.then_some(voice))
        .collect();
    let header = fields::Header::new(sheet, &voices);
    let mut text = header.text(sheet, index);
    for (voice, id) in voices.iter().zip(fields::voice_ids(&voices)) {
        let choices = || options.instruments.iter().rev();
        let own = choices().find(|it| {
            it.voice
                .as_ref()
                .is_some_and(|name| selection::matches_name(voice.id(), voice.name(), name))
        });
        let general = choices().find(|it| it.voice.is_none() && !fields::is_drums(*voice));
        let instrument = own.or(general).map(|choice| choice.name.as_str());
        let heading = (voices.len() > 1 || id != "1" || voice.name().is_some()).then(|| {
            let mut heading = format!("V:{id}");
            if let Some(name) = voice.name() {
                let _ = write!(
                    heading,
                    " name=\"{}\"",
                    fields::escaped(name).replace(['"', '“', '”'], "'")
                );
            }
            heading
        });
        text += &voice::write(sheet, *voice, &header, heading, instrument);
    }
    text
}

/// Plays the ABC, and compares it with `original`.
fn first_difference(
    original: &Tune,
    abc: &str,
    source: &Source,
    options: &Options,
) -> Option<Diagnostic> {
    let mut options = options.clone();
    (
        options.tune,
        options.dialect,
        options.parts,
        options.instruments,
    ) = Default::default();
    let copy = compile(&source.with_text(abc), &options);
    let listed = |tune: &Tune| {
        let mut listed = tune
            .blob()
            .map(|blob| notes(blob, tune.source_map()))
            .unwrap_or_default();
        let order = |note: &ListedNote| [note.beat, note.pitch, note.beats, note.volume];
        listed.sort_by(|a, b| {
            order(a)
                .partial_cmp(&order(b))
                .unwrap_or(std::cmp::Ordering::Equal)
        });
        listed
    };
    let (wanted, got) = (
        listed(original),
        copy.tunes.first().map(listed).unwrap_or_default(),
    );
    let differs = |a: &ListedNote, b: &ListedNote| {
        let gaps = [
            a.beat - b.beat,
            a.beats - b.beats,
            a.pitch - b.pitch,
            a.volume - b.volume,
            a.time - b.time,
        ];
        gaps.iter().any(|gap| gap.abs() > 1e-3)
    };
    let place = wanted.iter().zip(&got).position(|(a, b)| differs(a, b));
    let place = place.or((wanted.len() != got.len()).then_some(wanted.len().min(got.len())))?;
    let note = wanted.get(place).or(wanted.last())?;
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

fn lost_lyrics(text: &str, tune: Span) -> Option<Diagnostic> {
    let own = text.get(tune.range())?;
    let start = tune.start
        + ["<lyric ", "<lyric>", "\nw:", "\nW:"]
            .iter()
            .filter_map(|mark| own.find(mark))
            .min()?
        + 1;
    Some(Diagnostic::note(
        codes::LYRICS_LEFT_OUT,
        "the ABC has no lyrics, since fife reads none",
        Span::new(start, start + 1),
    ))
}
