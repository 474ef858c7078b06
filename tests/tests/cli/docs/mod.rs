//! The pages under `docs/` are true. Each module takes examples and tables out of one page and
//! runs them. The parts that build a whole crate are in `tests/tests/system/`.

mod abc;
mod diagnostics;
mod format;
mod games;
mod instruments;
mod links;
mod tutorial;

use std::process::Command;

use fife::Options;
use fife_tests::sandbox::{Run, Sandbox};
use fife_tests::{binary, listing};

/// Compiles `program` with `fife_player` as its only dependency, and prepares to run it.
pub fn compile_against_player(here: &Sandbox, program: &str) -> Command {
    here.write("game.rs", program);
    let player = &binary::DEFAULT.player_rlib;
    let mut rustc = here.command_of("rustc".as_ref(), "--edition=2024 game.rs");
    rustc.arg(format!("--extern=fife_player={}", player.display()));
    Run::expecting(0, rustc.arg("-L").arg(player.parent().unwrap()));
    here.command_of(&here.path("game"), "")
}

/// A tune of eighth notes with `line` in its middle. It plays on an instrument called `lead`.
fn tune_with(line: &str) -> String {
    format!("X:1\nL:1/8\nK:C\n%%fife define lead\n%%fife instrument lead\nCDEF\n{line}\nGABc\n")
}

/// The codes of the diagnostics that `line` draws.
fn codes_for(line: &str) -> Vec<&'static str> {
    let tune = listing::tune(&tune_with(line), &Options::default());
    let diagnostics = tune.diagnostics().iter();
    diagnostics.map(|diagnostic| diagnostic.code).collect()
}

/// The sorted words that fife offers in place of an unknown one in `line`.
fn alternatives_for(line: &str) -> Vec<String> {
    let tune = listing::tune(&tune_with(line), &Options::default());
    let hint = tune.diagnostics()[0].hint.as_ref().unwrap();
    let (_, list) = hint.split_once("one of: ").unwrap();
    sorted(list.split(", "))
}

fn sorted<'a>(words: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let mut words: Vec<_> = words.into_iter().map(String::from).collect();
    words.sort();
    words
}
