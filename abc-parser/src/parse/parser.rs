//! The parser's state for one tune. The other files of this folder add its methods.

use super::staff::StaffSettings;
use super::state::{Macros, Pending, PendingChord, SymbolLines, Symbols, VoiceState};
use super::warnings::WarningSink;
use crate::codes;
use crate::model::{Diagnostic, Dialect, Limits, SheetBuilder, Span, VoiceId};
use crate::syntax::common::span_in;
use crate::syntax::number::{is_zero, largest_number};
use alloc::format;
use alloc::vec::Vec;

/// The result of a parsing step. An error means that a limit was exceeded, and ends the tune. Every
/// other problem is a warning.
pub(super) type ParseResult<T = ()> = Result<T, Diagnostic>;

/// The state of parsing one tune.
pub(super) struct Parser<'a> {
    /// The text of the whole file. Spans are offsets into it.
    pub text: &'a str,
    pub limits: Limits,
    pub dialect: Dialect,
    pub builder: SheetBuilder,
    pub warnings: WarningSink,
    /// True until the tune's `K:` field or its first music.
    pub in_header: bool,
    /// Whether a note or rest has been read. After that, a blank line ends the tune.
    pub has_notes: bool,
    /// Whether `I:linebreak !` is in force.
    pub bang_is_line_break: bool,
    /// The settings that each new voice starts with.
    pub defaults: StaffSettings,
    /// The state of each voice, indexed by [`VoiceId`].
    pub voices: Vec<VoiceState>,
    /// The voice being read. `None` until the body names a voice or holds music.
    pub current_voice: Option<VoiceId>,
    /// What was read before its voice exists.
    pub pending: Pending<'a>,
    /// The letter of the field that a `+:` would continue.
    pub last_field: Option<char>,
    pub symbols: Symbols<'a>,
    pub macros: Macros<'a>,
    pub chord: PendingChord,
    pub symbol_lines: SymbolLines<'a>,
}

impl<'a> Parser<'a> {
    /// A parser at the start of a header. Messages about the whole tune will point at `heading`.
    pub(super) fn new(text: &'a str, heading: Span, limits: Limits) -> Self {
        Self {
            text,
            limits,
            dialect: Dialect::Standard,
            symbol_lines: Default::default(),
            builder: SheetBuilder::new(heading, limits),
            warnings: Default::default(),
            in_header: true,
            has_notes: false,
            bang_is_line_break: false,
            defaults: Default::default(),
            voices: Vec::new(),
            current_voice: None,
            pending: Default::default(),
            last_field: None,
            symbols: Default::default(),
            macros: Default::default(),
            chord: Default::default(),
        }
    }

    /// Ends the header, if it is still open, and fixes the default unit length so that a later `M:`
    /// cannot change it.
    pub(super) fn end_header(&mut self) {
        if core::mem::take(&mut self.in_header) {
            if self.dialect == Dialect::Starbound {
                self.defaults.unit.get_or_insert(self.defaults.beat());
            }
            self.defaults.unit = Some(self.defaults.unit());
        }
    }

    /// The position of `part`, which must be a slice of the source.
    pub(super) fn span(&self, part: &str) -> Span {
        span_in(self.text, part)
    }

    /// Warns about `part`, a slice of the source.
    pub(super) fn warn(&mut self, code: &'static str, message: &str, part: &str, hint: &str) {
        self.warnings.warn(code, message, self.span(part), hint);
    }

    /// Fails if `written` holds a number over the limit, or a zero as a divisor or a tuplet's
    /// count.
    pub(super) fn check_numbers(&self, written: &str, span: Span) -> ParseResult {
        let limit = self.limits.number;
        // Nearly every token has no digit, or one that is not zero.
        let mut digits = written.bytes().filter(u8::is_ascii_digit);
        let is_small = |digit: u8| (1..=limit).contains(&usize::from(digit - b'0'));
        if (digits.next()).is_none_or(|digit| is_small(digit) && digits.next().is_none()) {
            return Ok(());
        }
        if largest_number(written) > limit {
            let message = format!("this number passes the limit of {limit}");
            return Err(Diagnostic::error(codes::LIMIT_EXCEEDED, message, span)
                .with_hint("write a smaller number"));
        }
        if written.split(['/', '(']).skip(1).any(is_zero) {
            return Err(zero_error("a divisor or a tuplet", span));
        }
        Ok(())
    }
}

/// The error for a number that must not be zero. `what` names it, for the message.
pub(super) fn zero_error(what: &str, span: Span) -> Diagnostic {
    let message = format!("{what} must be above the limit of zero");
    Diagnostic::error(codes::LIMIT_EXCEEDED, message, span)
        .with_hint("write the number that was meant, or leave it out")
}
