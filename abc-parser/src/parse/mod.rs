//! Reads a tune line by line, resolving pitch and length in written order.

mod chords;
mod directives;
mod fields;
mod games;
mod macros;
mod music;
mod report;
mod rhythm;
mod staff;
mod symbol_lines;
mod symbols;
mod voices;

use crate::codes;
use crate::syntax::line::{Line, Lines, is_prose};
use crate::syntax::number::{is_zero, largest};
use crate::syntax::span_in;
use crate::{Diagnostic, Dialect, Limits, Sheet, SheetBuilder, Span, VoiceId};
use alloc::format;
use alloc::vec::Vec;

/// An error here is a limit that was passed, and ends the tune. Anything else is a warning.
type Outcome<T = ()> = Result<T, Diagnostic>;

struct Parser<'a> {
    /// The whole book, which spans count from.
    text: &'a str,
    limits: Limits,
    dialect: Dialect,
    builder: SheetBuilder,
    report: report::Report,
    in_header: bool,
    has_notes: bool,
    bang_breaks: bool,
    /// What each voice starts with.
    defaults: staff::Staff,
    /// Indexed by [`VoiceId`].
    voices: Vec<voices::VoiceState>,
    /// None until the body names a voice or holds music.
    current: Option<VoiceId>,
    /// Fields that wait for the voices to be made.
    waiting: voices::Waiting<'a>,
    /// The letter of the field that a `+:` would continue.
    last_field: Option<char>,
    symbols: symbols::Symbols<'a>,
    macros: macros::Macros<'a>,
    group: chords::Group,
    symbol_lines: symbol_lines::SymbolLines<'a>,
}

/// Reads the tune whose text is `parts`, after the file header that it inherits.
pub fn tune<'a>(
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
        parser.report = report::Report::default();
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
    fn new(text: &'a str, heading: Span, limits: Limits) -> Self {
        Self {
            text,
            limits,
            dialect: Dialect::Standard,
            symbol_lines: Default::default(),
            builder: SheetBuilder::new(heading, limits),
            report: Default::default(),
            in_header: true,
            has_notes: false,
            bang_breaks: false,
            defaults: Default::default(),
            voices: Vec::new(),
            current: None,
            waiting: Default::default(),
            last_field: None,
            symbols: Default::default(),
            macros: Default::default(),
            group: Default::default(),
        }
    }

    fn file_header(&mut self, header: &[Line<'a>]) -> Outcome {
        header.iter().try_for_each(|line| match *line {
            Line::Field(letter, value) => self.field(letter, value),
            _ => Ok(()),
        })
    }

    fn lines(&mut self, mut lines: Lines<'a>) -> Outcome {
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

    fn end_header(&mut self) {
        if core::mem::take(&mut self.in_header) {
            if self.dialect == Dialect::Starbound {
                self.defaults.unit.get_or_insert(self.defaults.beat());
            }
            self.defaults.unit = Some(self.defaults.unit());
        }
    }

    fn span(&self, part: &str) -> Span {
        span_in(self.text, part)
    }

    /// Warns about `part`, a slice of the source.
    fn warn(&mut self, code: &'static str, message: &str, part: &str, hint: &str) {
        self.report.warn(code, message, self.span(part), hint);
    }

    fn check_numbers(&self, written: &str, span: Span) -> Outcome {
        if !written.bytes().any(|byte| byte.is_ascii_digit()) {
            return Ok(());
        }
        let limit = self.limits.number;
        if largest(written) > limit {
            let message = format!("this number passes the limit of {limit}");
            return Err(Diagnostic::error(codes::LIMIT_EXCEEDED, message, span)
                .with_hint("write a smaller number"));
        }
        if written.split(['/', '(']).skip(1).any(is_zero) {
            return Err(zero("a divisor or a tuplet", span));
        }
        Ok(())
    }
}

fn zero(what: &str, span: Span) -> Diagnostic {
    let message = format!("{what} must be above the limit of zero");
    Diagnostic::error(codes::LIMIT_EXCEEDED, message, span)
        .with_hint("write the number that was meant, or leave it out")
}
