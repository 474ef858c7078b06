//! Turns a folder into the files to read.

use crate::report::Problem;
use fife::codes;
use fife::files::{FolderLinks, FoundFile, walk};
use std::path::{Path, PathBuf};

/// The sources under `folder`, in order of name. Blobs are listed only if there is no source, since
/// blobs beside sources were most likely built from them.
pub fn files_under(folder: &Path) -> Result<Vec<PathBuf>, Problem> {
    let (mut sources, mut blobs) = (Vec::new(), Vec::new());
    for found in walk(folder, FolderLinks::Skip) {
        match found.map_err(|error| Problem::error(codes::UNREADABLE, error.to_string()))? {
            FoundFile::Source(path) => sources.push(path),
            FoundFile::Blob(path) => blobs.push(path),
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
