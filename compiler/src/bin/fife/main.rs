//! The `fife` command: finds inputs, calls the library, and writes files and messages.
//!
//! Each module imports only those before it in this list: `interrupt`, `report`, `audio_args`, `input`,
//! `pairing`, `output`, `audio_out`, `play`, `review`, `commands`, `args`. To follow one command from start to
//! end, read `commands/render.rs` first.

mod args;
mod audio_args;
mod audio_out;
mod commands;
mod cut_notes;
mod input;
mod interrupt;
mod json_lines;
mod output;
mod pairing;
mod play;
mod report;
mod review;

use args::{Args, Command};
use clap::{CommandFactory, Parser};
use report::Reporter;
use std::process::ExitCode;

fn main() -> ExitCode {
    let command = Args::parse().command;
    interrupt::clean_up_on_signal();
    keep_freed_memory();
    let mut reporter = Reporter::default();
    let outcome = match command {
        Command::Build(args) => commands::build::run(&args, &mut reporter),
        Command::Render(args) => commands::render::run(&args, &mut reporter),
        Command::Play(args) => commands::play::run(&args, &mut reporter),
        Command::Notes(args) => commands::notes::run(&args, &mut reporter),
        Command::Info(args) => commands::info::run(&args, &mut reporter),
        Command::Check(args) => commands::check::run(&args, &mut reporter),
        Command::Diff(args) => commands::diff::run(&args, &mut reporter),
        Command::Review(args) => commands::review::run(&args, &mut reporter),
        Command::Convert(args) => commands::convert::run(&args, &mut reporter),
        Command::Instruments(args) => commands::instruments::run(&args, &mut reporter),
        Command::Completions(args) => commands::shell_docs::completions(&args, Args::command()),
        Command::Man => commands::shell_docs::man(Args::command()),
    };
    reporter.finish(outcome)
}

/// Stops glibc from giving each tune's memory back to the system, only to fault it in for the next.
///
/// Once a mapped block is freed, glibc keeps up to twice that much in each heap: see "dynamic mmap
/// threshold" in mallopt(3). The block is never touched, so it costs other allocators nothing.
fn keep_freed_memory() {
    const BLOCK_BYTES: usize = 2 << 20;
    drop(std::hint::black_box(Vec::<u8>::with_capacity(BLOCK_BYTES)));
}
