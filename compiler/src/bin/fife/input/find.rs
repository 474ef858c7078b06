//! Turns a folder into the files to read.

use crate::report::Problem;
use fife::codes;
use std::path::{Path, PathBuf};
use walkdir::{DirEntry, WalkDir};

pub const BLOB_EXTENSION: &str = "fife";

/// The sources under `folder`, by name. Blobs count only where there is no source, since those
/// beside sources were most likely built from them.
pub fn files_under(folder: &Path) -> Result<Vec<PathBuf>, Problem> {
    let (mut sources, mut blobs) = (Vec::new(), Vec::new());
    let entries = WalkDir::new(folder).sort_by_file_name().into_iter();
    for entry in entries.filter_entry(|entry| entry.depth() == 0 || !is_hidden(entry)) {
        let path = entry
            .map_err(|error| Problem::error(codes::UNREADABLE, error.to_string()))?
            .into_path();
        if path.is_file() && fife::files::is_source_file(&path) {
            sources.push(path);
        } else if has_extension(&path, &[BLOB_EXTENSION]) && !path.is_dir() {
            blobs.push(path);
        }
    }
    let files = if sources.is_empty() { blobs } else { sources };
    if files.is_empty() {
        return Err(Problem::error(
            codes::NO_TUNES,
            "the folder has no ABC, MusicXML or .fife file",
        )
        .with_hint("a file with another ending is read if you name it"));
    }
    Ok(files)
}

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension()
        .is_some_and(|found| extensions.iter().any(|it| found.eq_ignore_ascii_case(it)))
}

fn is_hidden(entry: &DirEntry) -> bool {
    entry.file_name().as_encoded_bytes().starts_with(b".")
}
