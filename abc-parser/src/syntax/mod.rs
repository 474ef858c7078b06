//! The grammar of ABC: functions from text to lines, tokens and the values of fields.
//!
//! The functions keep no state and report no warnings, since `parse` knows better what was expected.
//! Text in a result is a slice of the input wherever it needs no decoding, so [`common::span_in`]
//! can find its position from its address. The public methods that read ABC text, such as
//! `Spelling::parse` and `Dialect::detect`, are implemented here.
//!
//! Read `line.rs` first, which classifies lines, and then `token.rs`, which splits a line of music.

pub mod bar;
pub mod common;
pub mod continuation;
pub mod dialect;
pub mod escape;
pub mod key;
pub mod line;
pub mod lotro;
pub mod note;
pub mod number;
pub mod parts;
pub mod settings;
mod temperament;
pub mod time;
pub mod token;
