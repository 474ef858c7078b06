//! Messages on standard error, and the exit status that follows from them.

mod digest;
mod human;
mod problem;
mod window;

pub use digest::Digest;
pub use problem::{Origin, Problem, Stop};

use human::Human;
use std::io::{self, Write};
use std::process::ExitCode;

const WRONG_USAGE: u8 = 2;

#[derive(Default)]
pub struct Reporter {
    human: Human,
    failed: bool,
}

impl Reporter {
    /// An error makes the command fail in the end, but does not stop it.
    pub fn report(&mut self, problem: &Problem, origin: Option<Origin>) {
        self.failed |= problem.is_error();
        self.say(&self.human.draw(problem, origin));
    }

    /// `text` must be [harmless](fife::text::harmless).
    pub fn say(&self, text: &str) {
        // With standard error gone there is nobody left to tell.
        let _ = writeln!(io::stderr(), "{text}");
    }

    pub fn has_failed(&self) -> bool {
        self.failed
    }

    pub fn finish(mut self, outcome: Result<(), Stop>) -> ExitCode {
        if let Err(Stop::Failed(problem) | Stop::Usage(problem)) = &outcome {
            self.report(problem, None);
        }
        match outcome {
            Err(Stop::Usage(_)) => ExitCode::from(WRONG_USAGE),
            _ if self.failed => ExitCode::FAILURE,
            _ => ExitCode::SUCCESS,
        }
    }
}
