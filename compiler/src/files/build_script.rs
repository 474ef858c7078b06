//! Compiles a folder of tunes from a `build.rs`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{env, fs};

use fife_abc::{Diagnostic, Severity};
use walkdir::WalkDir;

use super::detect::is_source_file;
use crate::compile::{Options, compile};
use crate::source::Source;
use crate::text::{sanitize, slug};

/// Compiles every tune under a folder into `OUT_DIR`.
///
/// ```no_run
/// // The whole `main` of a build.rs:
/// fife::BuildScript::new("music").run();
/// ```
///
/// `music/effects/coin.abc` is then `include_bytes!(concat!(env!("OUT_DIR"), "/music/effects/coin.fife"))`.
/// The tunes of a tunebook go into a folder named after it, under their titles in lower case with hyphens.
#[derive(Clone, Debug)]
#[must_use = "nothing is compiled until `run`"]
pub struct BuildScript {
    folder: PathBuf,
    banks: Vec<PathBuf>,
    options: Options,
}

impl BuildScript {
    /// `folder` counts from the package's root. Its last name is its name in `OUT_DIR`.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self {
            folder: folder.into(),
            banks: Vec::new(),
            options: Options::default(),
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

    /// Writes the blobs, and tells cargo of each problem at its place and of each file to watch.
    /// An error fails the build.
    pub fn run(mut self) {
        watch(&self.folder);
        let name = fs::canonicalize(&self.folder).map(|real| real.file_name().map(PathBuf::from));
        let out = match (env::var_os("OUT_DIR"), name) {
            (Some(out), Ok(name)) => Path::new(&out).join(
                self.folder
                    .file_name()
                    .map(PathBuf::from)
                    .or(name)
                    .unwrap_or("tunes".into()),
            ),
            (None, _) => {
                return fail(
                    &self.folder,
                    "there is no OUT_DIR: call this from a build script",
                );
            }
            (_, Err(error)) => return fail(&self.folder, error),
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
            if report(path, &source, &diagnostics) {
                return;
            }
        }
        let mut written = BTreeSet::new();
        let entries = WalkDir::new(&self.folder)
            .follow_links(true)
            .sort_by_file_name()
            .into_iter();
        for entry in entries.filter_entry(|it| {
            it.depth() == 0 || !it.file_name().as_encoded_bytes().starts_with(b".")
        }) {
            match entry {
                Ok(it) if it.file_type().is_file() && is_source_file(it.path()) => {
                    self.build(it.path(), &out, &mut written)
                }
                Ok(_) => {}
                Err(error) => fail(&self.folder, error),
            }
        }
        // The blob of a tune that is gone would hide the mistake until a clean build.
        for old in WalkDir::new(&out)
            .into_iter()
            .flatten()
            .map(|entry| entry.into_path())
        {
            if old.extension().is_some_and(|it| it == "fife") && !written.contains(&old) {
                fs::remove_file(&old).unwrap_or_else(|error| fail(&old, error));
            }
        }
    }

    fn build(&self, path: &Path, out: &Path, written: &mut BTreeSet<PathBuf>) {
        let Some(source) = read(path) else { return };
        let compilation = compile(&source, &self.options);
        compilation.files.iter().for_each(|file| watch(file));
        report(path, &source, &compilation.diagnostics);
        let place = match path.strip_prefix(&self.folder) {
            Ok(inside) if inside != Path::new("") => out.join(inside),
            _ => out.to_owned(),
        };
        for tune in &compilation.tunes {
            report(path, &source, tune.diagnostics());
            let title =
                slug(&tune.heading().title).unwrap_or((tune.heading().index + 1).to_string());
            let file = match compilation.contents.len() {
                1 => place.with_extension("fife"),
                _ => place.with_extension("").join(title + ".fife"),
            };
            if !written.insert(file.clone()) {
                fail(
                    path,
                    format!(
                        "a second tune would be written to {}: rename one",
                        file.display()
                    ),
                );
            } else if let (Some(blob), Some(folder)) = (tune.blob(), file.parent()) {
                let outcome =
                    fs::create_dir_all(folder).and_then(|()| fs::write(&file, blob.as_bytes()));
                outcome.unwrap_or_else(|error| fail(&file, error));
            }
        }
    }
}

fn read(path: &Path) -> Option<Source> {
    let bytes = fs::read(path).map_err(|error| fail(path, error)).ok()?;
    let source = Source::from_bytes(&bytes)
        .map_err(|error| fail(path, error))
        .ok()?;
    Some(source.in_folder(path.parent()?))
}

/// Returns whether there was an error.
fn report(path: &Path, source: &Source, diagnostics: &[Diagnostic]) -> bool {
    for diagnostic in diagnostics {
        let kind = if diagnostic.severity == Severity::Error {
            "error"
        } else {
            "warning"
        };
        println!("cargo::{kind}={}", source.describe(path, diagnostic));
    }
    diagnostics.iter().any(Diagnostic::is_error)
}

fn fail(path: &Path, reason: impl std::fmt::Display) {
    println!(
        "cargo::error={}",
        sanitize(format!("{}: {reason}", path.display()))
    );
}

/// cargo watches all that is under a folder, new files too.
fn watch(path: &Path) {
    println!("cargo::rerun-if-changed={}", sanitize(path.display()));
}
