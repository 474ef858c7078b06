//! Bounds the work of playing a score out, which a few signs can multiply without end.

use fife_abc::{Diagnostic, Limits, Span};

use crate::codes;

/// Counts bars, notes and signs before they are made.
pub struct Budget {
    remaining: usize,
    span: Span,
}

impl Budget {
    /// A budget whose error points at `span`.
    pub fn new(span: Span) -> Self {
        Self {
            remaining: Limits::default().events,
            span,
        }
    }

    /// Counts `items` more, and fails if the total passes the limit.
    pub fn spend(&mut self, items: usize) -> Result<(), Diagnostic> {
        self.remaining = self.remaining.checked_sub(items).ok_or_else(|| {
            let limit = Limits::default().events;
            let message =
                format!("played out, the score passes the limit of {limit} notes and signs");
            Diagnostic::error(codes::LIMIT_EXCEEDED, message, self.span)
                .with_hint("look for a mistaken play count, or export one movement at a time")
        })?;
        Ok(())
    }
}
