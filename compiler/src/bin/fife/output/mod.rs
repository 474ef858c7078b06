//! Writes a command's results to files or to standard output.
//!
//! A command passes a batch, its `-o` argument and a function that fills one file. Each file is
//! replaced whole or not at all, and never if it was an input. Read `write.rs` first.

mod atomic_file;
mod background;
mod destination;
mod early;
mod unnamed_file;
mod write;

pub use atomic_file::TempWriter;
pub use background::write_in_background;
pub use destination::{C_HEADER_EXTENSION, OutputArgs, WAV_EXTENSION};
pub use early::EarlyFiles;
pub use write::{
    print, print_written, write_all, write_files, write_one, write_remaining, write_stems,
};
