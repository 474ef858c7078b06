//! Tells source files from the other files in a folder.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::read;
use crate::source::Source;

/// The extension of a compiled tune.
pub const BLOB_EXTENSION: &str = "fife";

const NOTATION_EXTENSIONS: [&str; 4] = ["abc", "musicxml", "xml", "mxl"];
const MIDI_EXTENSIONS: [&str; 4] = ["mid", "midi", "rmi", "kar"];

/// How much of an `.xml` file is read to see whether it holds music.
const MAX_SNIFFED_BYTES: u64 = 1 << 16;

/// Whether `path` has one of `extensions`, in any letter case.
pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|found| {
        extensions
            .iter()
            .any(|known| found.eq_ignore_ascii_case(known))
    })
}

/// Whether a file's extension is that of a format that fife compiles.
pub fn has_source_extension(path: &Path) -> bool {
    has_extension(path, &NOTATION_EXTENSIONS) || has_extension(path, &MIDI_EXTENSIONS)
}

/// What a file in a folder is, by its extension.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    /// ABC or MusicXML.
    Notation,
    /// A Standard MIDI File.
    Midi,
    /// A compiled tune.
    Blob,
}

impl FileKind {
    /// None for a file that a search of a folder leaves out. Other XML often lies beside a game's
    /// music, so an `.xml` file is judged by its content too.
    pub(super) fn of(path: &Path) -> Option<Self> {
        if has_extension(path, &[BLOB_EXTENSION]) {
            (!path.is_dir()).then_some(Self::Blob)
        } else if !has_source_extension(path) || !path.is_file() {
            None
        } else if has_extension(path, &MIDI_EXTENSIONS) {
            Some(Self::Midi)
        } else {
            (!(has_extension(path, &["xml"]) && is_other_xml(path))).then_some(Self::Notation)
        }
    }
}

/// Whether the file is text that is neither a MusicXML score nor ABC. False for a zip archive, and
/// for a file that cannot be read or decoded, so that compiling it reports the reason.
fn is_other_xml(path: &Path) -> bool {
    let mut start = Vec::new();
    let outcome =
        File::open(path).and_then(|file| file.take(MAX_SNIFFED_BYTES).read_to_end(&mut start));
    outcome.is_ok()
        && !start.starts_with(b"PK")
        && Source::from_bytes(&start)
            .is_ok_and(|source| !read::is_score(source.text()) && !source.text().contains("K:"))
}
