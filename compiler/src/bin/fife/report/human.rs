//! Draws a problem for a person to read.

use super::{Origin, Problem, window::Window};
use fife::Severity;
use fife::text::sanitize;
use miette::{Diagnostic, ReportHandler};
use miette::{LabeledSpan, MietteDiagnostic, MietteHandler, MietteHandlerOpts, Report};
use std::fmt;

/// Messages quote the source, and a word of the source can be of any length.
const MAX_MESSAGE_CHARACTERS: usize = 600;

pub struct Human {
    handler: MietteHandler,
}

impl Default for Human {
    fn default() -> Self {
        // Unwrapped lines can be searched, and a quoted word never comes to start one.
        let options = MietteHandlerOpts::new()
            .force_graphical(true)
            .wrap_lines(false);
        Self {
            handler: options.build(),
        }
    }
}

impl Human {
    pub fn draw(&self, problem: &Problem, origin: Option<Origin>) -> String {
        let window = origin.and_then(|Origin { path, source }| {
            Some(Window::new(
                sanitize(path.display()),
                source?,
                problem.span?,
            ))
        });
        let message = match origin.filter(|_| window.is_none()) {
            Some(origin) => format!("{}: {}", origin.path.display(), problem.message),
            None => problem.message.clone(),
        };
        let severity = match problem.severity {
            Severity::Error => miette::Severity::Error,
            Severity::Warning => miette::Severity::Warning,
            _ => miette::Severity::Advice,
        };

        let mut diagnostic = MietteDiagnostic::new(shortened(&message))
            .with_severity(severity)
            .with_code(format!("{}[{}]", problem.severity, problem.code));
        diagnostic.help = problem.hint.as_deref().map(shortened);
        let report = match window {
            Some(window) => Report::new(diagnostic.with_label(LabeledSpan::underline(window.mark)))
                .with_source_code(window),
            None => Report::new(diagnostic),
        };
        Drawn(&self.handler, report.as_ref()).to_string()
    }
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(MAX_MESSAGE_CHARACTERS) {
        Some((at, _)) => sanitize(&text[..at]) + "…",
        None => sanitize(text),
    }
}

/// miette's handler draws only to a formatter.
struct Drawn<'a>(&'a MietteHandler, &'a dyn Diagnostic);

impl fmt::Display for Drawn<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.debug(self.1, f)
    }
}
