//! The main loop: reads a tune line by line.

use super::parser::{ParseResult, Parser};
use super::warnings::WarningSink;
use crate::codes;
use crate::model::{Diagnostic, Dialect, Limits, Sheet, Span};
use crate::syntax::common::span_in;
use crate::syntax::continuation::is_interposed;
use crate::syntax::line::{Line, Lines, is_prose};
use alloc::vec::Vec;

/// How much of the start of a file is searched for Starbound's `%  Transpose:` comment.
const MAX_STARBOUND_HEADER_BYTES: usize = 1024;

/// A field of the file header: its letter, and the position of its value.
pub type HeaderField = (char, Span);

/// Parses one tune. `text` is the whole file, `header` the file header that the tune inherits, and
/// `parts` the tune's `X:` sections, of which only a LOTRO song has several.
pub fn parse_tune(
    text: &str,
    header: &[HeaderField],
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
    parser.builder.reserve_for_text(span.range().len());
    if dialect == Dialect::Starbound {
        // The transposition comment may come before the first `X:`.
        let top = Lines::new(
            &text[..text
                .floor_char_boundary(MAX_STARBOUND_HEADER_BYTES)
                .min(span.start)],
        );
        parser.apply_starbound_transposition([lines.clone(), top]);
    }
    let outcome = parser.read_file_header(header).and_then(|()| {
        // Drop the file header's warnings. The book reports them once, for all tunes.
        parser.warnings = WarningSink::default();
        // The tune's own text fields come first, so that they win over the file header's.
        let inherited = core::mem::take(parser.builder.fields_mut());
        let outcome = if dialect == Dialect::Lotro {
            parser.read_lotro_song(parts)
        } else {
            parser.read_lines(lines)
        };
        parser.builder.fields_mut().extend(inherited);
        outcome
    });
    (parser.builder.finish(), parser.warnings.finish(outcome))
}

/// Parses a file header alone, and returns its diagnostics.
pub fn check_header(text: &str, header: &[HeaderField], limits: Limits) -> Vec<Diagnostic> {
    let mut parser = Parser::new(text, Span::default(), limits);
    let outcome = parser.read_file_header(header);
    parser.warnings.finish(outcome)
}

impl<'a> Parser<'a> {
    fn read_file_header(&mut self, header: &[HeaderField]) -> ParseResult {
        let text = self.text;
        (header.iter())
            .try_for_each(|&(letter, value)| self.read_field(letter, &text[value.range()]))
    }

    /// Reads one `X:` section, up to the first blank line after its music.
    pub(super) fn read_lines(&mut self, mut lines: Lines<'a>) -> ParseResult {
        let has_key = lines
            .clone()
            .any(|(_, line)| matches!(line, Line::Field('K', _)));
        while let Some((written, line)) = lines.next() {
            match line {
                Line::Blank if self.has_notes => break,
                Line::Blank | Line::Comment => {}
                // A directive between a field and its `+:` must not become the last field.
                Line::Field(_, value) if is_interposed(written, value, self.last_field) => {
                    self.read_directive(value)?
                }
                Line::Field(letter, value) => self.read_field(letter, value)?,
                Line::Text(prose) if self.in_header && has_key && !prose.contains('|') => {
                    let hint = "start a comment with `%`, and put music after `K:`";
                    self.warn(
                        codes::TEXT_IN_HEADER,
                        "this line is not a field, so it is skipped",
                        prose,
                        hint,
                    );
                }
                Line::Text(prose)
                    if is_prose(prose) && !self.symbols.defines_all_letters(prose) =>
                {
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
                    self.read_music_line(music)?;
                }
            }
        }
        self.warn_music_after_end(lines);
        self.end_header();
        // Even a tune with no music has a voice.
        self.ensure_voice(Span::default()).map(drop)
    }

    /// Warns of music or a `%%fife` directive after the blank line that ended the tune. Prose there
    /// is normal.
    fn warn_music_after_end(&mut self, mut lines: Lines<'a>) {
        let skipped_music = lines.find(|(_, line)| match line {
            Line::Text(text) => text.matches('|').count() > 1,
            Line::Field('I', text) => text.starts_with("fife"),
            _ => false,
        });
        if let Some((line, _)) = skipped_music {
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
