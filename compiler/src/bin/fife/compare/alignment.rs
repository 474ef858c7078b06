//! Finds which played bars of two tunes are each other's.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::time::{Duration, Instant};

use similar::{Algorithm, capture_diff_slices_deadline};

use super::music::{Music, exact};

/// Only tunes of many thousands of bars with nothing in common take this long. They get a rougher answer.
const PATIENCE: Duration = Duration::from_secs(5);

pub enum Step {
    /// An old bar and its new form, which may have been edited.
    Same(usize, usize),
    /// Old bars, and the new one that follows the gap.
    Removed(Range<usize>, usize),
    Inserted(Range<usize>),
}

pub fn align(old: &Music, new: &Music, voices: &[[usize; 2]]) -> Vec<Step> {
    // The backing follows from the rest, and is voiced from the chord before.
    let is_written = |&&[_, stream]: &&[usize; 2]| {
        new.map.is_none_or(|map| {
            map.voices[stream]
                .notes
                .iter()
                .any(|it| it.spelling.is_some())
        })
    };
    let written: Vec<_> = voices.iter().filter(is_written).collect();
    let [before, after] = [(old, 0), (new, 1)].map(|(music, side)| {
        let digest = |bar: usize| {
            let mut hasher = DefaultHasher::new();
            exact(music.bars[bar].beats).hash(&mut hasher);
            for pair in &written {
                let mut shapes: Vec<_> = music
                    .notes_in(bar, pair[side])
                    .map(|note| music.shape(bar, note))
                    .collect();
                shapes.sort_unstable();
                shapes.hash(&mut hasher);
            }
            hasher.finish()
        };
        (0..music.bars.len()).map(digest).collect::<Vec<_>>()
    });

    let (mut steps, mut edits) = (Vec::new(), 0);
    for operation in capture_diff_slices_deadline(
        Algorithm::Myers,
        &before,
        &after,
        Some(Instant::now() + PATIENCE),
    ) {
        let (old, new) = (operation.old_range(), operation.new_range());
        let shared = old.len().min(new.len());
        steps.extend(
            old.clone()
                .zip(new.clone())
                .map(|(old, new)| Step::Same(old, new)),
        );
        steps.extend(
            (old.len() > shared).then(|| Step::Removed(old.start + shared..old.end, new.end)),
        );
        steps.extend((new.len() > shared).then(|| Step::Inserted(new.start + shared..new.end)));
        edits += if before[old.clone()] == after[new.clone()] {
            0
        } else {
            old.len().max(new.len())
        };
    }
    // In a tune with many like bars, an edit can pass for a bar that has moved.
    if before.len() == after.len()
        && before
            .iter()
            .zip(&after)
            .filter(|(old, new)| old != new)
            .count()
            <= edits
    {
        return (0..before.len()).map(|bar| Step::Same(bar, bar)).collect();
    }
    steps
}
