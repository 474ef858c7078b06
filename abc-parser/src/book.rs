//! Cuts a file into tunes that can be parsed apart from each other.

use crate::limits::within;
use crate::syntax::line::{Line, Lines};
use crate::syntax::span_in;
use crate::{Diagnostic, Limits, Sheet, Span, parse};
use alloc::vec::Vec;

/// A file of ABC, cut into tunes that are yet to be parsed.
#[derive(Clone, Debug)]
pub struct Tunebook<'a> {
    text: &'a str,
    limits: Limits,
    /// The lines before the first `X:` that every tune inherits.
    header: Vec<Line<'a>>,
    tunes: Vec<Span>,
    diagnostics: Vec<Diagnostic>,
}

/// One tune of a [`Tunebook`]. Tunes may be parsed in any order, on any thread.
#[derive(Clone, Copy, Debug)]
pub struct Tune<'a> {
    book: &'a Tunebook<'a>,
    span: Span,
}

impl<'a> Tunebook<'a> {
    /// Finds the tunes in `text`. A text with no `X:` is one tune.
    pub fn split(text: &'a str, limits: Limits) -> Self {
        let mut starts: Vec<usize> = Lines::new(text)
            .filter(|(_, line)| matches!(line, Line::Field('X', _)))
            .map(|(written, _)| span_in(text, written).start)
            .collect();
        if starts.is_empty() {
            starts.push(0);
        }
        let ends = starts[1..].iter().copied().chain([text.len()]);
        let tunes = starts
            .iter()
            .zip(ends)
            .map(|(&start, end)| Span::new(start, end))
            .collect();
        let mut book = Self {
            text,
            limits,
            header: Vec::new(),
            tunes,
            diagnostics: Vec::new(),
        };
        if let Err(error) = book.read_header(&text[..starts[0]]) {
            book.diagnostics.push(error);
        }
        book.diagnostics
            .extend(parse::check_header(text, &book.header, limits));
        book
    }

    /// The tunes, in order. There is at least one.
    pub fn tunes(&self) -> impl ExactSizeIterator<Item = Tune<'_>> {
        self.tunes.iter().map(|&span| Tune { book: self, span })
    }

    /// Problems in the file header. The tunes do not repeat them.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn read_header(&mut self, header: &'a str) -> Result<(), Diagnostic> {
        let (mut bytes, mut inherited) = (0, false);
        for (written, line) in Lines::new(header) {
            let span = span_in(self.text, written);
            inherited = match line {
                Line::Field('+', _) => inherited,
                Line::Field(letter, _) => !"KPTVWsw".contains(letter),
                _ => false,
            };
            if inherited {
                bytes += written.len();
                within(
                    bytes,
                    self.limits.header_bytes,
                    "bytes in the file header",
                    span,
                )?;
                self.header.push(line);
            } else if matches!(line, Line::Field('K', _)) {
                let message = "music before the first `X:` is not played";
                let warning = Diagnostic::warning("missing-tune-number", message, span);
                self.diagnostics
                    .push(warning.with_hint("start each tune with a line such as `X:1`"));
            }
        }
        Ok(())
    }
}

impl Tune<'_> {
    /// Reads as much of the tune as can be read. Spans count from the start of the book.
    pub fn parse(self) -> (Sheet, Vec<Diagnostic>) {
        parse::tune(
            self.book.text,
            &self.book.header,
            self.span,
            self.book.limits,
        )
    }
}
