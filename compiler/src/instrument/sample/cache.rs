//! Loads, decodes and measures each WAV file that a source's definitions name, once.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use fife_abc::{Diagnostic, Spanned};

use super::analysis::{MeasureError, MeasuredNote};
use super::wav::DecodedWav;
use crate::codes;
use crate::source::{SampleLoader, Source};

/// A decoded file, or the reason why it cannot be used.
type LoadResult = Result<Arc<DecodedWav>, String>;
type MeasureResult = Result<Arc<MeasuredNote>, MeasureError>;

/// The samples of one source. Each is loaded once, however many tunes name it.
#[derive(Debug)]
pub(crate) struct SampleCache {
    loader: Arc<dyn SampleLoader>,
    allowed: Vec<PathBuf>,
    /// Behind a mutex because the tunes of a tunebook compile in parallel.
    loaded: Mutex<BTreeMap<PathBuf, LoadResult>>,
    /// By the file's name, and the bits of the frequency that was given for it.
    measured: Mutex<BTreeMap<(String, Option<u64>), MeasureResult>>,
}

impl SampleCache {
    /// `allowed` lists the folders that may be read besides the source's own.
    pub fn new(source: &Source, allowed: &[PathBuf]) -> Self {
        Self {
            loader: source.sample_loader(),
            allowed: allowed.to_vec(),
            loaded: Mutex::default(),
            measured: Mutex::default(),
        }
    }

    /// Every permitted file that was asked for, whether or not it could be read.
    pub fn into_paths(self) -> Vec<PathBuf> {
        self.loaded
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
            .into_keys()
            .collect()
    }

    /// Measures the note that a file holds. `hertz` is its frequency, if the definition gives that.
    pub(in crate::instrument) fn measure(
        &self,
        name: &Spanned<&str>,
        hertz: Option<f64>,
    ) -> Result<Arc<MeasuredNote>, Diagnostic> {
        let recording = self.open(name)?;
        let mut measured = self.measured.lock().unwrap_or_else(PoisonError::into_inner);
        let result = measured
            .entry((name.value.to_owned(), hertz.map(f64::to_bits)))
            .or_insert_with(|| MeasuredNote::of(&recording, hertz).map(Arc::new));
        result.clone().map_err(|error| {
            let (problem, hint) = match error {
                MeasureError::TooShort => (
                    "is too short to measure",
                    "record one note for at least half a second",
                ),
                MeasureError::NoPitch => (
                    "has no clear pitch",
                    "record a single note, give its pitch as its `root`, or play it as a `sample`",
                ),
            };
            let message = format!("`{}` {problem}", name.value);
            Diagnostic::error(codes::BAD_SAMPLE, message, name.span).with_hint(hint)
        })
    }

    /// Returns the decoded file, or an error that points at its name.
    pub(in crate::instrument) fn open(
        &self,
        name: &Spanned<&str>,
    ) -> Result<Arc<DecodedWav>, Diagnostic> {
        let Some(path) = self.loader.resolve(name.value, &self.allowed) else {
            let message = format!(
                "`{}` lies outside the folder of the file that names it",
                name.value
            );
            return Err(Diagnostic::error(codes::OUTSIDE_FOLDER, message, name.span)
                .with_hint("move it into that folder, or allow its own with `--allow-path`"));
        };
        let mut loaded = self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        loaded
            .entry(path)
            .or_insert_with_key(|path| DecodedWav::from_wav(&self.loader.read(path)?).map(Arc::new))
            .clone()
            .map_err(|reason| {
                Diagnostic::error(
                    codes::BAD_SAMPLE,
                    format!("cannot use `{}`: {reason}", name.value),
                    name.span,
                )
                .with_hint("name a PCM or floating-point WAV file, from the folder of this file")
            })
    }
}
