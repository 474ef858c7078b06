//! Supplies the sample files that a source names, from the disk or from memory.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::fs;
use std::panic::RefUnwindSafe;
use std::path::{Path, PathBuf};

const MAX_SAMPLE_FILE_MIB: u64 = 64;

/// Finds and reads the sample files of one source.
///
/// A loader is part of a [`Source`](super::Source), so the bounds keep that public type's auto
/// traits.
pub(crate) trait SampleLoader: Debug + Send + Sync + RefUnwindSafe {
    /// Turns a name in a definition into the path that identifies the file, which need not exist.
    /// Returns `None` if the source may not read there. `allowed` lists the folders that the user
    /// permits besides the source's own.
    fn resolve(&self, name: &str, allowed: &[PathBuf]) -> Option<PathBuf>;

    /// Reads a path that [`Self::resolve`] gave. The error is a reason to show to the user.
    fn read(&self, path: &Path) -> Result<Vec<u8>, String>;
}

/// Reads samples from the disk, in the source's folder or an allowed one.
#[derive(Debug, Default)]
pub(super) struct DiskLoader {
    /// The folder that names are relative to. With `None` they are relative to the working
    /// directory, which is not itself permitted.
    pub folder: Option<PathBuf>,
}

impl SampleLoader for DiskLoader {
    /// Symbolic links are followed before the path is checked. A missing file is judged by its
    /// nearest ancestor that exists, so that no message reveals which files exist outside.
    fn resolve(&self, name: &str, allowed: &[PathBuf]) -> Option<PathBuf> {
        let folder = self.folder.as_deref().unwrap_or(Path::new("."));
        let name = name.replace('\\', "/");
        let path = folder.join(&name);
        let roots = || self.folder.iter().chain(allowed);
        // On Windows `//host/share` is another computer, and even looking there sends it the user's
        // login. So such a name must be inside a permitted folder as it is written.
        let is_inside =
            |root: &PathBuf| std::path::absolute(root).is_ok_and(|root| path.starts_with(root));
        if name.starts_with("//") && !roots().any(is_inside) {
            return None;
        }
        let real_path = path
            .ancestors()
            .find_map(|ancestor| fs::canonicalize(ancestor).ok())?;
        let is_permitted = roots()
            .filter_map(|root| fs::canonicalize(root).ok())
            .any(|root| real_path.starts_with(root));
        is_permitted.then_some(path)
    }

    fn read(&self, path: &Path) -> Result<Vec<u8>, String> {
        let metadata = fs::metadata(path).map_err(|error| error.to_string())?;
        if !metadata.is_file() {
            return Err("it is not a file".into());
        }
        check_size(metadata.len())?;
        fs::read(path).map_err(|error| error.to_string())
    }
}

/// Serves samples that the caller supplied. It never touches the disk.
#[derive(Debug)]
pub(super) struct MemoryLoader {
    files: BTreeMap<PathBuf, Vec<u8>>,
}

impl MemoryLoader {
    /// Takes each file's name and bytes. Of two files with one name, the later is kept.
    pub fn new(files: impl Iterator<Item = (String, Vec<u8>)>) -> Self {
        Self {
            files: files
                .map(|(name, bytes)| (normalize(&name), bytes))
                .collect(),
        }
    }
}

impl SampleLoader for MemoryLoader {
    fn resolve(&self, name: &str, _allowed: &[PathBuf]) -> Option<PathBuf> {
        Some(normalize(name))
    }

    fn read(&self, path: &Path) -> Result<Vec<u8>, String> {
        let bytes = (self.files.get(path)).ok_or("no sample of that name was supplied")?;
        check_size(bytes.len() as u64)?;
        Ok(bytes.clone())
    }
}

/// Gives one spelling to names such as `drums/kick.wav`, `./drums/kick.wav` and `drums\kick.wav`.
fn normalize(name: &str) -> PathBuf {
    let components: Vec<_> = name
        .split(['/', '\\'])
        .filter(|&component| component != ".")
        .collect();
    components.join("/").into()
}

fn check_size(bytes: u64) -> Result<(), String> {
    if bytes > MAX_SAMPLE_FILE_MIB << 20 {
        return Err(format!("it passes the limit of {MAX_SAMPLE_FILE_MIB} MiB"));
    }
    Ok(())
}
