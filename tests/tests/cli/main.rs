//! The `fife` command, run as a user runs it.

mod corpus;
mod inputs;
mod instruments;
mod listings;
mod loops;
mod messages;
mod outputs;
#[cfg(target_os = "linux")]
mod play;
mod readme;
mod render;

/// The notes of a tune that does not compile.
const BROKEN: &str = "[I:fife instrument sqaure] CDEF|]";
