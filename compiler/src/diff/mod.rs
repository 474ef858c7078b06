//! Finds how the music of two versions of a tune differs. Needs the cargo feature `diff`.
//!
//! [`compare`] takes two compiled tunes and returns a list of typed [`Change`]s, each of which
//! displays as one line of English. It compares what the blobs play, so a new layout of the text
//! is no change, and blobs that give other samples or events always have one. It opens no file and,
//! without a deadline, reads no clock, so it runs in a browser.
//!
//! ```
//! use fife::diff::{self, ChangeKind};
//! use fife::{Options, Source};
//!
//! let [old, new] = ["CDEF|GABc|]", "CDEF|GA_Bc|]"].map(|bars| {
//!     let source = Source::new(format!("X:1\nL:1/4\nK:C\n{bars}\n"));
//!     fife::compile(&source, &Options::default())
//! });
//!
//! let comparison = diff::compare(&old.tunes[0], &new.tunes[0], None).expect("both compile");
//! let change = &comparison.changes[0];
//! assert!(matches!(change.kind, ChangeKind::NotesEdited(_)));
//! assert_eq!(change.to_string(), "melody, bar 2: B became B flat");
//! ```

// Read `compare.rs` first. It asks `events.rs` whether the blobs play alike. If not, it pairs the
// voices, aligns the played bars, compares each pair of bars and merges the results. Only
// `describe.rs` words a change, and no code inspects those words.

mod alignment;
mod bar;
mod change;
mod compare;
mod cycles;
mod describe;
mod events;
mod input;
mod instruments;
mod markers;
mod matching;
mod merge;
mod notes;
mod ramps;
#[cfg(test)]
mod tests;
mod voices;

pub use change::{
    Anchor, Change, ChangeKind, Comparison, Edit, Marker, NoteEdit, NoteList, NoteName, Number,
    RampKind, SettingChange, TimeSignature,
};
pub use compare::compare;
pub use cycles::compare_cycles;
#[doc(hidden)]
pub use matching::Matching;
pub use voices::voice_labels;
