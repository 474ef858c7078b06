//! What must be put right if the command is stopped by Ctrl-C or a signal.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

const INTERRUPTED: i32 = 130;

static TEMPORARY_FILES: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// Make a file while this is held, so that a signal cannot come between making and listing it.
pub fn temporary_files() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    TEMPORARY_FILES
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
}

pub fn clean_up_on_signal() {
    // It fails where the signal is ignored on purpose, as under `nohup`. Nothing here can be reported.
    let _ = ctrlc::set_handler(|| {
        let files = temporary_files();
        files.iter().for_each(|file| _ = std::fs::remove_file(file));
        let _ = crossterm::terminal::disable_raw_mode();
        std::process::exit(INTERRUPTED);
    });
}
