//! Compiles ABC, MusicXML and MIDI files into the blobs that [`fife_player`] plays.
//!
//! [`compile()`] takes a [`Source`] and [`Options`], and returns a [`Tune`] for each tune in the
//! source. A tune has its [`Diagnostic`]s and, unless one is an error, a [`Blob`].
//!
//! ```
//! use fife::{Options, Source};
//!
//! let source = Source::new("X:1\nT:Scale\nL:1/4\nK:C\nCDEF|GABc|]\n");
//! let compilation = fife::compile(&source, &Options::default());
//!
//! let tune = &compilation.tunes[0];
//! let blob = tune.blob().expect("the tune has no error");
//! assert_eq!(blob.track().title(), "Scale");
//! assert_eq!(fife::export::notes(blob, tune.source_map()).len(), 8);
//! ```
//!
//! # The stages
//!
//! A [`Source`] holds the decoded text of a file. Each tune in it passes through four stages, and
//! each stage is a folder of the same name in this crate.
//!
//! 1. **`read`** takes the text, as ABC or MusicXML, and gives a [`Sheet`](fife_abc::Sheet): the
//!    tune as it is written, with its repeat signs, ornaments and directives.
//! 2. **`perform`** takes the sheet and gives a `Performance`: every note at its exact time, with
//!    repeats unrolled, ties joined, and expression and accompaniment added.
//! 3. **`arrange`** takes the performance and gives an `Arrangement`: the same notes with an
//!    instrument each, from the tune's definitions or a [`Bank`], and a gain for the whole track.
//!    It drops notes if [`Options::voices`] asks for fewer voices.
//! 4. **`encode`** takes the arrangement and gives the bytes of a [`Blob`], with times in ticks and
//!    repeated phrases stored once. A [`SourceMap`] leads from its notes back to the text.
//!
//! With [`Options::fit_cycles`], `fit` then simplifies the arrangement until its blob is cheap enough.
//!
//! A MIDI file is a performance already, so it has no sheet. [`Source::from_bytes`] recognises it,
//! `read` gives its events, and `perform` plays those as a General MIDI synth would.
//!
//! [`export`] then turns a blob into samples, a WAV or MIDI file, a C header or a list of notes,
//! and [`to_abc`] writes a tune out as ABC. [`cost`] tells how many cycles a blob takes on a small CPU.
//!
//! No stage opens a file itself. An instrument's samples come through the source, from [a
//! folder](Source::in_folder) or from [memory](Source::with_samples).
//!
//! # Features
//!
//! The default feature `cli` builds the `fife` command and compiles a tunebook on all cores. A
//! program that only needs the library, such as a [`BuildScript`], should turn it off. The feature
//! `rodio` adds a source for that crate, and `diff` the module that compares two versions of a tune.

mod arrange;
mod blob;
#[doc(hidden)]
pub mod budget;
#[doc(hidden)]
pub mod codes;
mod compile;
pub mod cost;
#[cfg(feature = "diff")]
pub mod diff;
mod encode;
pub mod export;
#[doc(hidden)]
pub mod files;
mod fit;
mod general_midi;
mod instrument;
mod instrument_names;
mod perform;
mod read;
#[cfg(feature = "rodio")]
pub mod rodio;
mod selection;
mod sort;
mod source;
mod tempo_curve;
#[doc(hidden)]
pub mod text;

pub use arrange::InstrumentChoice;
pub use blob::Blob;
pub use blob::{NoteOrigin, SoundMap, SourceMap, VoiceMap};
pub use compile::Options;
pub use compile::{Compilation, compile};
pub use compile::{Heading, Tune};
pub use export::abc::{Transcript, to_abc};
pub use fife_abc::{Diagnostic, Dialect, Fraction, Letter, Severity, Span, Spelling};
pub use files::BuildScript;
pub use instrument::{Bank, Preset};
#[doc(hidden)]
pub use perform::commands as directives;
pub use perform::{LoopBars, ParseLoopBarsError, ParseSwingError, Swing};
#[doc(hidden)]
pub use read::is_xml;
pub use source::{Location, Source};
