//! One module for each command.
//!
//! Each has an `Args` struct, whose doc comments are the text of `--help`, and a `run` function.
//! `run` reports a bad tune and continues with the others; it returns an error only to end the
//! command. Read `render.rs` first. To add a command, list it in `args.rs` and `main.rs` too.

pub mod build;
pub mod check;
pub mod convert;
pub mod diff;
pub mod info;
pub mod instruments;
pub mod notes;
pub mod play;
pub mod render;
pub mod review;
pub mod shell_docs;
