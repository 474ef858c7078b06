//! Recompiles whenever a source, a bank or a sample is saved.
//!
//! It polls the files by path instead of asking the system for notifications. That also works on a
//! network drive, and with an editor that saves by renaming.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::slice;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, SystemTime};

use super::playlist::Playlist;
use crate::input::{Batch, CompileArgs, MidiFiles, expand_paths, expand_wildcards};
use crate::report::Reporter;

const POLL_INTERVAL: Duration = Duration::from_millis(40);

/// The result of one compilation.
pub struct Reload {
    pub playlist: Playlist,
    /// The errors and warnings, formatted for the terminal.
    pub messages: String,
}

/// The receiving end of a thread that polls and recompiles.
pub struct Watcher(Receiver<Reload>);

impl Watcher {
    /// Compiles `input` once and returns the result, then watches it in the background.
    pub fn start(input: PathBuf, args: CompileArgs) -> (Self, Reload) {
        let mut files = WatchSet {
            input,
            dependencies: args.banks.bank.iter().cloned().collect(),
            args,
            compiled: FileStamps::new(),
        };
        let first = files.compile();
        let (sender, receiver) = mpsc::channel();
        thread::spawn(move || {
            let mut previous = files.compiled.clone();
            loop {
                thread::sleep(POLL_INTERVAL);
                let current = files.stamps();
                // Debounce: a save is complete once two polls in a row agree.
                let is_saved = current != files.compiled && current == previous;
                if is_saved && sender.send(files.compile()).is_err() {
                    return;
                }
                previous = current;
            }
        });
        (Self(receiver), first)
    }

    /// The latest compilation since the last call, if there is one. It never blocks.
    pub fn poll(&self) -> Option<Reload> {
        self.0.try_iter().last()
    }
}

/// The metadata by which a change to a file is noticed.
#[derive(Clone, PartialEq)]
struct FileStamp {
    bytes: u64,
    modified: Option<SystemTime>,
    created: Option<SystemTime>,
}

/// A stamp for each watched path. None for a file that is missing.
type FileStamps = BTreeMap<PathBuf, Option<FileStamp>>;

fn stamp(path: &Path) -> Option<FileStamp> {
    let metadata = path.metadata().ok()?;
    Some(FileStamp {
        bytes: metadata.len(),
        modified: metadata.modified().ok(),
        created: metadata.created().ok(),
    })
}

/// The watched files, and how to compile them.
struct WatchSet {
    /// A file or a folder.
    input: PathBuf,
    args: CompileArgs,
    /// Every file that any compilation has read.
    dependencies: BTreeSet<PathBuf>,
    /// The files as the latest compilation found them.
    compiled: FileStamps,
}

impl WatchSet {
    fn stamps(&self) -> FileStamps {
        let paths = expand_wildcards(slice::from_ref(&self.input));
        let inputs = expand_paths(&paths, MidiFiles::Read).found;
        (inputs.iter().map(|found| &found.path))
            .chain(&self.dependencies)
            .map(|path| (path.clone(), stamp(path)))
            .collect()
    }

    fn compile(&mut self) -> Reload {
        // Stamp before reading, so that a save during the compilation causes another.
        self.compiled = self.stamps();
        let mut reporter = Reporter::buffered();
        let batch = Batch::load(slice::from_ref(&self.input), &self.args, &mut reporter)
            .inspect_err(|error| reporter.report_error(error));
        // A file that is named for the first time, such as a new sample, can only be stamped now.
        for path in batch.iter().flat_map(Batch::files) {
            if self.dependencies.insert(path.clone()) {
                self.compiled
                    .entry(path)
                    .or_insert_with_key(|path| stamp(path));
            }
        }
        Reload {
            playlist: batch.as_ref().map(Playlist::new).unwrap_or_default(),
            messages: reporter.into_text(),
        }
    }
}
