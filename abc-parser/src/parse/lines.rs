//! Reads a tune line by line, resolving pitch and length in written order.

use super::parser::{Outcome, Parser};
use super::warnings::Report;
use crate::codes;
use crate::model::{Diagnostic, Dialect, Limits, Sheet, Span};
use crate::syntax::common::span_in;
use crate::syntax::line::{Line, Lines, is_prose};
use alloc::vec::Vec;

/// Reads the tune whose text is `parts`, after the file header that it inherits.
pub fn parse_tune<'a>(
    text: &'a str,
    header: &[Line<'a>],
    parts: &[Span],
    dialect: Dialect,
    limits: Limits,
) -> (Sheet, Vec<Diagnostic>) {
    let span = parts[0];
    let lines = Lines::new(&text[span.range()]);
    let first_line = lines.clone().find(|(_, line)| *line != Line::Blank);
    let heading = first_line.map_or(Span::new(span.start, span.start), |(line, _)| {
        span_in(text, line)
    });
    let mut parser = Parser::new(text, heading, limits);
    parser.dialect = dialect;
    parser.builder.set_dialect(dialect);
    if dialect == Dialect::Starbound {
        // The comment may stand above the first `X:`.
        let top = Lines::new(&text[..text.floor_char_boundary(1024).min(span.start)]);
        parser.starbound_transposition([lines.clone(), top]);
    }
    let outcome = parser.file_header(header).and_then(|()| {
        // The book reports the header's problems once, rather than each tune again.
        parser.report = Report::default();
        let inherited = core::mem::take(parser.builder.fields_mut());
        let outcome = if dialect == Dialect::Lotro {
            parser.lotro_song(parts)
        } else {
            parser.lines(lines)
        };
        parser.builder.fields_mut().extend(inherited);
        outcome
    });
    (parser.builder.finish(), parser.report.finish(outcome))
}

/// The problems in a file header.
pub fn check_header<'a>(text: &'a str, header: &[Line<'a>], limits: Limits) -> Vec<Diagnostic> {
    let mut parser = Parser::new(text, Span::default(), limits);
    let outcome = parser.file_header(header);
    parser.report.finish(outcome)
}

impl<'a> Parser<'a> {
    fn file_header(&mut self, header: &[Line<'a>]) -> Outcome {
        header.iter().try_for_each(|line| match *line {
            Line::Field(letter, value) => self.field(letter, value),
            _ => Ok(()),
        })
    }

    pub(super) fn lines(&mut self, mut lines: Lines<'a>) -> Outcome {
        let has_key = lines
            .clone()
            .any(|(_, line)| matches!(line, Line::Field('K', _)));
        while let Some((written, line)) = lines.next() {
            match line {
                Line::Blank if self.has_notes => break,
                Line::Blank | Line::Comment => {}
                // Like a comment, it may stand between lyrics and their continuation.
                Line::Field(_, value)
                    if written.starts_with('%')
                        && matches!(self.last_field, Some('w' | 'W' | 's')) =>
                {
                    self.directive(value)?
                }
                Line::Field(letter, value) => self.field(letter, value)?,
                Line::Text(prose) if self.in_header && has_key && !prose.contains('|') => {
                    let hint = "start a comment with `%`, and put music after `K:`";
                    self.warn(
                        codes::TEXT_IN_HEADER,
                        "this line is not a field, so it is skipped",
                        prose,
                        hint,
                    );
                }
                Line::Text(prose) if is_prose(prose) && !self.symbols.explain(prose) => {
                    let hint = "start a comment with `%` and lyrics with `w:`";
                    self.warn(
                        codes::TEXT_IN_MUSIC,
                        "this line reads as words, so it is skipped",
                        prose,
                        hint,
                    );
                }
                Line::Text(music) => {
                    self.end_header();
                    self.find_symbol_lines(music, lines.clone());
                    self.music_line(music)?;
                }
            }
        }
        self.check_after_end(lines);
        self.end_header();
        self.voice(Span::default()).map(drop)
    }

    /// Prose may follow a tune, but music there was probably meant to be heard.
    fn check_after_end(&mut self, mut lines: Lines<'a>) {
        let lost = lines.find(|(_, line)| match line {
            Line::Text(text) => text.matches('|').count() > 1,
            Line::Field('I', text) => text.starts_with("fife"),
            _ => false,
        });
        if let Some((line, _)) = lost {
            let message = "a blank line ended the tune, so this is skipped";
            self.warn(
                codes::AFTER_END_OF_TUNE,
                message,
                line,
                "remove the blank line, or start a new tune with `X:`",
            );
        }
    }
}
