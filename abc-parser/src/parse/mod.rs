//! Turns the lines and tokens of an ABC file into a [`Sheet`](crate::Sheet) for each tune.
//!
//! [`Tunebook`] splits a file into tunes. One `Parser` then reads each tune in a single pass, and
//! resolves every pitch and length from the key, accidentals, unit length and tuplets in force.
//! Text that cannot be read is skipped with a warning. Only an exceeded limit is an error: it ends
//! the tune, and the sheet keeps what was read until then. Tunes share nothing but the file header.
//!
//! Read `parser.rs` first, for the state, and then `lines.rs`, the main loop. That hands fields to
//! `fields.rs` and music to `music.rs`. Most other files add `Parser`'s methods for one construct.

mod book;
mod chords;
mod dialects;
mod directives;
mod fields;
mod lines;
mod macros;
mod music;
mod parser;
mod rhythm;
mod staff;
mod state;
mod symbol_lines;
mod symbols;
mod voices;
mod warnings;

pub use book::{Tune, Tunebook};
