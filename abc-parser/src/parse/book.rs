//! Splits a file into tunes that can be parsed independently.

use super::lines::{self, HeaderField};
use crate::codes;
use crate::model::{Diagnostic, Dialect, Limits, Sheet, Span, check_limit};
use crate::syntax::common::span_in;
use crate::syntax::continuation::join_fields;
use crate::syntax::line::{Line, Lines, is_prose};
use alloc::borrow::Cow;
use alloc::vec::Vec;

/// A file of ABC, split into tunes that are not yet parsed.
#[derive(Clone, Debug)]
pub struct Tunebook<'a> {
    /// The source, with continued fields joined. Positions in both are the same.
    text: Cow<'a, str>,
    limits: Limits,
    dialect: Dialect,
    /// The lines before the first `X:` that every tune inherits.
    header: Vec<HeaderField>,
    tunes: Vec<Span>,
    diagnostics: Vec<Diagnostic>,
}

/// One tune of a [`Tunebook`]. Tunes may be parsed in any order, on any thread.
#[derive(Clone, Copy, Debug)]
pub struct Tune<'a> {
    book: &'a Tunebook<'a>,
    /// The tune's text. There are several spans only for a LOTRO song, in which each instrument has
    /// its own `X:`.
    parts: &'a [Span],
}

impl<'a> Tunebook<'a> {
    /// Finds the tunes in `text`, in the dialect that [`Dialect::detect`] reports. A text with no
    /// `X:` is one tune.
    pub fn split(text: &'a str, limits: Limits) -> Self {
        Self::split_as(text, Dialect::detect(text), limits)
    }

    /// As [`split`](Self::split), in the given dialect.
    pub fn split_as(text: &'a str, dialect: Dialect, limits: Limits) -> Self {
        let text = join_fields(text);
        let mut book = Self {
            text: Cow::default(),
            limits,
            dialect,
            header: Vec::new(),
            tunes: Vec::new(),
            diagnostics: Vec::new(),
        };
        match book.find_tunes(&text) {
            Ok(tunes) => book.tunes = tunes,
            Err(error) => book.diagnostics.push(error),
        }
        book.diagnostics
            .extend(lines::check_header(&text, &book.header, limits));
        book.text = text;
        book
    }

    /// Returns the span of each `X:` section, and reads the file header before the first.
    fn find_tunes(&mut self, text: &str) -> Result<Vec<Span>, Diagnostic> {
        let limits = self.limits;
        check_limit(
            text.len(),
            limits.file_bytes,
            "bytes of ABC",
            Span::default(),
        )?;
        let mut starts = Vec::new();
        for (written, _) in Lines::new(text).filter(|(_, line)| matches!(line, Line::Field('X', _)))
        {
            starts.push(span_in(text, written).start);
            check_limit(
                starts.len(),
                limits.tunes,
                "tunes in a file",
                span_in(text, written),
            )?;
        }
        if starts.is_empty() {
            starts.push(unnumbered_start(text));
        }
        // Every tune parses the header again, so the header's size times the number of tunes must
        // stay within the limit on a file.
        let header_bytes = limits.header_bytes.min(limits.file_bytes / starts.len());
        self.read_header(&text[..starts[0]], header_bytes)?;
        let ends = starts[1..].iter().copied().chain([text.len()]);
        Ok(starts
            .iter()
            .zip(ends)
            .map(|(&start, end)| Span::new(start, end))
            .collect())
    }

    /// The tunes, in order. There is at least one, unless the file as a whole exceeds a limit.
    pub fn tunes(&self) -> impl ExactSizeIterator<Item = Tune<'_>> {
        let parts = if self.dialect == Dialect::Lotro {
            self.tunes.len().max(1)
        } else {
            1
        };
        self.tunes
            .chunks(parts)
            .map(|parts| Tune { book: self, parts })
    }

    /// Problems in the file header. The tunes do not repeat them.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Keeps the lines of the file header that tunes inherit, and warns of a tune that lacks its
    /// `X:`.
    fn read_header(&mut self, header: &str, max_bytes: usize) -> Result<(), Diagnostic> {
        let mut bytes = 0;
        let mut inherited = false;
        for (written, line) in Lines::new(header) {
            let span = span_in(header, written);
            inherited = match line {
                Line::Field('+', _) => inherited,
                Line::Field(letter, _) => !"KPTVWsw".contains(letter),
                _ => false,
            };
            if inherited && let Line::Field(letter, value) = line {
                bytes += written.len();
                check_limit(bytes, max_bytes, "bytes in the file header", span)?;
                self.header.push((letter, span_in(header, value)));
            } else if matches!(line, Line::Field('K', _)) {
                let message = "music before the first `X:` is not played";
                let warning = Diagnostic::warning(codes::MISSING_TUNE_NUMBER, message, span);
                self.diagnostics
                    .push(warning.with_hint("start each tune with a line such as `X:1`"));
            }
        }
        Ok(())
    }
}

/// Where a tune with no `X:` starts: after any prose, as in a mail or a chat.
fn unnumbered_start(text: &str) -> usize {
    let mut lines = Lines::new(text).with_comments();
    let first = lines.find(|(_, line)| {
        !matches!(line, Line::Blank) && !matches!(line, Line::Text(text) if is_prose(text))
    });
    first.map_or(0, |(written, _)| span_in(text, written).start)
}

impl Tune<'_> {
    /// Reads as much of the tune as can be read. Spans count from the start of the book.
    pub fn parse(self) -> (Sheet, Vec<Diagnostic>) {
        lines::parse_tune(
            &self.book.text,
            &self.book.header,
            self.parts,
            self.book.dialect,
            self.limits(),
        )
    }

    /// The limits for this tune: the book's, with this tune's share of those that are divided. See
    /// [`Limits`].
    pub fn limits(self) -> Limits {
        let bytes = self.parts.iter().map(|part| part.range().len()).sum();
        self.book
            .limits
            .share_for_tune(self.book.tunes().len(), bytes)
    }
}
