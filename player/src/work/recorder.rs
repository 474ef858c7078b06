//! Keeps the log, which belongs to one thread. This is the player's only use of `std`.

extern crate std;

use core::cell::RefCell;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::vec::Vec;

use super::Record;

/// The threads that are inside [`record`]. It spares all others a look at thread-local storage.
static RECORDING_THREADS: AtomicUsize = AtomicUsize::new(0);

std::thread_local! {
    static LOG: RefCell<Option<Vec<Record>>> = const { RefCell::new(None) };
}

/// Calls `render`, and replaces the contents of `log` by the work that players do inside it on this
/// thread. It allocates, so it does not suit an audio callback.
pub fn record(log: &mut Vec<Record>, render: impl FnOnce()) {
    log.clear();
    let outer = LOG.replace(Some(core::mem::take(log)));
    RECORDING_THREADS.fetch_add(1, Relaxed);
    render();
    RECORDING_THREADS.fetch_sub(1, Relaxed);
    *log = LOG.replace(outer).unwrap_or_default();
}

#[inline(always)]
pub fn is_recording() -> bool {
    RECORDING_THREADS.load(Relaxed) != 0 && has_log()
}

#[cold]
fn has_log() -> bool {
    // The storage is gone while the thread exits.
    LOG.try_with(|log| log.borrow().is_some()).unwrap_or(false)
}

#[cold]
pub fn push(record: Record) {
    LOG.with_borrow_mut(|log| log.as_mut().map(|log| log.push(record)));
}
