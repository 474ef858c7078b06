//! Compiles a folder of tunes from a `build.rs`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{env, fs};

use fife_abc::{Diagnostic, Severity};
use walkdir::WalkDir;

use super::detect::{BLOB_EXTENSION, FileKind};
use super::exports::KnownTunes;
use super::names::nested_blob_path;
use super::walk::{FolderLinks, walk};
use crate::budget;
use crate::compile::{Compilation, Options, Tune, compile};
use crate::perform::LoopBars;
use crate::source::Source;
use crate::text::sanitize;

/// Compiles every tune under a folder into `OUT_DIR`.
///
/// ```no_run
/// // The whole `main` of a build.rs:
/// fife::BuildScript::new("music").run();
/// ```
///
/// `music/effects/coin.abc` is then `include_bytes!(concat!(env!("OUT_DIR"), "/music/effects/coin.fife"))`.
/// The tunes of a tunebook go into a folder named after it, under their titles in lower case with hyphens.
///
/// It reads ABC, MusicXML and MIDI. A MIDI file that is an export of another tune, such as `coin.mid`
/// beside `coin.abc`, is left out.
#[derive(Clone, Debug)]
#[must_use = "nothing is compiled until `run`"]
pub struct BuildScript {
    folder: PathBuf,
    banks: Vec<PathBuf>,
    options: Options,
    /// The text of each file's [`LoopBars`], by the file's path.
    loops: BTreeMap<PathBuf, String>,
    max_cycles: Option<u32>,
    max_bytes: Option<usize>,
}

impl BuildScript {
    /// Compiles `folder`, which is relative to the package's root, into a folder of the same name
    /// in `OUT_DIR`. For `assets/music` that is `OUT_DIR/music`.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self {
            folder: folder.into(),
            banks: Vec::new(),
            options: Options::default(),
            loops: BTreeMap::new(),
            max_cycles: None,
            max_bytes: None,
        }
    }

    /// Adds the instruments of a TOML bank.
    pub fn bank(mut self, file: impl Into<PathBuf>) -> Self {
        self.banks.push(file.into());
        self
    }

    /// Compiles with these options.
    pub fn options(mut self, options: Options) -> Self {
        self.options = options;
        self
    }

    /// Loops `bars` of one file, as `--loop-bars` does. `file` is relative to the folder. The build
    /// fails if it is not a tune there, or if `bars` is neither `FROM` nor `FROM..TO`.
    ///
    /// ```no_run
    /// fife::BuildScript::new("music").loop_bars("caves.mxl", "5..20").run();
    /// ```
    pub fn loop_bars(mut self, file: impl AsRef<Path>, bars: &str) -> Self {
        self.loops.insert(self.folder.join(file), bars.to_owned());
        self
    }

    /// Fails the build if a tune's [worst block](crate::cost::Cycles::worst_block) takes more than
    /// `cycles` a sample, on [the device](Options::device) that the options describe.
    ///
    /// ```no_run
    /// use fife::export::{AudioFormat, Channels};
    ///
    /// let mut options = fife::Options::default();
    /// options.voices = 6.try_into().ok();
    /// options.audio_format = AudioFormat::new(32_000, Channels::Stereo);
    /// fife::BuildScript::new("music").options(options).max_cycles(600).run();
    /// ```
    pub fn max_cycles(mut self, cycles: u32) -> Self {
        self.max_cycles = Some(cycles);
        self
    }

    /// Fails the build if a tune's blob has more than `bytes`.
    pub fn max_bytes(mut self, bytes: usize) -> Self {
        self.max_bytes = Some(bytes);
        self
    }

    /// Writes the blobs, and removes those of tunes that no longer exist.
    ///
    /// It prints each diagnostic as a cargo warning or error, and an error fails the build. It also
    /// asks cargo to run the script again when a tune, a bank or a sample changes.
    pub fn run(mut self) {
        watch(&self.folder);
        let out = match self.output_folder() {
            Ok(out) => out,
            Err(reason) => return fail(&self.folder, reason),
        };
        for path in &self.banks {
            watch(path);
            let Some(source) = read(path) else { return };
            let diagnostics = self.options.bank.add(&source, &self.options.allowed_paths);
            self.options
                .bank
                .files()
                .iter()
                .for_each(|file| watch(file));
            report(path, &source, &diagnostics);
            if diagnostics.iter().any(Diagnostic::is_error) {
                return;
            }
        }
        let mut written = BTreeSet::new();
        let found = walk(&self.folder, FolderLinks::Follow);
        found
            .errors
            .iter()
            .for_each(|error| fail(&self.folder, error));
        let has_midi = found.paths(FileKind::Midi).next().is_some();
        let mut notation = KnownTunes::default();
        for kind in [FileKind::Notation, FileKind::Midi] {
            for path in found.paths(kind) {
                let Some((source, compilation)) = self.compile(path) else {
                    continue;
                };
                if kind == FileKind::Midi && notation.has_source_of(path, &compilation) {
                    continue;
                }
                if kind == FileKind::Notation && has_midi {
                    notation.add(path, &compilation);
                }
                self.write(path, &source, &compilation, &out, &mut written);
            }
        }
        for path in self.loops.keys() {
            fail(
                path,
                "`loop_bars` names this file, but the folder has no such tune",
            );
        }
        remove_stale_blobs(&out, &written);
    }

    /// The folder for the blobs, or the reason why there is none.
    fn output_folder(&self) -> Result<PathBuf, String> {
        let out_dir =
            env::var_os("OUT_DIR").ok_or("there is no OUT_DIR: call this from a build script")?;
        // A path such as `.` has a name only in its canonical form.
        let canonical = fs::canonicalize(&self.folder).map_err(|error| error.to_string())?;
        let name = self.folder.file_name().or(canonical.file_name());
        Ok(Path::new(&out_dir).join(name.unwrap_or("tunes".as_ref())))
    }

    /// Compiles one file, and uses up its entry in `loops`. On failure it reports the reason and
    /// returns None.
    fn compile(&mut self, path: &Path) -> Option<(Source, Compilation)> {
        let mut options = self.options.clone();
        if let Some(bars) = self.loops.remove(path) {
            let bars = bars.parse::<LoopBars>().map_err(|error| fail(path, error));
            options.loop_bars = Some(bars.ok()?);
        }
        let source = read(path)?;
        let compilation = compile(&source, &options);
        Some((source, compilation))
    }

    /// An error for each budget that `tune` exceeds.
    fn over_budget(&self, tune: &Tune) -> Vec<Diagnostic> {
        let device = self.options.device();
        let bytes = (self.max_bytes).and_then(|max| budget::check_bytes(tune, max));
        let cycles = (self.max_cycles).and_then(|max| budget::check_cycles(tune, device, max));
        bytes.into_iter().chain(cycles).collect()
    }

    /// Writes the blobs of one file into the folder `out`, and adds their paths to `written`.
    fn write(
        &self,
        path: &Path,
        source: &Source,
        compilation: &Compilation,
        out: &Path,
        written: &mut BTreeSet<PathBuf>,
    ) {
        compilation.files.iter().for_each(|file| watch(file));
        report(path, source, &compilation.diagnostics);
        let mirrored = match path.strip_prefix(&self.folder) {
            Ok(relative) if relative != Path::new("") => out.join(relative),
            _ => out.to_owned(),
        };
        for tune in &compilation.tunes {
            report(path, source, tune.diagnostics());
            report(path, source, &self.over_budget(tune));
            let file = nested_blob_path(&mirrored, tune.heading(), compilation.contents.len());
            if !written.insert(file.clone()) {
                let file = file.display();
                fail(
                    path,
                    format!("a second tune would be written to {file}: rename one"),
                );
            } else if let (Some(blob), Some(folder)) = (tune.blob(), file.parent()) {
                let outcome =
                    fs::create_dir_all(folder).and_then(|()| fs::write(&file, blob.as_bytes()));
                outcome.unwrap_or_else(|error| fail(&file, error));
            }
        }
    }
}

/// Removes the blobs under `out` that this run did not write. Otherwise `include_bytes!` would go
/// on finding a deleted tune until the next clean build.
fn remove_stale_blobs(out: &Path, written: &BTreeSet<PathBuf>) {
    for entry in WalkDir::new(out).into_iter().flatten() {
        let path = entry.path();
        if path
            .extension()
            .is_some_and(|extension| extension == BLOB_EXTENSION)
            && !written.contains(path)
        {
            fs::remove_file(path).unwrap_or_else(|error| fail(path, error));
        }
    }
}

/// Reads a tune or a bank. On failure it reports the reason and returns None.
fn read(path: &Path) -> Option<Source> {
    let bytes = fs::read(path).map_err(|error| fail(path, error)).ok()?;
    let source = Source::from_bytes(&bytes)
        .map_err(|error| fail(path, error))
        .ok()?;
    Some(source.in_folder(path.parent()?))
}

/// Prints each diagnostic as a cargo warning or error.
fn report(path: &Path, source: &Source, diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics {
        let kind = if diagnostic.severity == Severity::Error {
            "error"
        } else {
            "warning"
        };
        println!("cargo::{kind}={}", source.describe(path, diagnostic));
    }
}

/// Prints an error. Cargo fails the build once the script has ended.
fn fail(path: &Path, reason: impl std::fmt::Display) {
    println!(
        "cargo::error={}",
        sanitize(format!("{}: {reason}", path.display()))
    );
}

/// Asks cargo to run the script again when `path` changes. For a folder that covers new files too.
fn watch(path: &Path) {
    println!("cargo::rerun-if-changed={}", sanitize(path.display()));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn loop_bars_apply_to_the_named_file_alone() {
        let folder = tempfile::tempdir().unwrap();
        let here = folder.path();
        let mut script = BuildScript::new(here).loop_bars("looped.abc", "2");
        let mut build = |name: &str, music: &str| {
            let path = here.join(name).with_extension("abc");
            fs::write(&path, format!("X:1\nM:1/8\nL:1/8\nK:C\n{music}")).unwrap();
            let (source, compilation) = script.compile(&path).unwrap();
            script.write(&path, &source, &compilation, here, &mut BTreeSet::new());
            fs::read(path.with_extension(BLOB_EXTENSION)).unwrap()
        };
        let looped = build("looped", "C|D|E|");
        assert_eq!(looped, build("marked", "C|[I:fife loop]D|E|"));
        assert_ne!(looped, build("other", "C|D|E|"));
    }
}
