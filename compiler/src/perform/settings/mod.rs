//! Interprets directives, and records the settings in force at each point of a voice.
//!
//! The input is a voice's events: its keys, meters, clefs, directives and controls. The output is a
//! [`SettingsTimeline`], in which later passes look up the [`Settings`] for an event or a time.
//! Settings follow written order, so a directive has the same effect on every pass of a repeat. A
//! directive that cannot be read draws a warning. Read `values.rs` first, and then `interpreter.rs`.
//!
//! # Adding a directive
//!
//! 1. Add a row to `FIFE_COMMANDS` or `MIDI_COMMANDS` in `commands.rs`. A command that is not in
//!    its table draws a warning, and the row's example is the hint for bad arguments.
//! 2. Add a field for its value to [`Settings`] in `values.rs`.
//! 3. Add a match arm that parses the arguments and sets the field: in `fife.rs` for `%%fife`, or in
//!    `midi.rs` for `%%MIDI`.
//! 4. Read the field in the pass that it changes, such as one in `perform/expression/`, through
//!    [`SettingsTimeline::at_event`] or [`SettingsTimeline::at_time`].
//! 5. Describe it in `docs/abc.md`. Tests check that the manual names every row, and that every
//!    row's example is accepted (`tests/tests/abc/directives.rs`).
//!
//! Three kinds of directive need more:
//!
//! - One that changes the pitch or length of written notes, like `%%MIDI transpose`, is applied by
//!   the parser, in `abc-parser/src/parse/directives.rs`. List it in `INERT_MIDI_COMMANDS` too, and in
//!   `is_already_applied` in `export/abc/fields.rs`, so that converted ABC does not apply it twice.
//! - One that marks a position, like `%%fife cue`, is only checked here. `perform/markers.rs` places it.
//! - One that other formats can also express is a `fife_abc::Control`. Their readers emit the
//!   control, the directive is parsed into it, and `Settings::apply_control` handles both.

pub mod commands;
mod drum_names;
mod fife;
mod interpreter;
mod midi;
mod target;
mod timeline;
mod values;

pub use interpreter::DirectiveInterpreter;
pub use timeline::SettingsTimeline;
pub use values::{Accents, BackingPart, BeatLevels, KeyAndLevel, Settings};
