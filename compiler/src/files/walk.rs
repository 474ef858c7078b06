//! Lists the sources and blobs under a folder.

use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::detect::FileKind;
use super::exports::NotationStems;

/// What to do with a symbolic link to a folder. A link to a file is listed either way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FolderLinks {
    /// Search the folder. A broken link or a cycle is an error.
    Follow,
    /// Leave the folder out.
    Skip,
}

/// The files under a folder that fife can read.
#[derive(Debug, Default)]
pub struct FoundFiles {
    /// Depth first, and in order of name.
    pub files: Vec<(FileKind, PathBuf)>,
    /// The places that could not be searched.
    pub errors: Vec<walkdir::Error>,
}

impl FoundFiles {
    /// The paths of one kind, in order.
    pub fn paths(&self, wanted: FileKind) -> impl Iterator<Item = &Path> {
        let files = self.files.iter().filter(move |(kind, _)| *kind == wanted);
        files.map(|(_, path)| path.as_path())
    }
}

/// Searches `folder`, and continues after an error. It leaves out files and folders whose names
/// start with a dot, and a MIDI file that lies beside a notation file of the same name.
pub fn walk(folder: &Path, links: FolderLinks) -> FoundFiles {
    let entries = WalkDir::new(folder)
        .follow_links(links == FolderLinks::Follow)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(|entry| entry.depth() == 0 || !is_hidden(entry));
    let mut found = FoundFiles::default();
    for entry in entries {
        match entry.map(DirEntry::into_path) {
            Ok(path) => found
                .files
                .extend(FileKind::of(&path).map(|kind| (kind, path))),
            Err(error) => found.errors.push(error),
        }
    }
    let notation = NotationStems::new(found.paths(FileKind::Notation));
    found
        .files
        .retain(|(kind, path)| *kind != FileKind::Midi || !notation.has_source_of(path));
    found
}

fn is_hidden(entry: &DirEntry) -> bool {
    entry.file_name().as_encoded_bytes().starts_with(b".")
}
