//! Converts compiled tunes to standard ABC, for `fife convert`.
//!
//! The input is each tune's [`Sheet`], read again from the source, so repeats, voices and signs
//! stay as written. The output is a [`Transcript`]. Pitches and lengths in a sheet are already
//! resolved, so the writer chooses its own unit length, accidentals and tuplets, and leaves out
//! directives that the parser has applied. Every transcript is compiled again, and gets a warning
//! if it plays differently.
//!
//! Read `voice.rs` first. `fields.rs` writes the header, `spelling.rs` pitches and `rhythm.rs`
//! lengths. `losses.rs` reports what the ABC cannot hold.

mod fields;
mod losses;
mod rhythm;
mod spelling;
mod voice;

use std::fmt::Write;

use fife_abc::{Diagnostic, Sheet, Span};

use crate::compile::{Compilation, Options};
use crate::source::Source;
use crate::{codes, read, selection};

/// One tune converted to ABC.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transcript {
    /// The tune's text, from its `X:` line to its final newline.
    pub abc: String,
    /// What the conversion loses, with positions in the original source.
    pub diagnostics: Vec<Diagnostic>,
}

/// Converts each tune of `compilation` that has a blob to standard ABC, keeping its repeats, voices
/// and signs as written. `compilation` must be the result of compiling `source` with `options`.
///
/// Two options shape the text: only the selected parts are written, and chosen instruments become
/// `%%fife instrument` directives.
///
/// A MIDI file cannot be converted, since it holds no notation. Each of its transcripts has no text,
/// and the error `no-notation`.
pub fn to_abc(source: &Source, compilation: &Compilation, options: &Options) -> Vec<Transcript> {
    let compiled = compilation
        .tunes
        .iter()
        .filter(|tune| tune.blob().is_some());
    if source.is_midi() {
        let message = "a MIDI file cannot be converted to ABC, since it holds no notation";
        let error = Diagnostic::error(codes::NO_NOTATION, message, Span::default())
            .with_hint("build or play the MIDI file as it is, or export MusicXML from a notation program and convert that");
        let refusal = Transcript {
            abc: String::new(),
            diagnostics: vec![error],
        };
        return vec![refusal; compiled.count()];
    }
    let book = read::read(source.text(), &options.for_reading(), |_, tune| tune);
    let transcripts = compiled.filter_map(|tune| {
        let read = book.tunes.get(tune.heading().index)?;
        let abc = write_tune(
            &read.sheet,
            tune.heading().index,
            read.parts_to_select(&options.parts),
            options,
        );
        let end = book
            .tunes
            .get(tune.heading().index + 1)
            .map_or(source.text().len(), |next| next.sheet.span().start);
        let lyrics = losses::omitted_lyrics(source.text(), Span::new(read.sheet.span().start, end));
        let diagnostics = losses::first_difference(tune, &abc, source, options)
            .into_iter()
            .chain(lyrics)
            .chain(
                options
                    .loop_bars
                    .map(|_| losses::omitted_loop(read.sheet.span())),
            )
            .collect();
        Some(Transcript { abc, diagnostics })
    });
    transcripts.collect()
}

/// Writes the header and the voices that `parts` selects. `index` is the tune's position in its
/// file, from 0.
fn write_tune(sheet: &Sheet, index: usize, parts: &[String], options: &Options) -> String {
    let selected = selection::selected_voices(sheet, parts).unwrap_or_default();
    let voices: Vec<_> = sheet
        .voices()
        .zip(selected)
        .filter_map(|(voice, is_selected)| is_selected.then_some(voice))
        .collect();
    let header = fields::Header::new(sheet, &voices);
    let mut text = header.text(sheet, index);
    for (voice, id) in voices.iter().zip(fields::voice_ids(&voices)) {
        // The last matching choice wins. A choice for all voices does not apply to drums.
        let choices = || options.instruments.iter().rev();
        let for_voice = choices().find(|choice| {
            choice
                .voice
                .as_ref()
                .is_some_and(|name| selection::matches_name(voice.id(), voice.name(), name))
        });
        let for_all = choices().find(|choice| choice.voice.is_none() && !fields::is_drums(*voice));
        let instrument = for_voice.or(for_all).map(|choice| choice.name.as_str());
        let heading = (voices.len() > 1 || id != "1" || voice.name().is_some()).then(|| {
            let mut heading = format!("V:{id}");
            if let Some(name) = voice.name() {
                let _ = write!(
                    heading,
                    " name=\"{}\"",
                    fields::escape(name).replace(['"', '“', '”'], "'")
                );
            }
            heading
        });
        text += &voice::write(sheet, *voice, &header, heading, instrument);
    }
    text
}
