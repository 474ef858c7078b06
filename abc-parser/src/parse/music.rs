//! Turns the tokens of a line of music into a voice's elements.

use super::macros::Expansion;
use super::parser::{ParseResult, Parser};
use super::state::GraceGroup;
use super::symbols;
use crate::codes;
use crate::model::{BarLine, Dialect, Element, Passes, Span, VoiceId, check_limit};
use crate::syntax::token::{self, Context, Token};
use alloc::format;

impl<'a> Parser<'a> {
    /// Reads one line of music, expanding macros as it goes.
    pub(super) fn read_music_line(&mut self, mut line: &'a str) -> ParseResult {
        self.last_field = None;
        let brackets = line
            .split(|c| !matches!(c, '(' | '[' | '{'))
            .find(|run| run.len() > self.limits.nesting);
        if let Some(run) = brackets {
            check_limit(
                run.len(),
                self.limits.nesting,
                "opening brackets in a row",
                self.span(run),
            )?;
        }
        let mut after_bar = false;
        while !line.is_empty() {
            if let Some(Expansion { text, span, rest }) = self.expand_macro(line)? {
                let mut text = text.as_str();
                while !text.is_empty() {
                    text = self.read_token(text, Some(span), &mut after_bar)?;
                }
                line = rest;
            } else {
                line = self.read_token(line, None, &mut after_bar)?;
            }
        }
        self.close_chord_and_graces()
    }

    /// Reads one token, and returns the text after it. If `text` is a macro's expansion,
    /// `macro_span` is where the macro is used, and becomes the token's span.
    fn read_token<'t>(
        &mut self,
        text: &'t str,
        macro_span: Option<Span>,
        after_bar: &mut bool,
    ) -> ParseResult<&'t str> {
        let context = Context {
            in_chord: self.chord.in_brackets(),
            after_bar: *after_bar,
            bang_is_line_break: self.bang_is_line_break,
        };
        let Some((rest, token)) = token::next(text, context) else {
            return Ok(text);
        };
        *after_bar = matches!(token, Token::Bar(_));
        let written = &text[..text.len() - rest.len()];
        let span = macro_span.unwrap_or_else(|| self.span(written));
        if matches!(token, Token::Note(..)) && rest.starts_with('#') {
            self.warn_sharp_after_note(written, span);
        }
        match token {
            Token::Layout => {}
            Token::Stray => self.warn_stray(span),
            Token::Field(..) if macro_span.is_some() => {
                self.warnings.warn(
                    codes::BAD_MACRO,
                    "a field in a macro is skipped",
                    span,
                    "write the field in the tune",
                );
            }
            Token::Field(letter, value) => {
                self.close_chord_and_graces()?;
                // Slice the value from the source again, to give it the source's lifetime.
                self.read_field(letter, &self.text[self.span(value).range()])?;
            }
            _ => {
                if !matches!(token, Token::Quoted { .. } | Token::Decoration(_)) {
                    self.check_numbers(written, span)?;
                }
                let voice = self.ensure_voice(span)?;
                self.apply_token(voice, token, span)?;
            }
        }
        Ok(rest)
    }

    /// Adds a token's element to `voice`, or updates the chord or rhythm being read.
    fn apply_token(&mut self, voice: VoiceId, token: Token<'_>, span: Span) -> ParseResult {
        match token {
            // Starbound ignores repeats, endings, broken rhythm and decorations.
            Token::Bar(_) if self.dialect == Dialect::Starbound => {
                self.close_chord_and_graces()?;
                self.pad_starbound_bar(voice, span)?;
                self.voices[voice.0].cross_bar_line();
                self.push(Element::Bar(BarLine::default()), span)
            }
            Token::Ending(_) | Token::Broken { .. } | Token::Decoration(_)
                if self.dialect == Dialect::Starbound =>
            {
                Ok(())
            }
            Token::Note(pitch, length) => self.add_note(voice, pitch, length, span),
            Token::Rest { hidden, length } => self.add_rest(voice, hidden, length, span),
            Token::BarRest { hidden, bars } => self.add_bar_rest(voice, hidden, bars, span),
            Token::ChordStart => self.start_chord(span),
            Token::ChordEnd(length) => self.end_chord(voice, length, span),
            Token::GraceStart { slashed } => self.set_graces(
                Some(GraceGroup {
                    slashed,
                    last: None,
                }),
                span,
            ),
            Token::GraceEnd => self.set_graces(None, span),
            Token::Tie => {
                self.add_tie(voice);
                Ok(())
            }
            Token::Broken { signs, long_first } => {
                self.apply_broken_rhythm(voice, signs, long_first, span);
                Ok(())
            }
            Token::Tuplet {
                notes,
                in_time_of,
                members,
            } => self.start_tuplet(voice, notes, in_time_of, members, span),
            Token::Spacer => self.push(Element::Spacer, span),
            Token::SlurStart => self.push(Element::SlurStart, span),
            Token::SlurEnd => self.push(Element::SlurEnd, span),
            Token::Bar(bar) => {
                self.close_chord_and_graces()?;
                self.voices[voice.0].cross_bar_line();
                self.skip_aligned_bar_line();
                self.push(Element::Bar(bar), span)
            }
            Token::Ending(Some(passes)) => self.push(Element::Ending(passes), span),
            Token::Ending(None) => {
                let hint = format!("number endings from 1 to {}", Passes::MAX);
                self.warnings.warn(
                    codes::BAD_ENDING,
                    "no pass has this number, so it is skipped",
                    span,
                    &hint,
                );
                Ok(())
            }
            Token::Overlay(mark) => {
                if self.text[span.range()].starts_with("&&") {
                    let hint = "put `(&` where the layers start, and `&)` where they end";
                    self.warnings.warn(
                        codes::LONG_OVERLAY,
                        "this goes back only to the last bar line",
                        span,
                        hint,
                    );
                }
                self.close_chord_and_graces()?;
                self.voices[voice.0].apply_overlay(mark);
                self.push(Element::Overlay(mark), span)
            }
            Token::Decoration(name) => self.push_decoration(name, span),
            Token::Symbol(symbol) => self.push_symbol(symbol, span),
            Token::Quoted { text, closed: true } => self.push(symbols::quoted(text), span),
            Token::Quoted { closed: false, .. } => {
                self.warnings.warn(
                    codes::UNCLOSED_QUOTE,
                    "this text is never closed, so it is skipped",
                    span,
                    "end it with `\"`",
                );
                Ok(())
            }
            Token::Field(..) | Token::Layout | Token::Stray => Ok(()),
        }
    }

    /// Warns of a `#` after the note `written`. The standard reserves that character, and skips it.
    fn warn_sharp_after_note(&mut self, written: &str, span: Span) {
        let note = written.trim_start_matches(|c: char| !c.is_ascii_alphabetic());
        self.warnings.warn(
            codes::SHARP_AFTER_NOTE,
            "`#` is not a sharp in ABC, so it does not raise this note",
            span,
            &format!("write the sharp before the note: `^{note}`"),
        );
    }

    /// Warns that the text at `span` has no meaning there.
    pub(super) fn warn_stray(&mut self, span: Span) {
        let hint = "remove it, or look for a missing note or bracket beside it";
        self.warnings.warn(
            codes::STRAY_CHARACTER,
            "this means nothing here, so it is skipped",
            span,
            hint,
        );
    }
}
