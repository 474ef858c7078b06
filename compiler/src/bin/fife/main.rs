//! The `fife` command: finds inputs, calls the library, and writes files and messages.

mod args;
mod commands;
mod input;
mod interrupt;
mod jukebox;
mod output;
mod pairing;
mod report;
mod review;
mod speaker;

use args::{Args, Command};
use clap::{CommandFactory, Parser};
use report::Reporter;
use std::process::ExitCode;

fn main() -> ExitCode {
    let command = Args::parse().command;
    interrupt::clean_up_on_signal();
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
        Command::Completions(args) => commands::manual::completions(&args, Args::command()),
        Command::Man => commands::manual::man(Args::command()),
    };
    reporter.finish(outcome)
}
