//! Reads ABC music notation into a [`Sheet`] of voices, chords and notes.
//!
//! Pitches and lengths are resolved as they are read. Repeats, ties and decorations stay as they
//! were written. Parsing never gives up: it yields what it could read, and a [`Diagnostic`] for
//! each problem. The crate is `no_std` and needs `alloc`.
//!
//! Start with [`Tunebook::split`]. A reader of another format makes a sheet with [`SheetBuilder`].
//!
//! ```
//! use fife_abc::{Limits, Tunebook};
//!
//! let book = Tunebook::split("X:1\nT:Steps\nK:D\nDEF2|", Limits::default());
//! let (sheet, diagnostics) = book.tunes().next().unwrap().parse();
//! assert_eq!((sheet.title(), diagnostics.len()), ("Steps", 0));
//!
//! let voice = sheet.voices().next().unwrap();
//! let notes = voice.chords().flat_map(|chord| sheet.notes(chord));
//! let names: Vec<_> = notes.map(|note| note.spelling.to_string()).collect();
//! assert_eq!(names, ["D4", "E4", "F#4"]);
//! ```

#![no_std]

extern crate alloc;

#[doc(hidden)]
pub mod codes;
// Imports run one way: `parse` (tokens to a sheet) uses `syntax` (text to tokens), which uses `model`.
mod model;
mod parse;
mod suggest;
mod syntax;

pub use model::{
    ArpeggioPlace, GraceTime, Neighbour, OrnamentPitch, OrnamentSound, OrnamentTiming, Playback,
};
pub use model::{
    BarLine, BarStyle, Chord, Clef, Control, Decoration, Diagnostic, Dialect, Directive, Dynamic,
    Element, Event, Field, Fraction, Key, Letter, Limits, Meter, Mode, Note, Overlay, Passes,
    Severity, Sheet, SheetBuilder, Span, Spanned, Spelling, SwingNote, Temperament, Tempo, Tuplet,
    Voice, VoiceId,
};
#[doc(hidden)]
pub use model::{Degree, Onset, SwingWord, TempoShift, TempoWord};
pub use parse::{Tune, Tunebook};
// Shared with the compiler, and no part of the API.
#[doc(hidden)]
pub use {suggest::did_you_mean, syntax::escape::decode as unescape};
