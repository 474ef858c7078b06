//! Runs the steps of a comparison in order.

use std::ops::RangeInclusive;
use std::time::Instant;

use super::alignment::{self, BarEdit};
use super::change::{Anchor, Change, ChangeKind, Comparison, Number};
use super::input::{Bar, DiffInput};
use super::matching::Pair;
use super::merge::{BarChange, BarNumbering, merge_changes};
use super::{bar, instruments, voices};
use crate::compile::Tune;

/// Compares two versions of a tune. Returns None if either failed to compile.
///
/// A stored blob can be compared too, through [`Tune::from`]. It has no names or written bars, so
/// the changes then count bars as they are played.
///
/// Aligning the bars takes quadratic time for many thousands of bars with nothing in common. Past
/// `deadline`, the result is still correct but may list more changes than it needs to. In a browser
/// pass None, because `std` has no clock there.
pub fn compare(old: &Tune, new: &Tune, deadline: Option<Instant>) -> Option<Comparison> {
    let mut comparison = Comparison::default();
    let (old_blob, new_blob) = (old.blob()?, new.blob()?);
    if old_blob == new_blob {
        return Some(comparison);
    }
    let old = DiffInput::new(old_blob, old.source_map());
    let new = DiffInput::new(new_blob, new.source_map());
    if old.sounds_like(&new) {
        return Some(comparison);
    }

    if old.opening_tempo != new.opening_tempo {
        let kind = ChangeKind::OpeningTempo {
            old: Number(old.opening_tempo),
            new: Number(new.opening_tempo),
        };
        comparison.changes.push(Change::throughout(None, kind));
    }
    let voices = voices::pair(&old.voices, &new.voices);
    compare_voices(&old, &new, &voices, &mut comparison);
    compare_bars(&old, &new, &voices, deadline, &mut comparison);
    // Most edits move the track's gain, so a change of level is reported only if it is the only change.
    if comparison.changes.is_empty() {
        let unexplained = Change::throughout(None, ChangeKind::OtherInstruments);
        comparison
            .changes
            .push(instruments::level_change(&old, &new).unwrap_or(unexplained));
    }
    if old.summary.bytes != new.summary.bytes {
        let kind = ChangeKind::Size {
            old: old.summary.bytes,
            new: new.summary.bytes,
        };
        comparison.changes.push(Change::throughout(None, kind));
    }
    Some(comparison)
}

/// Adds the voices that only one version has, and the changes of instrument in the others.
fn compare_voices(old: &DiffInput, new: &DiffInput, voices: &[Pair], comparison: &mut Comparison) {
    let mut add = |tune: &DiffInput, stream: usize, kind| {
        comparison
            .changes
            .push(Change::throughout(Some(&tune.voices[stream].label), kind));
    };
    for stream in 0..old.voices.len() {
        if voices.iter().all(|streams| streams.old != stream) {
            add(old, stream, ChangeKind::VoiceRemoved);
            comparison.old_notes.extend(old.notes_of(stream));
        }
    }
    for stream in 0..new.voices.len() {
        if voices.iter().all(|streams| streams.new != stream) {
            add(new, stream, ChangeKind::VoiceAdded);
            comparison.new_notes.extend(new.notes_of(stream));
        }
    }
    for &streams in voices {
        for kind in instruments::changes(old, new, streams) {
            add(new, streams.new, kind);
        }
    }
}

/// Adds the changes of bars, and the anchors.
fn compare_bars(
    old: &DiffInput,
    new: &DiffInput,
    voices: &[Pair],
    deadline: Option<Instant>,
    comparison: &mut Comparison,
) {
    let mut found = Vec::new();
    for edit in alignment::align(old, new, voices, deadline) {
        match edit {
            BarEdit::Paired(bars) => {
                let (old, new) = (old.bar(bars.old), new.bar(bars.new));
                comparison.anchors.push(Anchor {
                    old: old.bar.listed.time,
                    new: new.bar.listed.time,
                });
                found.extend(bar::compare(old, new, voices, comparison));
            }
            BarEdit::Removed { bars, next } => {
                let bars = &old.bars[bars];
                comparison
                    .old_notes
                    .extend(bars.iter().flat_map(|bar| bar.notes.clone()));
                found.push(BarChange {
                    kind: if is_repeat(bars) {
                        ChangeKind::PlayedLess
                    } else {
                        ChangeKind::BarsRemoved
                    },
                    voice: None,
                    bars: number_range(bars),
                    time: new
                        .bars
                        .get(next)
                        .map_or(new.summary.seconds, |bar| bar.listed.time),
                });
            }
            BarEdit::Inserted(bars) => {
                let bars = &new.bars[bars];
                comparison
                    .new_notes
                    .extend(bars.iter().flat_map(|bar| bar.notes.clone()));
                found.push(BarChange {
                    kind: if is_repeat(bars) {
                        ChangeKind::PlayedMore
                    } else {
                        ChangeKind::BarsInserted
                    },
                    voice: None,
                    bars: number_range(bars),
                    time: bars[0].listed.time,
                });
            }
        }
    }
    let numbering = match (old.map, new.map) {
        (Some(_), Some(_)) => BarNumbering::Written,
        _ => BarNumbering::Played,
    };
    comparison.changes.extend(merge_changes(&found, numbering));
}

/// Whether all of `bars` have been played before.
fn is_repeat(bars: &[Bar]) -> bool {
    bars.iter().all(|bar| bar.listed.pass > 1)
}

/// From the lowest number among `bars` to the highest.
fn number_range(bars: &[Bar]) -> RangeInclusive<u32> {
    let numbers = bars.iter().map(|bar| bar.listed.bar);
    numbers.clone().min().unwrap_or(0)..=numbers.max().unwrap_or(0)
}
