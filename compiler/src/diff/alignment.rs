//! Aligns the played bars of two versions, by Myers's diff over a hash of each bar.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::time::Instant;

use similar::{Algorithm, capture_diff_slices_deadline};

use super::input::{DiffInput, quantize};
use super::matching::Pair;

/// One step from the old bars to the new. All numbers are indices into [`DiffInput::bars`].
pub enum BarEdit {
    /// An old bar and its counterpart, whose contents may differ.
    Paired(Pair),
    /// Bars that only the old version has.
    Removed {
        bars: Range<usize>,
        /// The new bar that follows the gap. At the end of the tune, the number of bars.
        next: usize,
    },
    /// Bars that only the new version has.
    Inserted(Range<usize>),
}

/// Accounts for every bar of both versions, in playing order. Past `deadline` the alignment is
/// still complete, but may not be the shortest.
pub fn align(
    old: &DiffInput,
    new: &DiffInput,
    voices: &[Pair],
    deadline: Option<Instant>,
) -> Vec<BarEdit> {
    // Generated accompaniment is left out. Each chord's voicing depends on the chord before, so
    // one edit would make many bars differ.
    let written: Vec<_> = voices
        .iter()
        .filter(|streams| is_written(new, streams.new))
        .collect();
    let old_hashes = bar_hashes(old, written.iter().map(|streams| streams.old));
    let new_hashes = bar_hashes(new, written.iter().map(|streams| streams.new));

    let mut edits = Vec::new();
    let mut changed_bars = 0;
    for operation in
        capture_diff_slices_deadline(Algorithm::Myers, &old_hashes, &new_hashes, deadline)
    {
        let (old, new) = (operation.old_range(), operation.new_range());
        let paired = old.len().min(new.len());
        edits.extend(
            old.clone()
                .zip(new.clone())
                .map(|(old, new)| BarEdit::Paired(Pair { old, new })),
        );
        if old.len() > paired {
            edits.push(BarEdit::Removed {
                bars: old.start + paired..old.end,
                next: new.end,
            });
        }
        if new.len() > paired {
            edits.push(BarEdit::Inserted(new.start + paired..new.end));
        }
        if old_hashes[old.clone()] != new_hashes[new.clone()] {
            changed_bars += old.len().max(new.len());
        }
    }

    // Where many bars are alike, an edited bar can look like one removal and one insertion.
    // Pair the bars by position if that changes no more of them.
    let changed_in_place = old_hashes
        .iter()
        .zip(&new_hashes)
        .filter(|(old, new)| old != new)
        .count();
    if old_hashes.len() == new_hashes.len() && changed_in_place <= changed_bars {
        return (0..old_hashes.len())
            .map(|bar| BarEdit::Paired(Pair { old: bar, new: bar }))
            .collect();
    }
    edits
}

/// Whether a stream has a note that somebody wrote. Without a source map, every stream counts.
fn is_written(tune: &DiffInput, stream: usize) -> bool {
    tune.map.is_none_or(|map| {
        map.voices[stream]
            .notes
            .iter()
            .any(|note| note.spelling.is_some())
    })
}

/// For each bar, a hash of its length and of the notes that `streams` have in it.
fn bar_hashes(tune: &DiffInput, streams: impl Iterator<Item = usize> + Clone) -> Vec<u64> {
    let hash = |index| {
        let bar = tune.bar(index);
        let mut hasher = DefaultHasher::new();
        quantize(bar.bar.beats).hash(&mut hasher);
        for stream in streams.clone() {
            let mut keys: Vec<_> = bar
                .notes_of(stream)
                .map(|note| bar.note_key(note))
                .collect();
            keys.sort_unstable();
            keys.hash(&mut hasher);
        }
        hasher.finish()
    };
    (0..tune.bars.len()).map(hash).collect()
}
