//! Messages on standard error, and the exit status that follows from them.

mod digest;
mod human;
mod lines;
mod problem;
mod window;

pub use digest::Digest;
pub use problem::{Origin, Problem, Stop};
pub use window::Window;

use fife::Severity;
use human::Human;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use lines::Line;
use std::io::{self, Write};
use std::process::ExitCode;

const WRONG_USAGE: u8 = 2;

#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum MessageFormat {
    #[default]
    Human,
    Short,
    Json,
    Github,
}

#[derive(Default)]
pub struct Reporter {
    pub format: MessageFormat,
    /// Those that a digest leaves out count too.
    pub errors: usize,
    pub warnings: usize,
    /// If there is one, messages wait here.
    held: Option<String>,
}

impl Reporter {
    /// One that shows nothing, and keeps its messages for [`into_text`](Self::into_text).
    pub fn holding() -> Self {
        Self {
            held: Some(String::new()),
            ..Self::default()
        }
    }

    pub fn into_text(self) -> String {
        self.held.unwrap_or_default()
    }

    /// An error makes the command fail in the end, but does not stop it.
    pub fn report(&mut self, problem: &Problem, origin: Option<Origin>) {
        self.count(problem);
        self.show(problem, origin);
    }

    pub fn count(&mut self, problem: &Problem) {
        self.errors += usize::from(problem.is_error());
        self.warnings += usize::from(problem.severity == Severity::Warning);
    }

    pub fn show(&mut self, problem: &Problem, origin: Option<Origin>) {
        // A reader that has left changes nothing about the outcome.
        let print = |line: String| _ = writeln!(io::stdout(), "{line}");
        match self.format {
            MessageFormat::Human => self.say(&Human::default().draw(problem, origin)),
            MessageFormat::Short => self.say(&Line::new(problem, origin).short()),
            MessageFormat::Json => print(Line::new(problem, origin).json()),
            MessageFormat::Github => print(Line::new(problem, origin).github()),
        }
    }

    /// `text` must be [harmless](fife::text::harmless).
    pub fn say(&mut self, text: &str) {
        match &mut self.held {
            Some(held) => held.extend([text, "\n"]),
            // With standard error gone there is nobody left to tell.
            None => _ = writeln!(io::stderr(), "{text}"),
        }
    }

    /// It shows only on a terminal, and clears itself when it is dropped.
    pub fn progress(&self, doing: &'static str, steps: usize) -> ProgressBar {
        if steps < 2 || self.held.is_some() {
            return ProgressBar::hidden();
        }
        let style = ProgressStyle::with_template("{msg} [{bar:30}] {pos}/{len}")
            .expect("the template is fixed");
        let bar = ProgressBar::new(steps as u64).with_style(style.progress_chars("=> "));
        bar.with_message(doing)
            .with_finish(ProgressFinish::AndClear)
    }

    /// Reports why a command stopped, if that has yet to be said.
    pub fn explain(&mut self, stop: &Stop) {
        if let Stop::Failed(problem) | Stop::Usage(problem) = stop {
            self.report(problem, None);
        }
    }

    pub fn finish(mut self, outcome: Result<(), Stop>) -> ExitCode {
        match outcome.inspect_err(|stop| self.explain(stop)) {
            Err(Stop::Usage(_)) => ExitCode::from(WRONG_USAGE),
            Err(Stop::Reported) => ExitCode::FAILURE,
            _ if self.errors > 0 => ExitCode::FAILURE,
            _ => ExitCode::SUCCESS,
        }
    }
}
