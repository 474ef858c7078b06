//! The two rules for naming a tune's output. Both name a file's only tune after the file, and the
//! tunes of a tunebook after their titles.
//!
//! The command writes into one folder, and numbers tunes of the same name: see [`FlatNames`].
//! A build script mirrors the source folders, and refuses such tunes: see [`nested_blob_path`].

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::detect::BLOB_EXTENSION;
use crate::compile::Heading;
use crate::text::slug;

/// Hands out names that are unique within one folder, without extensions.
#[derive(Debug, Default)]
pub struct FlatNames {
    /// The names handed out, in lower case, since macOS and Windows ignore case.
    taken: HashSet<String>,
    /// The last number tried for each name, so that many equal titles do not take quadratic time.
    last_number: HashMap<String, usize>,
}

impl FlatNames {
    /// A name for each of `contents`, the tunes in the file at `path`. Standard input has no path.
    ///
    /// Pass every tune, selected or not, so that `--tune` or an error in one tune does not rename another.
    pub fn for_file(&mut self, path: Option<&Path>, contents: &[Heading]) -> Vec<String> {
        let stem = path
            .and_then(Path::file_stem)
            .map(|stem| stem.to_string_lossy());
        match (stem, contents) {
            (Some(stem), [_]) => vec![self.reserve(&stem)],
            (stem, headings) => (headings.iter())
                .map(|heading| self.reserve(&title_or_position(heading, stem.as_deref())))
                .collect(),
        }
    }

    /// Returns `wanted` if it is free, or else the first free name of `wanted-2`, `wanted-3` and so on.
    pub fn reserve(&mut self, wanted: &str) -> String {
        let number = self.last_number.entry(wanted.to_lowercase()).or_default();
        loop {
            *number += 1;
            let name = match *number {
                1 => wanted.to_owned(),
                number => format!("{wanted}-{number}"),
            };
            if self.taken.insert(name.to_lowercase()) {
                return name;
            }
        }
    }
}

/// The slug of the title. An untitled tune gets its file's name and its position, such as "reels-3".
fn title_or_position(heading: &Heading, file_stem: Option<&str>) -> String {
    slug(&heading.title).unwrap_or_else(|| {
        let stem = file_stem.and_then(slug);
        format!(
            "{}-{}",
            stem.as_deref().unwrap_or("tune"),
            heading.index + 1
        )
    })
}

/// Where a build script writes the blob of one of a file's `tune_count` tunes. `mirrored` is that
/// file's path, moved into the output folder.
///
/// `jig.abc` gives `jig.fife`. A tunebook `reels.abc` gives `reels/the-title.fife`, or
/// `reels/3.fife` for an untitled third tune. Two tunes may get the same path.
pub fn nested_blob_path(mirrored: &Path, heading: &Heading, tune_count: usize) -> PathBuf {
    if tune_count == 1 {
        return mirrored.with_extension(BLOB_EXTENSION);
    }
    let name = slug(&heading.title).unwrap_or((heading.index + 1).to_string());
    mirrored
        .with_extension("")
        .join(format!("{name}.{BLOB_EXTENSION}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn namesakes_are_numbered_past_taken_names() {
        let mut names = FlatNames::default();
        let reserved = ["reel-2", "reel", "Reel", "reel-3"].map(|name| names.reserve(name));
        assert_eq!(reserved, ["reel-2", "reel", "Reel-3", "reel-3-2"]);
    }
}
