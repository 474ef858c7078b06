//! Collects a score's problems. A program wrote it, so each kind of warning is given once.

use crate::codes;
use fife_abc::{Diagnostic, Span};
use roxmltree::Node;

use super::node::NodeExt;

const MOST_ERRORS: usize = 20;

#[derive(Default)]
pub struct Report {
    errors: Vec<Diagnostic>,
    /// With how often each came again.
    warnings: Vec<(Diagnostic, usize)>,
}

impl Report {
    /// `wanted` says what the element must hold.
    pub fn bad_value(&mut self, node: Node, wanted: &str) {
        if self.errors.len() < MOST_ERRORS {
            let message = format!("this `{}` cannot be read", node.name());
            let error = Diagnostic::error(codes::BAD_MUSICXML, message, node.whole_span());
            self.errors
                .push(error.with_hint(format!("it needs {wanted}")));
        }
    }

    pub fn warn(&mut self, code: &'static str, message: &str, span: Span, hint: &str) {
        match self
            .warnings
            .iter_mut()
            .find(|(known, _)| known.message == message)
        {
            Some((_, more)) => *more += 1,
            None => self
                .warnings
                .push((Diagnostic::warning(code, message, span).with_hint(hint), 0)),
        }
    }

    pub fn unplayed(&mut self, what: &str, node: Node) {
        let message = format!("fife does not play `{what}`");
        self.warn(
            codes::UNPLAYED_NOTATION,
            &message,
            node.span(),
            "write it out as notes if it must be heard",
        );
    }

    pub fn finish(self) -> Vec<Diagnostic> {
        let warnings = self.warnings.into_iter().map(|(mut warning, more)| {
            if more > 0 {
                warning.message += &format!(" (and {more} more like it)");
            }
            warning
        });
        self.errors.into_iter().chain(warnings).collect()
    }
}

pub fn exceeded(limit: usize, what: &str, span: Span) -> Diagnostic {
    Diagnostic::error(
        codes::LIMIT_EXCEEDED,
        format!("this passes the limit of {limit} {what}"),
        span,
    )
    .with_hint("export the score again, or one movement at a time")
}

pub fn within(count: usize, limit: usize, what: &str, node: Node) -> Result<(), Diagnostic> {
    if count > limit {
        Err(exceeded(limit, what, node.span()))
    } else {
        Ok(())
    }
}
