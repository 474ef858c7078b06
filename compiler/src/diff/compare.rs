//! Runs the steps of a comparison in order.

use std::ops::RangeInclusive;
use std::time::Instant;

use super::alignment::{self, BarEdit};
use super::change::{Anchor, Change, ChangeKind, Comparison, Number};
use super::input::{Bar, DiffInput};
use super::matching::Pair;
use super::merge::{BarChange, BarNumbering, merge_changes};
use super::{bar, events, instruments, markers, voices};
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
    let Some(first_difference) = events::first_difference(&old, &new) else {
        return Some(comparison);
    };

    if old.opening_tempo != new.opening_tempo {
        let kind = ChangeKind::OpeningTempo {
            old: Number(old.opening_tempo),
            new: Number(new.opening_tempo),
        };
        comparison.changes.push(Change::throughout(None, kind));
    }
    let voices = voices::pair(&old.voices, &new.voices);
    compare_voices(&old, &new, &voices, &mut comparison);
    let of_whole_voices = comparison.changes.len();
    compare_bars(&old, &new, &voices, deadline, &mut comparison);
    // A change of instrument explains a voice's level already.
    let same_instruments: Vec<_> = (voices.iter().copied())
        .filter(|streams| !has_other_instruments(&comparison, &new.voices[streams.new].label))
        .collect();
    let is_only_change = comparison.changes.is_empty();
    let levels = instruments::level_changes(&old, &new, &same_instruments, is_only_change);
    (comparison.changes).splice(of_whole_voices..of_whole_voices, levels);
    if comparison.changes.is_empty() {
        let unexplained = Change::throughout(None, first_difference);
        let change = instruments::wavetable_change(&old, &new).unwrap_or(unexplained);
        comparison.changes.push(change);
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

/// Adds the voices that only one version has, and the changes of layer and instrument in the others.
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
        if streams.old != streams.new {
            let Pair { old: from, new: to } = streams;
            add(new, to, ChangeKind::Layer { old: from, new: to });
        }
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
                let time = (new.bars.get(next)).map_or(new.summary.seconds, |bar| bar.listed.time);
                found.push(BarChange {
                    kind: if is_repeat(bars) {
                        ChangeKind::PlayedLess
                    } else {
                        ChangeKind::BarsRemoved
                    },
                    voice: None,
                    bars: number_range(bars),
                    time,
                });
                for bar in bars {
                    let lost = markers::missing_from(new, bar).map(ChangeKind::MarkerRemoved);
                    found.extend(lost.map(|kind| in_bar(kind, bar, time)));
                }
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
                for bar in bars {
                    let gained = markers::missing_from(old, bar).map(ChangeKind::MarkerAdded);
                    found.extend(gained.map(|kind| in_bar(kind, bar, bar.listed.time)));
                }
            }
        }
    }
    // Where a voice's instruments have changed, it goes without saying that its notes have too.
    found.retain(|in_bar| {
        in_bar.kind != ChangeKind::NoteInstrument
            || !(in_bar.voice).is_some_and(|voice| has_other_instruments(comparison, voice))
    });
    let numbering = match (old.map, new.map) {
        (Some(_), Some(_)) => BarNumbering::Written,
        _ => BarNumbering::Played,
    };
    comparison.changes.extend(merge_changes(&found, numbering));
}

/// A change of all voices in one bar.
fn in_bar(kind: ChangeKind, bar: &Bar, time: f64) -> BarChange<'static> {
    BarChange {
        kind,
        voice: None,
        bars: bar.listed.bar..=bar.listed.bar,
        time,
    }
}

/// Whether `comparison` has a change of instrument for the whole of the voice with this label.
fn has_other_instruments(comparison: &Comparison, voice: &str) -> bool {
    comparison.changes.iter().any(|change| {
        change.voice.as_deref() == Some(voice)
            && matches!(
                change.kind,
                ChangeKind::InstrumentsReplaced { .. }
                    | ChangeKind::InstrumentRedefined { .. }
                    | ChangeKind::InstrumentSound
            )
    })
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
