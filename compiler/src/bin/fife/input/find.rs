//! Expands the folders on the command line into files.

use super::file::is_standard_stream;
use crate::report::Problem;
use fife::codes;
use fife::files::{FileKind, FolderLinks, walk};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// A file to read, or a folder that gave none.
pub struct FoundPath {
    pub path: PathBuf,
    /// What the search of a folder took it for. None if the command line names it.
    pub kind: Option<FileKind>,
    /// For a folder, why it gave no file.
    pub problem: Option<Problem>,
}

/// What to do with the MIDI files of a folder that also has other tunes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MidiFiles {
    Read,
    /// Leave them out. `fife convert` does, since they may be its own earlier output.
    Skip,
}

/// The files that a command line stands for.
#[derive(Default)]
pub struct Expansion {
    pub found: Vec<FoundPath>,
    /// The files that [`MidiFiles::Skip`] left out.
    pub skipped: Vec<PathBuf>,
}

/// Replaces each folder in `paths` by the files under it. A path that occurs twice is kept once.
pub fn expand_paths(paths: &[PathBuf], midi: MidiFiles) -> Expansion {
    let mut expansion = Expansion::default();
    for path in paths {
        let problem = if is_standard_stream(path) || !path.is_dir() {
            None
        } else if let Err(problem) = expansion.add_folder(path, midi) {
            Some(problem)
        } else {
            continue;
        };
        expansion.found.push(FoundPath {
            path: path.clone(),
            kind: None,
            problem,
        });
    }
    let mut seen = HashSet::new();
    expansion
        .found
        .retain(|found| seen.insert(found.path.clone()));
    expansion.skipped.retain(|path| seen.insert(path.clone()));
    // A file that is named is read as such, even if a folder has it too.
    let named: HashSet<_> = paths.iter().collect();
    for found in &mut expansion.found {
        found.kind.take_if(|_| named.contains(&found.path));
    }
    expansion
}

impl Expansion {
    /// Adds the files under `folder`, in order of name. Blobs are added only if there is no
    /// notation, since blobs beside notation were most likely built from it.
    fn add_folder(&mut self, folder: &Path, midi: MidiFiles) -> Result<(), Problem> {
        let found = walk(folder, FolderLinks::Skip);
        if let Some(error) = found.errors.first() {
            return Err(Problem::error(codes::UNREADABLE, error.to_string()));
        }
        if found.files.is_empty() {
            let message = "the folder has no ABC, MusicXML, MIDI or .fife file";
            return Err(Problem::error(codes::NO_TUNES, message)
                .with_hint("a file with another ending is read if you name it"));
        }
        let has = |kind| found.paths(kind).next().is_some();
        let has_notation = has(FileKind::Notation);
        let skips_midi = midi == MidiFiles::Skip && (has_notation || has(FileKind::Blob));
        for (kind, path) in found.files {
            match kind {
                FileKind::Blob if has_notation => {}
                FileKind::Midi if skips_midi => self.skipped.push(path),
                _ => self.found.push(FoundPath {
                    path,
                    kind: Some(kind),
                    problem: None,
                }),
            }
        }
        Ok(())
    }
}
