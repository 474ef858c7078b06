//! Turns the tokens of a line of music into a voice's elements.

use super::parser::{Outcome, Parser};
use super::symbols;
use crate::codes;
use crate::model::{BarLine, Dialect, Element, Passes, Span, VoiceId, within};
use crate::syntax::token::{self, Context, Token};
use alloc::format;

impl<'a> Parser<'a> {
    pub(super) fn music_line(&mut self, mut line: &'a str) -> Outcome {
        self.last_field = None;
        let brackets = line
            .split(|c| !matches!(c, '(' | '[' | '{'))
            .find(|run| run.len() > self.limits.nesting);
        if let Some(run) = brackets {
            within(
                run.len(),
                self.limits.nesting,
                "opening brackets in a row",
                self.span(run),
            )?;
        }
        let mut after_bar = false;
        while !line.is_empty() {
            if let Some((text, span, rest)) = self.expand_macro(line)? {
                let mut text = text.as_str();
                while !text.is_empty() {
                    text = self.read_token(text, Some(span), &mut after_bar)?;
                }
                line = rest;
            } else {
                line = self.read_token(line, None, &mut after_bar)?;
            }
        }
        self.close_group()
    }

    /// Reads one token and returns what follows it. A macro's tokens all lie at its `target`.
    fn read_token<'t>(
        &mut self,
        text: &'t str,
        target: Option<Span>,
        after_bar: &mut bool,
    ) -> Outcome<&'t str> {
        let context = Context {
            in_chord: self.group.in_chord(),
            after_bar: *after_bar,
            bang_breaks: self.bang_breaks,
        };
        let Some((rest, token)) = token::next(text, context) else {
            return Ok(text);
        };
        *after_bar = matches!(token, Token::Bar(_));
        let written = &text[..text.len() - rest.len()];
        let span = target.unwrap_or_else(|| self.span(written));
        match token {
            Token::Layout => {}
            Token::Debris => self.skip_debris(span),
            Token::Field(..) if target.is_some() => {
                self.report.warn(
                    codes::BAD_MACRO,
                    "a field in a macro is skipped",
                    span,
                    "write the field in the tune",
                );
            }
            Token::Field(letter, value) => {
                self.close_group()?;
                self.field(letter, &self.text[self.span(value).range()])?;
            }
            _ => {
                if !matches!(token, Token::Quoted { .. } | Token::Decoration(_)) {
                    self.check_numbers(written, span)?;
                }
                let voice = self.voice(span)?;
                self.token(voice, token, span)?;
            }
        }
        Ok(rest)
    }

    fn token(&mut self, voice: VoiceId, token: Token<'_>, span: Span) -> Outcome {
        match token {
            Token::Bar(_) if self.dialect == Dialect::Starbound => {
                self.close_group()?;
                self.fill_bar(voice, span)?;
                self.voices[voice.0].cross_bar_line();
                self.push(Element::Bar(BarLine::default()), span)
            }
            Token::Ending(_) | Token::Broken { .. } | Token::Decoration(_)
                if self.dialect == Dialect::Starbound =>
            {
                Ok(())
            }
            Token::Note(pitch, length) => self.note(voice, pitch, length, span),
            Token::Rest { hidden, length } => self.rest(voice, hidden, length, span),
            Token::BarRest { hidden, bars } => self.bar_rest(voice, hidden, bars, span),
            Token::ChordStart => self.start_chord(span),
            Token::ChordEnd(length) => self.end_chord(voice, length, span),
            Token::GraceStart { slashed } => self.set_graces(Some(slashed), span),
            Token::GraceEnd => self.set_graces(None, span),
            Token::Tie => {
                self.tie(voice);
                Ok(())
            }
            Token::Broken { signs, long_first } => {
                self.broken_rhythm(voice, signs, long_first, span);
                Ok(())
            }
            Token::Tuplet {
                notes,
                in_time_of,
                members,
            } => self.tuplet(voice, notes, in_time_of, members, span),
            Token::Spacer => self.push(Element::Spacer, span),
            Token::SlurStart => self.push(Element::SlurStart, span),
            Token::SlurEnd => self.push(Element::SlurEnd, span),
            Token::Bar(bar) => {
                self.close_group()?;
                self.voices[voice.0].cross_bar_line();
                self.pass_aligned_bar_line();
                self.push(Element::Bar(bar), span)
            }
            Token::Ending(Some(passes)) => self.push(Element::Ending(passes), span),
            Token::Ending(None) => {
                let hint = format!("number endings from 1 to {}", Passes::MAX);
                self.report.warn(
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
                    self.report.warn(
                        codes::LONG_OVERLAY,
                        "this goes back only to the last bar line",
                        span,
                        hint,
                    );
                }
                self.close_group()?;
                self.voices[voice.0].overlay(mark);
                self.push(Element::Overlay(mark), span)
            }
            Token::Decoration(name) => self.decoration(name, span),
            Token::Symbol(symbol) => self.symbol(symbol, span),
            Token::Quoted { text, closed: true } => self.push(symbols::quoted(text), span),
            Token::Quoted { closed: false, .. } => {
                self.report.warn(
                    codes::UNCLOSED_QUOTE,
                    "this text is never closed, so it is skipped",
                    span,
                    "end it with `\"`",
                );
                Ok(())
            }
            Token::Field(..) | Token::Layout | Token::Debris => Ok(()),
        }
    }

    pub(super) fn skip_debris(&mut self, span: Span) {
        let hint = "remove it, or look for a missing note or bracket beside it";
        self.report.warn(
            codes::STRAY_CHARACTER,
            "this means nothing here, so it is skipped",
            span,
            hint,
        );
    }
}
