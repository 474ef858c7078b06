//! The `fife` command, run as a user runs it.

mod budgets;
mod check;
mod corpus;
mod device;
mod diff;
mod diff_property;
mod docs;
mod hostile;
mod inputs;
mod instruments;
mod limits;
mod listings;
mod loops;
mod manual;
mod messages;
mod outputs;
#[cfg(target_os = "linux")]
mod play;
mod readme;
mod render;
mod review;
#[cfg(target_os = "linux")]
mod terminal;

/// The notes of a tune that does not compile.
const BROKEN: &str = "[I:fife instrument sqaure] CDEF|]";
