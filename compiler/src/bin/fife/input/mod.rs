//! Turns the paths on the command line into compiled tunes.
//!
//! Paths and [`CompileArgs`] go in, and a [`Batch`] comes out. Files compile in parallel, but tunes
//! and messages always keep the order of the command line. A file that fails stays in the batch
//! with its problems, so that the others are still processed. Read `batch.rs` first.

mod args;
mod banks;
mod batch;
mod copies;
mod file;
mod find;
mod recording;
mod wildcards;

pub use args::{CompileArgs, InputArgs, OldBankArgs};
pub use banks::BankArgs;
pub use batch::Batch;
pub use file::{CompiledTune, Input, is_standard_stream, title};
pub use find::{MidiFiles, expand_paths};
pub use recording::measure_note;
pub use wildcards::expand_wildcards;
