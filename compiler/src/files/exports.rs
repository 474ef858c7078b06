//! Recognises the MIDI files in a folder that are exports of its other tunes.
//!
//! Compiling such a file would give a second copy of a tune, so a search of a folder leaves it out.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::names::FlatNames;
use crate::compile::{Compilation, Heading};
use crate::export::Summary;

/// How far the playing time of an export may be from that of its tune.
const MAX_DIFFERENCE_SECONDS: f64 = 0.05;

/// The paths of notation files, without their extensions and in lower case.
#[derive(Debug)]
pub(super) struct NotationStems(HashSet<PathBuf>);

impl NotationStems {
    pub fn new<'a>(paths: impl Iterator<Item = &'a Path>) -> Self {
        Self(paths.map(stem).collect())
    }

    /// Whether `midi` lies beside a notation file of the same name, as `jig.mid` beside `jig.abc`.
    pub fn has_source_of(&self, midi: &Path) -> bool {
        self.0.contains(&stem(midi))
    }
}

fn stem(path: &Path) -> PathBuf {
    path.with_extension("")
        .to_string_lossy()
        .to_lowercase()
        .into()
}

/// What identifies an export of each tune that was added, in whichever folder it lies: the name
/// that `fife convert` gives it, and its title.
#[derive(Debug, Default)]
pub struct KnownTunes {
    names: FlatNames,
    /// By name in lower case.
    tunes: HashMap<String, Vec<Identity>>,
}

/// What tells two tunes with one file name apart.
#[derive(Clone, Debug)]
enum Identity {
    Title(String),
    /// The playing time of an untitled tune, unless it was not compiled.
    Seconds(Option<f64>),
}

impl Identity {
    fn of(compilation: &Compilation, heading: &Heading) -> Self {
        if !heading.title.is_empty() {
            return Self::Title(heading.title.clone());
        }
        let tunes = &compilation.tunes;
        let index = tunes.binary_search_by_key(&heading.index, |tune| tune.heading().index);
        let blob = index.ok().and_then(|index| tunes[index].blob());
        Self::Seconds(blob.map(|blob| Summary::new(blob, None).seconds))
    }

    fn matches(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Title(one), Self::Title(other)) => one == other,
            (Self::Seconds(one), Self::Seconds(other)) => one
                .zip(*other)
                .is_none_or(|(one, other)| (one - other).abs() <= MAX_DIFFERENCE_SECONDS),
            _ => false,
        }
    }
}

impl KnownTunes {
    /// Adds the tunes of the file at `path`. Add files in the order of the search.
    pub fn add(&mut self, path: &Path, compilation: &Compilation) {
        // Namesakes are numbered in one way if the whole folder is converted, and in another if
        // only this file is.
        let contents = &compilation.contents;
        let in_folder = self.names.for_file(Some(path), contents);
        let alone = FlatNames::default().for_file(Some(path), contents);
        for (heading, (in_folder, alone)) in contents.iter().zip(in_folder.iter().zip(&alone)) {
            let identity = Identity::of(compilation, heading);
            for name in [in_folder, alone] {
                let namesakes = self.tunes.entry(name.to_lowercase()).or_default();
                namesakes.push(identity.clone());
            }
        }
    }

    /// Whether the file at `path`, which gave `compilation`, holds one of the added tunes.
    pub fn has_source_of(&self, path: &Path, compilation: &Compilation) -> bool {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let (Some(namesakes), [heading]) = (
            self.tunes.get(&name.to_lowercase()),
            &compilation.contents[..],
        ) else {
            return false;
        };
        let identity = Identity::of(compilation, heading);
        namesakes.iter().any(|tune| tune.matches(&identity))
    }
}
