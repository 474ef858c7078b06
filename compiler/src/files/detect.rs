//! Tells source files from the other files in a folder.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::read;
use crate::source::Source;

/// Whether a file's extension is that of a format that fife compiles.
pub fn has_source_extension(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    ["abc", "musicxml", "xml", "mxl"]
        .iter()
        .any(|known| extension.eq_ignore_ascii_case(known))
}

/// Whether a search of a folder should take this file. Other XML often lies beside a game's music.
pub fn is_source_file(path: &Path) -> bool {
    let is_other_xml = || {
        let mut start = Vec::new();
        let read = File::open(path).and_then(|file| file.take(1 << 16).read_to_end(&mut start));
        read.is_ok()
            && !start.starts_with(b"PK")
            && Source::from_bytes(&start)
                .is_ok_and(|source| !read::is_score(source.text()) && !source.text().contains("K:"))
    };
    let is_xml = path
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("xml"));
    has_source_extension(path) && !(is_xml && is_other_xml())
}
