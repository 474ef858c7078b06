//! The parsing rules of the game dialects: LOTRO (The Lord of the Rings Online), Starbound and
//! TinyBit.

use super::parser::{ParseResult, Parser};
use crate::model::{Dialect, Directive, Element, Field, Fraction, Meter, Span, Spanned, VoiceId};
use crate::syntax::common::first_word;
use crate::syntax::dialect::TINYBIT_WAVES;
use crate::syntax::line::{Line, Lines};
use crate::syntax::lotro::LotroInstrument;
use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;

impl<'a> Parser<'a> {
    /// Reads each `X:` section of a LOTRO song into a voice, with the octave and General MIDI
    /// program of its instrument.
    pub(super) fn read_lotro_song(&mut self, parts: &[Span]) -> ParseResult {
        let file_defaults = self.defaults.clone();
        for (index, &part) in parts.iter().enumerate() {
            let lines = Lines::new(&self.text[part.range()]);
            let field = |wanted| {
                lines.clone().find_map(|(_, line)| match line {
                    Line::Field(letter, text) if letter == wanted => Some(text),
                    _ => None,
                })
            };
            let (part_name, title) = (find_directive(&lines, "part-name"), field('T'));
            let instrument_texts = [find_directive(&lines, "made-for"), part_name, title];
            let instrument = instrument_texts
                .into_iter()
                .flatten()
                .find_map(LotroInstrument::named_in);
            let instrument = instrument.unwrap_or(LotroInstrument::LUTE);

            // Each part starts with a header of its own.
            self.in_header = true;
            self.has_notes = false;
            self.current_voice = None;
            self.defaults = file_defaults.clone();
            self.defaults.meter.get_or_insert(Meter::new(4, 4));
            self.defaults.octave = instrument.octaves;
            let mut id = String::from(
                field('X')
                    .filter(|number| !number.is_empty())
                    .unwrap_or("1"),
            );
            if self.builder.has_voice(&id) {
                id = format!("{id}-{}", index + 1);
            }
            let sound = instrument
                .program
                .map_or("channel 10".into(), |program| format!("program {program}"));
            self.pending.lotro_voice_id = Some(id);
            self.pending
                .elements
                .push(implied_directive("MIDI", sound, part));
            self.read_lines(lines)?;
            if let (Some(voice), Some(name)) = (
                self.current_voice,
                part_name.or(title.and_then(|title| split_title(title).1)),
            ) {
                self.builder.name_voice(voice, name.into());
            }
        }
        let song_title =
            find_directive(&Lines::new(self.text), "song-title").filter(|title| !title.is_empty());
        let song_title = song_title.map(|title| Spanned::new(title.into(), self.span(title)));
        let fields = self.builder.fields_mut();
        if let Some(text) = song_title {
            fields.insert(0, Field { letter: 'T', text });
        } else if let Some(Field { text, .. }) = fields.iter_mut().find(|field| field.letter == 'T')
        {
            text.value = split_title(&text.value).0.into();
        }
        Ok(())
    }

    /// Applies the first `%  Transpose: n` comment in `sections`.
    pub(super) fn apply_starbound_transposition(&mut self, sections: [Lines<'a>; 2]) {
        let mut comments = sections
            .into_iter()
            .flat_map(Lines::with_comments)
            .filter(|(_, line)| *line == Line::Comment);
        let shift = comments.find_map(|(written, _)| {
            written
                .strip_prefix("%  Transpose:")?
                .trim()
                .parse::<i8>()
                .ok()
        });
        self.defaults.midi_transpose += i64::from(shift.unwrap_or(0)).into();
    }

    /// Adds a hidden rest up to the next whole bar, as Starbound does at every bar line.
    pub(super) fn pad_starbound_bar(&mut self, voice: VoiceId, span: Span) -> ParseResult {
        let state = &mut self.voices[voice.0];
        let bar = state.staff.meter.unwrap_or(Meter::new(4, 4)).bar_length();
        let filled = core::mem::take(&mut state.since_bar_line);
        // `-floor(-x)` rounds up.
        let missing = Fraction::from(-(-filled / bar).floor()) * bar - filled;
        if missing > Fraction::ZERO {
            let mut rest = self.builder.chord(missing, [])?;
            rest.hidden = true;
            self.push(Element::Chord(rest), span)?;
        }
        Ok(())
    }

    /// Gives a new TinyBit voice the waveform that its id names, or else a sine. Does nothing in
    /// other dialects.
    pub(super) fn add_tinybit_instrument(
        &mut self,
        voice: VoiceId,
        id: &str,
        span: Span,
    ) -> ParseResult {
        if self.dialect != Dialect::TinyBit {
            return Ok(());
        }
        let wave = if id == "NOISE" {
            "TUNED-NOISE"
        } else if TINYBIT_WAVES.contains(&id) {
            id
        } else {
            "SINE"
        };
        let (element, span) = implied_directive(
            "fife",
            format!("instrument {}", wave.to_ascii_lowercase()),
            span,
        );
        self.builder.push(voice, element, span)
    }
}

/// A directive that the dialect implies, with an empty span at the start of `near`. The sheet holds
/// it exactly as if the tune had written it.
fn implied_directive(name: &str, text: String, near: Span) -> (Element, Span) {
    let span = Span::new(near.start, near.start);
    (
        Element::Directive(Box::new(Directive::new(name, text, span))),
        span,
    )
}

/// The arguments of the first directive called `name`.
fn find_directive<'a>(lines: &Lines<'a>, name: &str) -> Option<&'a str> {
    lines.clone().find_map(|(_, line)| match line {
        Line::Field('I', text) => Some(first_word(text))
            .filter(|(word, _)| *word == name)
            .map(|(_, value)| value),
        _ => None,
    })
}

/// Splits a title such as `Song - Lute` or `Song [lute]` into the song's name and the instrument's.
fn split_title(title: &str) -> (&str, Option<&str>) {
    let halves = [title.rsplit_once(" - "), title.rsplit_once('[')]
        .into_iter()
        .flatten();
    let mut halves =
        halves.filter(|(song, part)| !song.is_empty() && LotroInstrument::named_in(part).is_some());
    halves.next().map_or((title, None), |(song, part)| {
        (song.trim_end(), part.split(']').next())
    })
}
