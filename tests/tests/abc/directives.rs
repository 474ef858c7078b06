//! The tables of directives agree with the interpreter and with the manual.

use fife::Options;
use fife::directives::{FIFE_COMMANDS, INERT_MIDI_COMMANDS, MIDI_COMMANDS};
use fife_tests::listing;

const MANUAL: &str = include_str!("../../../docs/abc.md");

/// The first word of each code span in the first column of the manual's table of `%%MIDI` commands.
fn midi_commands_in_manual() -> Vec<&'static str> {
    let (_, section) = MANUAL.split_once("\n## `%%MIDI`").unwrap();
    let section = section.split("\n## ").next().unwrap();
    let rows = section.lines().filter_map(|line| line.strip_prefix("| `"));
    rows.flat_map(|row| row.split(" | ").next().unwrap().split('`').step_by(2))
        .map(|span| span.split(' ').next().unwrap())
        .filter(|word| word.chars().all(char::is_alphabetic))
        .collect()
}

#[test]
fn the_example_of_every_command_is_accepted() {
    for command in FIFE_COMMANDS.iter().chain(MIDI_COMMANDS) {
        let example = command.example();
        let text = format!("X:1\nL:1/8\nK:C\nCDEF\n%%{example}\nGABc\n");
        let tune = listing::tune(&text, &Options::default());
        assert_eq!(tune.diagnostics(), [], "{example}");
    }
}

#[test]
fn the_manual_lists_exactly_the_midi_commands() {
    let played = MIDI_COMMANDS.iter().map(|command| command.name);
    let mut known: Vec<_> = played.chain(INERT_MIDI_COMMANDS.iter().copied()).collect();
    let mut listed = midi_commands_in_manual();
    for names in [&mut known, &mut listed] {
        names.sort();
        names.dedup();
    }
    assert_eq!(listed, known);
}
