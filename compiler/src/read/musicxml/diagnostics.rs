//! Collects the errors and warnings of a score.

use fife_abc::{Diagnostic, Span};
use roxmltree::Node;

use super::node::NodeExt;
use crate::codes;

/// Errors after this many are not recorded.
const MAX_ERRORS: usize = 20;

/// The problems that do not stop the reader.
///
/// A notation program repeats the same fault all through a score, so each warning is reported once,
/// at its first place, with a count of the others.
#[derive(Default)]
pub struct DiagnosticSink {
    errors: Vec<Diagnostic>,
    warnings: Vec<CountedWarning>,
}

struct CountedWarning {
    first: Diagnostic,
    /// How often the same message occurred after the first.
    repeats: usize,
}

impl DiagnosticSink {
    /// Records an error for an element whose content is invalid. `expected` completes the hint
    /// "it needs ...".
    pub fn bad_value(&mut self, node: Node, expected: &str) {
        if self.errors.len() < MAX_ERRORS {
            let message = format!("this `{}` cannot be read", node.name());
            let error = Diagnostic::error(codes::BAD_MUSICXML, message, node.whole_span());
            self.errors
                .push(error.with_hint(format!("it needs {expected}")));
        }
    }

    /// Records a warning, or only counts it if an earlier one has the same message.
    pub fn warn(&mut self, code: &'static str, message: &str, span: Span, hint: &str) {
        let earlier = self
            .warnings
            .iter_mut()
            .find(|warning| warning.first.message == message);
        match earlier {
            Some(warning) => warning.repeats += 1,
            None => self.warnings.push(CountedWarning {
                first: Diagnostic::warning(code, message, span).with_hint(hint),
                repeats: 0,
            }),
        }
    }

    /// Warns that `notation`, the name of an element or attribute, has no effect on the sound.
    pub fn warn_unplayed(&mut self, notation: &str, node: Node) {
        let message = format!("fife does not play `{notation}`");
        let hint = "write it out as notes if it must be heard";
        self.warn(codes::UNPLAYED_NOTATION, &message, node.span(), hint);
    }

    /// Warns that the attribute or child called `name` of `node` cannot be read, and is ignored.
    pub fn warn_ignored(&mut self, name: &str, node: Node, hint: &str) {
        let message = format!("this `{name}` cannot be read, so it is ignored");
        self.warn(codes::IGNORED_VALUE, &message, node.span(), hint);
    }

    /// Returns the errors and then the warnings, each in the order in which they were found.
    pub fn finish(self) -> Vec<Diagnostic> {
        let warnings = self
            .warnings
            .into_iter()
            .map(|CountedWarning { mut first, repeats }| {
                if repeats > 0 {
                    first.message += &format!(" (and {repeats} more like it)");
                }
                first
            });
        self.errors.into_iter().chain(warnings).collect()
    }
}

/// The error for a score that exceeds `limit`. `unit` is a plural noun, such as "parts".
pub fn limit_error(limit: usize, unit: &str, span: Span) -> Diagnostic {
    let message = format!("this passes the limit of {limit} {unit}");
    Diagnostic::error(codes::LIMIT_EXCEEDED, message, span)
        .with_hint("export the score again, or one movement at a time")
}

/// Fails with a [`limit_error`] if `count` is above `limit`.
pub fn check_limit(count: usize, limit: usize, unit: &str, span: Span) -> Result<(), Diagnostic> {
    if count > limit {
        Err(limit_error(limit, unit, span))
    } else {
        Ok(())
    }
}
