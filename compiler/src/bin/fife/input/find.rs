//! Expands the folders on the command line into files.

use super::file::is_standard_stream;
use crate::report::Problem;
use fife::codes;
use fife::files::{FolderLinks, FoundFile, walk};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// A file to read, or a folder that gave none.
pub struct FoundPath {
    pub path: PathBuf,
    /// For a folder, why it gave no file.
    pub problem: Option<Problem>,
}

/// Replaces each folder in `paths` by the files under it. A path that occurs twice is kept once.
pub fn expand_paths(paths: &[PathBuf]) -> Vec<FoundPath> {
    let file = |path| FoundPath {
        path,
        problem: None,
    };
    let mut expanded = Vec::new();
    for path in paths {
        if is_standard_stream(path) || !path.is_dir() {
            expanded.push(file(path.clone()));
            continue;
        }
        match files_under(path) {
            Ok(files) => expanded.extend(files.into_iter().map(file)),
            Err(problem) => expanded.push(FoundPath {
                path: path.clone(),
                problem: Some(problem),
            }),
        }
    }
    let mut seen = HashSet::new();
    expanded.retain(|found| seen.insert(found.path.clone()));
    expanded
}

/// The sources under `folder`, in order of name. Blobs are listed only if there is no source, since
/// blobs beside sources were most likely built from them.
fn files_under(folder: &Path) -> Result<Vec<PathBuf>, Problem> {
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
