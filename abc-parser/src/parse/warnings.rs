//! Collects a tune's warnings, without letting a file of noise fill the memory.

use crate::codes;
use crate::model::{Diagnostic, Span};
use alloc::format;
use alloc::vec::Vec;

const MOST_WARNINGS: usize = 100;

#[derive(Default)]
pub(super) struct Report {
    warnings: Vec<Diagnostic>,
    /// How many warnings were left out, and where the first of them was.
    left_out: Option<(usize, Span)>,
}

impl Report {
    pub fn warn(&mut self, code: &'static str, message: &str, span: Span, hint: &str) {
        let is_full = self.warnings.len() >= MOST_WARNINGS;
        match self.warnings.last_mut() {
            // A run of debris is one problem.
            Some(last) if last.code == code && last.span.end == span.start => {
                last.span.end = span.end
            }
            _ if is_full => self.left_out.get_or_insert((0, span)).0 += 1,
            _ => self
                .warnings
                .push(Diagnostic::warning(code, message, span).with_hint(hint)),
        }
    }

    pub fn finish(mut self, outcome: Result<(), Diagnostic>) -> Vec<Diagnostic> {
        if let Some((count, span)) = self.left_out {
            let message = format!("{count} more warnings, from here on, are not listed");
            let warning = Diagnostic::warning(codes::TOO_MANY_WARNINGS, message, span);
            self.warnings
                .push(warning.with_hint("check that this is ABC"));
        }
        self.warnings.extend(outcome.err());
        self.warnings
    }
}
