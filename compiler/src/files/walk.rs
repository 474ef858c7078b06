//! Lists the sources and blobs under a folder.

use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::detect::{BLOB_EXTENSION, has_extension, is_source_file};

/// What to do with a symbolic link to a folder. A link to a file is listed either way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FolderLinks {
    /// Search the folder. A broken link or a cycle is an error.
    Follow,
    /// Leave the folder out.
    Skip,
}

/// A file that fife can read.
#[derive(Debug)]
pub enum FoundFile {
    /// Music to compile.
    Source(PathBuf),
    /// A compiled tune.
    Blob(PathBuf),
}

/// Searches `folder` depth first, in order of name. Files and folders within it whose names start
/// with a dot are left out. The search continues after an error.
pub fn walk(folder: &Path, links: FolderLinks) -> impl Iterator<Item = walkdir::Result<FoundFile>> {
    WalkDir::new(folder)
        .follow_links(links == FolderLinks::Follow)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(|entry| entry.depth() == 0 || !is_hidden(entry))
        .filter_map(|entry| entry.map(|entry| classify(entry.into_path())).transpose())
}

fn classify(path: PathBuf) -> Option<FoundFile> {
    if path.is_file() && is_source_file(&path) {
        Some(FoundFile::Source(path))
    } else if has_extension(&path, &[BLOB_EXTENSION]) && !path.is_dir() {
        Some(FoundFile::Blob(path))
    } else {
        None
    }
}

fn is_hidden(entry: &DirEntry) -> bool {
    entry.file_name().as_encoded_bytes().starts_with(b".")
}
