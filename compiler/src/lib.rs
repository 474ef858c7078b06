//! Compiles ABC and MusicXML tunes into the blobs that [`fife_player`] plays.
//!
//! A tune passes through four stages: it is read as written, performed with its repeats played
//! out, arranged for instruments, and encoded. [`compile`] runs them all, and [`export`] turns the
//! blob into samples, a WAV file or a list of notes.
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
//! The default feature `cli` builds the `fife` command and compiles a tunebook on all cores. A
//! program that only needs the library, such as a [`BuildScript`], should turn it off. The feature
//! `rodio` adds a source for that crate.

mod arrange;
mod blob;
#[doc(hidden)]
pub mod codes;
mod compile;
mod encode;
pub mod export;
#[doc(hidden)]
pub mod files;
mod general_midi;
mod instrument;
mod perform;
mod read;
#[cfg(feature = "rodio")]
pub mod rodio;
mod selection;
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
pub use perform::{ParseSwingError, Swing};
pub use source::{Location, Source};
