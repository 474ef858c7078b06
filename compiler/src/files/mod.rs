//! Finds source files on disk and names their outputs, for the command and for [`BuildScript`].
//!
//! A folder goes in, and its files come out sorted by name, so that no output depends on the order
//! of the file system. No text in a tune can make a name that leaves the output folder. Read
//! `walk.rs` first. Only [`BuildScript`] is part of the API.

mod build_script;
mod detect;
mod exports;
mod names;
mod walk;

pub use build_script::BuildScript;
pub use detect::{BLOB_EXTENSION, FileKind, has_extension, has_source_extension};
pub use exports::KnownTunes;
pub use names::FlatNames;
pub use walk::{FolderLinks, FoundFiles, walk};
