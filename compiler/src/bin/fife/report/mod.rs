//! Prints errors, warnings and progress, and decides the exit status.
//!
//! A [`Problem`] goes in, and comes out in the chosen [`MessageFormat`]: on standard error for
//! people, or on standard output for programs. Text from a file is always sanitized first, so that
//! it cannot control a terminal or a CI runner. Read `reporter.rs` first.

mod limiter;
mod lines;
mod pretty;
mod problem;
mod reporter;
mod snippet;

pub use limiter::WarningLimiter;
pub use problem::{CommandError, Problem, SourceFile};
pub use reporter::{MessageFormat, Reporter};
pub use snippet::Snippet;
