//! Interprets directives, and records the settings in force at each point of a voice.
//!
//! The input is a voice's events: its keys, meters, clefs, directives and controls. The output is a
//! [`SettingsTimeline`], in which later steps look up the [`Settings`] for an event or a time.
//! Settings follow written order, so a directive has the same effect on every pass of a repeat. A
//! directive that cannot be read draws a warning. Read `values.rs` first, and then `interpreter.rs`.
//!
//! # Adding a directive
//!
//! 1. Add a row to `FIFE_COMMANDS` or `MIDI_COMMANDS` in `commands.rs`. A subcommand that is not in
//!    its table draws a warning, and the row's example is the hint for bad arguments.
//! 2. If it sets a value, add a field to [`Settings`] in `values.rs`.
//! 3. Add a match arm that parses the arguments and sets the field: in `fife.rs` for `%%fife`, or in
//!    `midi.rs` for `%%MIDI`.
//! 4. Read the field in the step that it changes, such as one in `perform/expression/`, through
//!    [`SettingsTimeline::at_event`] or [`SettingsTimeline::at_time`].
//! 5. Describe it in `docs/abc.md`. For `%%fife`, add a row to the table, and update the number of
//!    directives that the text gives.
//!
//! `tests/tests/abc/directives.rs` checks that every row's example is accepted, and that the manual
//! names every `%%MIDI` row. `tests/tests/cli/docs/abc.rs` checks the manual's `%%fife` table: each
//! example there must change the blob of the short, fixed tune that `tune_with` makes.
//!
//! Three kinds of directive need more:
//!
//! - One that changes how note text is parsed, like `%%MIDI transpose`, is applied by the parser, in
//!   `abc-parser/src/parse/directives.rs`. For `%%MIDI`, list it in `INERT_MIDI_COMMANDS` too. For
//!   `%%fife`, keep its row and give it an empty arm in `fife.rs`. Add either kind to
//!   `is_already_applied` in `export/abc/fields.rs`, so that converted ABC does not apply it twice.
//! - One that marks a position, like `%%fife cue`, is only checked here. Add it to `is_marker` and
//!   `add` in `perform/markers.rs`, which places it.
//! - One that other formats can also express is a `fife_abc::Control`: their readers emit the control,
//!   and the directive is parsed into it. Add a variant and its `Display` arm in
//!   `abc-parser/src/model/control.rs`, and an arm in `Settings::apply_control`. That `match` has a
//!   wildcard, so a missing arm compiles, and fails only a debug assertion.

pub mod commands;
mod controllers;
mod drum_names;
mod fife;
mod interpreter;
mod midi;
mod target;
mod timeline;
mod values;

pub use controllers::{BendShape, Channel, Controllers, wheel_semitones};
pub use interpreter::DirectiveInterpreter;
pub use timeline::SettingsTimeline;
pub use values::{Accents, BackingPart, BeatLevels, GraceLength, KeyAndLevel, NoteLevel, Settings};
