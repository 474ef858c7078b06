//! Collects a tune's warnings, up to a limit, so that a file of noise cannot fill the memory.

use crate::codes;
use crate::model::{Diagnostic, Span};
use alloc::format;
use alloc::vec::Vec;

const MAX_WARNINGS: usize = 100;

#[derive(Default)]
pub(super) struct WarningSink {
    warnings: Vec<Diagnostic>,
    omitted: Option<Omitted>,
}

/// The warnings beyond [`MAX_WARNINGS`].
struct Omitted {
    count: usize,
    first_span: Span,
}

impl WarningSink {
    pub fn warn(&mut self, code: &'static str, message: &str, span: Span, hint: &str) {
        let is_full = self.warnings.len() >= MAX_WARNINGS;
        match self.warnings.last_mut() {
            // Merge adjacent warnings of one kind, such as a run of stray characters.
            Some(last) if last.code == code && last.span.end == span.start => {
                last.span.end = span.end
            }
            _ if is_full => {
                let none = Omitted {
                    count: 0,
                    first_span: span,
                };
                self.omitted.get_or_insert(none).count += 1;
            }
            _ => self
                .warnings
                .push(Diagnostic::warning(code, message, span).with_hint(hint)),
        }
    }

    /// Returns the warnings, then a count of any that were omitted, then the error in `outcome`.
    pub fn finish(mut self, outcome: Result<(), Diagnostic>) -> Vec<Diagnostic> {
        if let Some(Omitted { count, first_span }) = self.omitted {
            let message = format!("{count} more warnings, from here on, are not listed");
            let warning = Diagnostic::warning(codes::TOO_MANY_WARNINGS, message, first_span);
            self.warnings
                .push(warning.with_hint("check that this is ABC"));
        }
        self.warnings.extend(outcome.err());
        self.warnings
    }
}
