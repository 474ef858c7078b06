//! The tables of the directives that fife knows.
//!
//! The tables decide which subcommands are accepted, and supply the hints for typos and for bad
//! arguments. The manual is tested against them.

use fife_abc::{Diagnostic, Directive};

use crate::codes;

/// A subcommand of `%%fife` or `%%MIDI`, such as `pan`, with an example of its use.
#[derive(Clone, Copy, Debug)]
pub struct Command {
    /// The word after `%%`.
    pub directive: &'static str,
    /// The word after the directive's name.
    pub name: &'static str,
    /// Valid arguments, or "" if the subcommand needs none.
    pub example_arguments: &'static str,
}

/// The subcommands of `%%fife`, in the order that a hint lists them.
pub const FIFE_COMMANDS: &[Command] = &[
    fife("define", "lead wave=saw"),
    fife("instrument", "square"),
    fife("pan", "-0.5"),
    fife("swing", "2:1"),
    fife("loop", ""),
    fife("cue", "boss"),
];

/// The subcommands of `%%MIDI` that fife plays, and suggests for a typo.
pub const MIDI_COMMANDS: &[Command] = &[
    midi("program", "73"),
    midi("voice", "instrument=74"),
    midi("channel", "10"),
    midi("drummap", "E 36"),
    midi("control", "7 100"),
    midi("pitchbend", "80 0"),
    midi("bendvelocity", "400 -100"),
    midi("bendstring", "1000 1000 -500"),
    midi("portamento", "20"),
    midi("noportamento", ""),
    midi("gchord", "fzcz"),
    midi("gchordon", ""),
    midi("gchordoff", ""),
    midi("gchordbars", "2"),
    midi("chordprog", "24"),
    midi("bassprog", "32 octave=-1"),
    midi("chordvol", "60"),
    midi("bassvol", "70"),
    midi("chordname", "m 0 3 7"),
    midi("drum", "d2zd 36 38 100 60"),
    midi("drumon", ""),
    midi("drumoff", ""),
    midi("drumbars", "2"),
    midi("drone", "70 45 33 80 80"),
    midi("droneon", ""),
    midi("droneoff", ""),
    midi("beat", "105 95 80 2"),
    midi("beatmod", "-15"),
    midi("vol", "100"),
    midi("volinc", "-20"),
    midi("beatstring", "fpmp"),
    midi("beataccents", ""),
    midi("nobeataccents", ""),
    midi("trim", "1/8"),
    midi("chordattack", "20"),
    midi("fermatafixed", ""),
    midi("fermataproportional", ""),
    midi("grace", "1/4"),
    midi("gracedivider", "4"),
    midi("temperamentequal", "19"),
    midi("temperamentlinear", "1200 697"),
    midi("temperamentnormal", ""),
    midi("transpose", "-2"),
    midi("rtranspose", "-2"),
    midi("ratio", "2 1"),
];

/// The subcommands of `%%MIDI` that are accepted but change no setting.
pub const INERT_MIDI_COMMANDS: &[&str] = &[
    // The parser has already applied these to the notes.
    "transpose",
    "rtranspose",
    "ratio",
    "barlines",
    "nobarlines",
    // This only concerns how abc2midi writes a MIDI file.
    "makechordchannels",
];

const fn fife(name: &'static str, example_arguments: &'static str) -> Command {
    Command {
        directive: "fife",
        name,
        example_arguments,
    }
}

const fn midi(name: &'static str, example_arguments: &'static str) -> Command {
    Command {
        directive: "MIDI",
        name,
        example_arguments,
    }
}

/// The row of `table` for the subcommand called `name`.
pub(super) fn find(table: &[Command], name: &str) -> Option<Command> {
    table.iter().copied().find(|command| command.name == name)
}

impl Command {
    /// A valid use of the subcommand, without the `%%`: `MIDI program 73`.
    pub fn example(self) -> String {
        let example = [self.directive, self.name, self.example_arguments].join(" ");
        example.trim_end().to_owned()
    }

    /// The warning for a use of this subcommand whose arguments cannot be read.
    pub(super) fn malformed(self, directive: &Directive) -> Diagnostic {
        malformed(directive, &self.example())
    }
}

/// The warning for a directive whose arguments cannot be read. `example` lacks the `%%`.
pub(super) fn malformed(directive: &Directive, example: &str) -> Diagnostic {
    let span = directive.name.span.to(directive.text.span);
    Diagnostic::warning(
        codes::BAD_DIRECTIVE,
        "this directive cannot be read, so it is skipped",
        span,
    )
    .with_hint(format!("write it as in `%%{example}`"))
}
