//! Removes temporary files and restores the terminal when Ctrl-C or a signal ends the command.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// What shells report for SIGINT: 128 plus the signal's number.
const EXIT_INTERRUPTED: i32 = 130;

static TEMPORARY_FILES: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// Locks the list of files to remove. Hold the lock while creating a file, so that the signal handler
/// cannot run before the file is listed.
pub fn temporary_files() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    TEMPORARY_FILES
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
}

/// Installs the signal handler.
pub fn clean_up_on_signal() {
    // This fails if the signal is ignored on purpose, as under `nohup`, which needs no message.
    let _ = ctrlc::set_handler(|| {
        // The lock is held until the exit, so that no thread can create another file.
        let files = temporary_files();
        files.iter().for_each(|file| _ = std::fs::remove_file(file));
        let _ = crossterm::terminal::disable_raw_mode();
        std::process::exit(EXIT_INTERRUPTED);
    });
}
