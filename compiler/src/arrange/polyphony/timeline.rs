//! Counts the synth voices that are reserved at each moment.

use std::collections::BTreeSet;
use std::ops::Range;

/// The count rises only when a note starts, so it is kept only for those moments, the *onsets*. A
/// note that has a range of onsets reserved may sound until the onset after them.
pub(super) struct Timeline {
    max_voices: usize,
    reserved: Vec<usize>,
    /// The onsets at which every voice is reserved.
    full: BTreeSet<usize>,
}

impl Timeline {
    pub fn new(onsets: usize, max_voices: usize) -> Self {
        Self {
            max_voices,
            reserved: vec![0; onsets],
            full: BTreeSet::new(),
        }
    }

    /// The first of `onsets` that has no voice free, or else the end of the range.
    pub fn free_until(&self, onsets: Range<usize>) -> usize {
        let first_full = self.full.range(onsets.clone()).next();
        first_full.copied().unwrap_or(onsets.end)
    }

    /// Reserves a voice from the first of `onsets` for as long as one is free. Returns the onset at
    /// which the reservation ends.
    pub fn reserve(&mut self, onsets: Range<usize>) -> usize {
        let end = self.free_until(onsets.clone());
        for onset in onsets.start..end {
            self.reserved[onset] += 1;
            if self.reserved[onset] == self.max_voices {
                self.full.insert(onset);
            }
        }
        end
    }

    pub fn reserved_at(&self, onset: usize) -> usize {
        self.reserved[onset]
    }
}
