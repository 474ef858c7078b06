//! The parser's state for one tune. The other files of this folder add its methods.

use super::staff::Staff;
use super::state::{Group, Macros, SymbolLines, Symbols, VoiceState, Waiting};
use super::warnings::Report;
use crate::codes;
use crate::model::{Diagnostic, Dialect, Limits, SheetBuilder, Span, VoiceId};
use crate::syntax::common::span_in;
use crate::syntax::number::{is_zero, largest};
use alloc::format;
use alloc::vec::Vec;

/// An error here is a limit that was passed, and ends the tune. Anything else is a warning.
pub(super) type Outcome<T = ()> = Result<T, Diagnostic>;

pub(super) struct Parser<'a> {
    /// The whole book, which spans count from.
    pub text: &'a str,
    pub limits: Limits,
    pub dialect: Dialect,
    pub builder: SheetBuilder,
    pub report: Report,
    pub in_header: bool,
    pub has_notes: bool,
    pub bang_breaks: bool,
    /// What each voice starts with.
    pub defaults: Staff,
    /// Indexed by [`VoiceId`].
    pub voices: Vec<VoiceState>,
    /// None until the body names a voice or holds music.
    pub current: Option<VoiceId>,
    /// Fields that wait for the voices to be made.
    pub waiting: Waiting<'a>,
    /// The letter of the field that a `+:` would continue.
    pub last_field: Option<char>,
    pub symbols: Symbols<'a>,
    pub macros: Macros<'a>,
    pub group: Group,
    pub symbol_lines: SymbolLines<'a>,
}

impl<'a> Parser<'a> {
    pub(super) fn new(text: &'a str, heading: Span, limits: Limits) -> Self {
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

    pub(super) fn end_header(&mut self) {
        if core::mem::take(&mut self.in_header) {
            if self.dialect == Dialect::Starbound {
                self.defaults.unit.get_or_insert(self.defaults.beat());
            }
            self.defaults.unit = Some(self.defaults.unit());
        }
    }

    pub(super) fn span(&self, part: &str) -> Span {
        span_in(self.text, part)
    }

    /// Warns about `part`, a slice of the source.
    pub(super) fn warn(&mut self, code: &'static str, message: &str, part: &str, hint: &str) {
        self.report.warn(code, message, self.span(part), hint);
    }

    pub(super) fn check_numbers(&self, written: &str, span: Span) -> Outcome {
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

pub(super) fn zero(what: &str, span: Span) -> Diagnostic {
    let message = format!("{what} must be above the limit of zero");
    Diagnostic::error(codes::LIMIT_EXCEEDED, message, span)
        .with_hint("write the number that was meant, or leave it out")
}
