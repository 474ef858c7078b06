//! Prints and counts problems.

use super::lines::LineFormatter;
use super::pretty::PrettyFormatter;
use super::problem::{CommandError, Problem, SourceFile};
use fife::Severity;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::io::{self, Write};
use std::process::ExitCode;

const EXIT_WRONG_USAGE: u8 = 2;

#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum MessageFormat {
    #[default]
    Human,
    Short,
    Json,
    Github,
}

/// Where all the messages of one command go.
#[derive(Default)]
pub struct Reporter {
    pub format: MessageFormat,
    pub errors: usize,
    /// Includes the warnings that a limiter hid.
    pub warnings: usize,
    /// If present, it collects the text in place of standard error.
    buffer: Option<String>,
}

impl Reporter {
    /// A reporter that prints nothing, and keeps its messages for [`into_text`](Self::into_text).
    pub fn buffered() -> Self {
        Self {
            buffer: Some(String::new()),
            ..Self::default()
        }
    }

    pub fn into_text(self) -> String {
        self.buffer.unwrap_or_default()
    }

    /// Counts and shows a problem. An error sets the exit status, but the command continues.
    pub fn report(&mut self, problem: &Problem, file: Option<SourceFile>) {
        self.count(problem);
        self.show(problem, file);
    }

    /// Counts a problem without showing it.
    pub fn count(&mut self, problem: &Problem) {
        self.errors += usize::from(problem.is_error());
        self.warnings += usize::from(problem.severity == Severity::Warning);
    }

    /// Shows a problem without counting it.
    pub fn show(&mut self, problem: &Problem, file: Option<SourceFile>) {
        // A closed pipe must not change the exit status.
        let print = |line: String| _ = writeln!(io::stdout(), "{line}");
        match self.format {
            MessageFormat::Human => {
                self.print_status(&PrettyFormatter::default().format(problem, file))
            }
            MessageFormat::Short => self.print_status(&LineFormatter::new(problem, file).short()),
            MessageFormat::Json => print(LineFormatter::new(problem, file).json()),
            MessageFormat::Github => print(LineFormatter::new(problem, file).github()),
        }
    }

    /// Prints a line on standard error. `text` must be [sanitized](fife::text::sanitize).
    pub fn print_status(&mut self, text: &str) {
        match &mut self.buffer {
            Some(buffer) => buffer.extend([text, "\n"]),
            // A failure to write to standard error cannot be reported.
            None => _ = writeln!(io::stderr(), "{text}"),
        }
    }

    /// A progress bar. It shows only on a terminal, and is erased when it is dropped.
    pub fn progress(&self, label: &'static str, steps: usize) -> ProgressBar {
        if steps < 2 || self.buffer.is_some() {
            return ProgressBar::hidden();
        }
        let style = ProgressStyle::with_template("{msg} [{bar:30}] {pos}/{len}")
            .expect("the template is fixed");
        let bar = ProgressBar::new(steps as u64).with_style(style.progress_chars("=> "));
        bar.with_message(label)
            .with_finish(ProgressFinish::AndClear)
    }

    /// Reports why a command ended early, unless the reason has already been printed.
    pub fn report_error(&mut self, error: &CommandError) {
        if let CommandError::Failed(problem) | CommandError::Usage(problem) = error {
            self.report(problem, None);
        }
    }

    /// Reports the outcome of the command, and returns its exit status.
    pub fn finish(mut self, outcome: Result<(), CommandError>) -> ExitCode {
        match outcome.inspect_err(|error| self.report_error(error)) {
            Err(CommandError::Usage(_)) => ExitCode::from(EXIT_WRONG_USAGE),
            Err(CommandError::Reported) => ExitCode::FAILURE,
            _ if self.errors > 0 => ExitCode::FAILURE,
            _ => ExitCode::SUCCESS,
        }
    }
}
