//! Opens the WAV files that definitions name, and only where they may.

use crate::codes;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use fife_abc::{Diagnostic, Spanned};

use super::wav::DecodedWav;

const MOST_MEBIBYTES: u64 = 64;

type Outcome = Result<Arc<DecodedWav>, String>;

/// The samples of one source file. Each is read once, however many tunes name it.
#[derive(Debug, Default)]
pub(crate) struct SampleCache {
    folder: Option<PathBuf>,
    allowed: Vec<PathBuf>,
    read: Mutex<BTreeMap<PathBuf, Outcome>>,
}

impl SampleCache {
    /// Names count from `folder`, and may lead into it or into one of `allowed`.
    pub fn new(folder: Option<&Path>, allowed: &[PathBuf]) -> Self {
        Self {
            folder: folder.map(Path::to_owned),
            allowed: allowed.to_vec(),
            read: Mutex::default(),
        }
    }

    /// Every file that was asked for and allowed, whether or not it could be read.
    pub fn into_paths(self) -> Vec<PathBuf> {
        self.read
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
            .into_keys()
            .collect()
    }

    pub(in crate::instrument) fn open(
        &self,
        name: &Spanned<&str>,
    ) -> Result<Arc<DecodedWav>, Diagnostic> {
        let Some(path) = self.permitted(name.value) else {
            let message = format!(
                "`{}` lies outside the folder of the file that names it",
                name.value
            );
            return Err(Diagnostic::error(codes::OUTSIDE_FOLDER, message, name.span)
                .with_hint("move it into that folder, or allow its own with `--allow-path`"));
        };
        let mut read = self.read.lock().unwrap_or_else(PoisonError::into_inner);
        read.entry(path)
            .or_insert_with_key(|path| load(path))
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

    /// Links are followed first. A missing file is judged by the nearest folder that exists, so
    /// that no message tells what lies outside.
    fn permitted(&self, name: &str) -> Option<PathBuf> {
        let path = self
            .folder
            .as_ref()
            .unwrap_or(&PathBuf::from("."))
            .join(name.replace('\\', "/"));
        let real = path
            .ancestors()
            .find_map(|place| fs::canonicalize(place).ok())?;
        let mut roots = self
            .folder
            .iter()
            .chain(&self.allowed)
            .filter_map(|root| fs::canonicalize(root).ok());
        roots.any(|root| real.starts_with(root)).then_some(path)
    }
}

fn load(path: &Path) -> Outcome {
    let facts = fs::metadata(path).map_err(|error| error.to_string())?;
    if !facts.is_file() {
        return Err("it is not a file".into());
    }
    if facts.len() > MOST_MEBIBYTES << 20 {
        return Err(format!("it passes the limit of {MOST_MEBIBYTES} MiB"));
    }
    DecodedWav::from_wav(&fs::read(path).map_err(|error| error.to_string())?).map(Arc::new)
}
