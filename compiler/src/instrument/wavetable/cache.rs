//! Keeps the wavetables that were built last, since the tunes of a book mostly need the same ones.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use super::Wavetable;
use super::timbre::{Timbre, Usage};

const MAX_ENTRIES: usize = 512;

/// The newest is last. A wavetable depends on nothing but its key, so threads and sources can share it.
static BUILT: Mutex<VecDeque<(Usage, Timbre, Arc<Wavetable>)>> = Mutex::new(VecDeque::new());

impl Wavetable {
    /// The wavetable that plays `timbre` over the notes of `usage`.
    pub fn of(timbre: Timbre, usage: Usage) -> Arc<Self> {
        let lock = || BUILT.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((.., known)) = (lock().iter()).rfind(|it| it.0 == usage && it.1 == timbre) {
            return known.clone();
        }
        let wavetable = Arc::new(Self::build(&timbre, usage));
        let mut built = lock();
        if built.len() == MAX_ENTRIES {
            built.pop_front();
        }
        built.push_back((usage, timbre, wavetable.clone()));
        wavetable
    }
}
