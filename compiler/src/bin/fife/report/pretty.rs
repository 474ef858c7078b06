//! Formats a problem for a person, with an excerpt of the source.

use super::problem::{Problem, SourceFile};
use super::snippet::Snippet;
use fife::Severity;
use fife::text::sanitize;
use miette::{Diagnostic, ReportHandler};
use miette::{LabeledSpan, MietteDiagnostic, MietteHandler, MietteHandlerOpts, Report};
use std::fmt;

/// Longer messages and hints are cut. They quote words of the source, which can be of any length.
const MAX_MESSAGE_CHARACTERS: usize = 600;

pub struct PrettyFormatter {
    handler: MietteHandler,
}

impl Default for PrettyFormatter {
    fn default() -> Self {
        // Unwrapped lines are easier to search. Wrapping could also put quoted text at the start of
        // a line, where a CI runner might take it for a command.
        let options = MietteHandlerOpts::new()
            .force_graphical(true)
            .wrap_lines(false);
        Self {
            handler: options.build(),
        }
    }
}

impl PrettyFormatter {
    /// Several lines of sanitized text. Without a span to show, the message starts with the path.
    pub fn format(&self, problem: &Problem, file: Option<SourceFile>) -> String {
        let snippet = file.and_then(|SourceFile { path, source }| {
            Some(Snippet::new(
                sanitize(path.display()),
                source?,
                problem.span?,
            ))
        });
        let message = match file.filter(|_| snippet.is_none()) {
            Some(file) => format!("{}: {}", file.path.display(), problem.message),
            None => problem.message.clone(),
        };
        let severity = match problem.severity {
            Severity::Error => miette::Severity::Error,
            Severity::Warning => miette::Severity::Warning,
            _ => miette::Severity::Advice,
        };

        let mut diagnostic = MietteDiagnostic::new(truncate_and_sanitize(&message))
            .with_severity(severity)
            .with_code(format!("{}[{}]", problem.severity, problem.code));
        diagnostic.help = problem.hint.as_deref().map(truncate_and_sanitize);
        let report = match snippet {
            Some(snippet) => {
                Report::new(diagnostic.with_label(LabeledSpan::underline(snippet.mark)))
                    .with_source_code(snippet)
            }
            None => Report::new(diagnostic),
        };
        Rendered(&self.handler, report.as_ref()).to_string()
    }
}

fn truncate_and_sanitize(text: &str) -> String {
    match text.char_indices().nth(MAX_MESSAGE_CHARACTERS) {
        Some((at, _)) => sanitize(&text[..at]) + "…",
        None => sanitize(text),
    }
}

/// Gives a diagnostic a `Display` impl, since miette's handler writes only to a `Formatter`.
struct Rendered<'a>(&'a MietteHandler, &'a dyn Diagnostic);

impl fmt::Display for Rendered<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.debug(self.1, f)
    }
}
