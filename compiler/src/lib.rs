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

mod analyse;
mod arrange;
mod blob;
mod build_script;
mod compile;
mod convert;
mod encode;
pub mod export;
mod instrument;
mod options;
mod perform;
mod read;
#[cfg(feature = "rodio")]
pub mod rodio;
mod source;
mod source_map;
#[doc(hidden)]
pub mod text;
mod timeline;
mod tune;

pub use arrange::InstrumentChoice;
pub use blob::Blob;
pub use build_script::BuildScript;
pub use compile::{Compilation, compile};
pub use convert::{Transcript, to_abc};
pub use fife_abc::{Diagnostic, Dialect, Fraction, Letter, Severity, Span, Spelling};
pub use instrument::{Bank, Preset};
pub use options::Options;
pub use perform::{ParseSwingError, Swing};
pub use source::{Location, Source};
pub use source_map::{NoteOrigin, SoundMap, SourceMap, VoiceMap};
pub use tune::{Heading, Tune};
