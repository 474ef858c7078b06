//! Compiles again whenever a source, a bank or a sample is saved.
//!
//! It looks at the files by name, so an editor that saves by renaming, or a network drive, is nothing special.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::slice;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, SystemTime};

use super::Playlist;
use crate::input::{Batch, CompileArgs, expand};
use crate::report::Reporter;

const INTERVAL: Duration = Duration::from_millis(40);

/// With what the compiler had to say.
pub type Version = (Playlist, String);

pub struct Watcher(Receiver<Version>);

struct Files {
    input: PathBuf,
    args: CompileArgs,
    /// All that any version has read.
    read: BTreeSet<PathBuf>,
}

impl Watcher {
    /// Also gives the version as it is now.
    pub fn start(input: PathBuf, args: CompileArgs) -> (Self, Version) {
        let mut files = Files {
            input,
            read: args.banks.bank.iter().cloned().collect(),
            args,
        };
        let (mut compiled, first) = files.compile();
        let (sender, receiver) = mpsc::channel();
        thread::spawn(move || {
            let mut before = compiled.clone();
            loop {
                thread::sleep(INTERVAL);
                let now = files.stamps();
                // A save is over when nothing has moved since the last look.
                if now != compiled && now == before {
                    let version;
                    (compiled, version) = files.compile();
                    if sender.send(version).is_err() {
                        return;
                    }
                }
                before = now;
            }
        });
        (Self(receiver), first)
    }

    pub fn news(&self) -> Option<Version> {
        self.0.try_iter().last()
    }
}

type Stamps = BTreeSet<(
    PathBuf,
    Option<(u64, Option<SystemTime>, Option<SystemTime>)>,
)>;

impl Files {
    fn stamps(&self) -> Stamps {
        let found = expand(slice::from_ref(&self.input))
            .into_iter()
            .map(|(path, _)| path);
        let stamp = |path: PathBuf| {
            let stamp = path
                .metadata()
                .ok()
                .map(|it| (it.len(), it.modified().ok(), it.created().ok()));
            (path, stamp)
        };
        found.chain(self.read.iter().cloned()).map(stamp).collect()
    }

    /// The stamps are from before the reading, so that no save is missed.
    fn compile(&mut self) -> (Stamps, Version) {
        let (mut stamps, mut reporter) = (self.stamps(), Reporter::holding());
        let batch = Batch::load(slice::from_ref(&self.input), &self.args, &mut reporter)
            .inspect_err(|stop| reporter.explain(stop));
        let new: BTreeSet<_> = batch
            .iter()
            .flat_map(Batch::files)
            .filter(|file| self.read.insert(file.clone()))
            .collect();
        let known: BTreeSet<_> = stamps.iter().map(|(path, _)| path.clone()).collect();
        stamps.extend(
            self.stamps()
                .into_iter()
                .filter(|(path, _)| new.contains(path) && !known.contains(path)),
        );
        (
            stamps,
            (
                batch.as_ref().map(Playlist::of).unwrap_or_default(),
                reporter.into_text(),
            ),
        )
    }
}
