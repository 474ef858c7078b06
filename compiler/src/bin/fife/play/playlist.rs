//! The tunes to play. They own their data, so the watcher can send them between threads.

use std::sync::Arc;

use fife::export::{self, ListedBar, Summary};
use fife::{Blob, Tune, codes};

use crate::input::{Batch, title};
use crate::report::Problem;

/// A tune that compiled.
pub struct PlaylistEntry {
    pub title: String,
    pub blob: Blob,
    pub seconds: f64,
    /// The length, in quarter notes.
    pub beats: f64,
    /// The name of each stream.
    pub voices: Vec<String>,
    /// In playing order. There is at least one.
    pub bars: Vec<ListedBar>,
}

impl PlaylistEntry {
    /// None if the tune has an error.
    fn new(tune: &Tune) -> Option<Self> {
        let blob = tune.blob()?;
        let summary = Summary::new(blob, tune.source_map());
        Some(Self {
            title: title(tune).to_owned(),
            blob: blob.clone(),
            seconds: summary.seconds,
            beats: summary.beats,
            voices: summary.streams,
            bars: export::bars(blob, tune.source_map()),
        })
    }
}

/// A tune with an error keeps its slot, so that a reload can tell it from one that was deleted.
struct Slot {
    title: String,
    entry: Option<Arc<PlaylistEntry>>,
}

/// The tunes of a batch, in order.
#[derive(Default)]
pub struct Playlist {
    slots: Vec<Slot>,
}

impl Playlist {
    pub fn new(batch: &Batch) -> Self {
        let tunes = batch
            .inputs
            .iter()
            .flat_map(|input| &input.compilation.tunes);
        let slots = tunes.map(|tune| Slot {
            title: title(tune).to_owned(),
            entry: PlaylistEntry::new(tune).map(Arc::new),
        });
        Self {
            slots: slots.collect(),
        }
    }

    pub fn has_playable_tune(&self) -> bool {
        self.next_from(0).is_some()
    }

    /// The first tune at or after `index` that compiled, with its index.
    pub fn next_from(&self, index: usize) -> Option<(usize, Arc<PlaylistEntry>)> {
        (self.slots.iter().enumerate().skip(index))
            .find_map(|(index, slot)| Some((index, slot.entry.clone()?)))
    }

    /// Finds the tune that was at `index` in an `earlier` playlist: the nearest with the same title,
    /// or else the nearest of all.
    pub fn index_of(&self, earlier: &Self, index: usize) -> usize {
        let title = earlier.slots.get(index).map(|slot| &slot.title);
        (0..self.slots.len())
            .filter(|&candidate| Some(&self.slots[candidate].title) == title)
            .min_by_key(|candidate| candidate.abs_diff(index))
            .unwrap_or(index.min(self.slots.len().saturating_sub(1)))
    }

    /// Fails if any tune ends before the written bar `number`.
    pub fn check_has_bar(&self, number: u32) -> Result<(), Problem> {
        let mut entries = self.slots.iter().filter_map(|slot| slot.entry.as_ref());
        let Some(entry) = entries.find(|entry| entry.bars.iter().all(|bar| bar.bar < number))
        else {
            return Ok(());
        };
        let last = entry.bars.iter().map(|bar| bar.bar).max().unwrap_or(0);
        let message = format!("`{}` has no bar {number}", entry.title);
        Err(Problem::error(codes::NO_SUCH_BAR, message)
            .with_hint(format!("its last is bar {last}")))
    }
}
