//! The errors and warnings of the command, and the reasons why it can end early.

use fife::codes;
use fife::{Diagnostic, Severity, Source, Span};
use std::io;
use std::path::Path;

/// An error, a warning or a note. Unlike a [`Diagnostic`], it need not have a span in a source.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Problem {
    pub severity: Severity,
    pub code: &'static str,
    pub message: String,
    pub hint: Option<String>,
    pub span: Option<Span>,
}

/// The file that a problem is about.
#[derive(Clone, Copy, Debug)]
pub struct SourceFile<'a> {
    pub path: &'a Path,
    /// The text that spans refer to. None for a blob, a MIDI file, or a file that could not be read.
    pub source: Option<&'a Source>,
}

/// Why a command ends early.
#[derive(Debug)]
pub enum CommandError {
    /// The work cannot be done. Exit status 1.
    Failed(Problem),
    /// The reason has already been printed. Exit status 1.
    Reported,
    /// The arguments are wrong. Exit status 2.
    Usage(Problem),
    /// The reader of standard output has closed it, as `head` does. This alone is no failure.
    ClosedPipe,
}

impl Problem {
    pub fn error(code: &'static str, message: impl Into<String>) -> Self {
        Self::from(&Diagnostic::error(code, message, Span::default()))
    }

    pub fn warning(code: &'static str, message: impl Into<String>) -> Self {
        Self::from(&Diagnostic::warning(code, message, Span::default()))
    }

    pub fn note(code: &'static str, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Note,
            ..Self::warning(code, message)
        }
    }

    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

impl From<&Diagnostic> for Problem {
    fn from(diagnostic: &Diagnostic) -> Self {
        Self {
            severity: diagnostic.severity,
            code: diagnostic.code,
            message: diagnostic.message.clone(),
            hint: diagnostic.hint.clone(),
            span: Some(diagnostic.span).filter(|&span| span != Span::default()),
        }
    }
}

impl From<Problem> for CommandError {
    fn from(problem: Problem) -> Self {
        Self::Failed(problem)
    }
}

impl CommandError {
    /// Converts the error of a write to standard output.
    pub fn from_stdout(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe {
            return Self::ClosedPipe;
        }
        let message = format!("cannot write to standard output: {error}");
        Self::Failed(Problem::error(codes::UNWRITABLE, message))
    }
}
