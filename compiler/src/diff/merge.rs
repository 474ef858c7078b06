//! Merges the changes of played bars, so that each is reported once however often its bar is played.

use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;

use super::change::{Change, ChangeKind};

/// A change in one played bar, or in one run of inserted or removed bars.
pub struct BarChange<'a> {
    pub kind: ChangeKind,
    /// The voice's label. None for all voices.
    pub voice: Option<&'a str>,
    pub bars: RangeInclusive<u32>,
    /// In the new version, in seconds.
    pub time: f64,
}

/// What the numbers of bars count.
#[derive(Clone, Copy, PartialEq)]
pub enum BarNumbering {
    /// A bar has the same number on every pass of a repeat.
    Written,
    /// A version has no source map, so each pass has new numbers. A repeated edit can then be
    /// recognised only by its kind, and so all changes of equal kind are merged.
    Played,
}

/// `found` must be in playing order, which the result keeps.
pub fn merge_changes(found: &[BarChange], numbering: BarNumbering) -> Vec<Change> {
    let mut merged: Vec<Change> = Vec::new();
    let mut seen = HashSet::new();
    let mut inserted_or_removed = HashSet::new();
    // For each voice and kind, the index in `merged` of its latest change.
    let mut latest = HashMap::<_, usize>::new();
    for BarChange {
        kind,
        voice,
        bars,
        time,
    } in found
    {
        if !seen.insert((voice, bars, kind)) {
            continue;
        }
        match kind {
            ChangeKind::BarsInserted | ChangeKind::BarsRemoved => {
                _ = inserted_or_removed.insert(bars)
            }
            // Inserting a bar into a repeat also adds its later passes, which are the same edit.
            ChangeKind::PlayedMore | ChangeKind::PlayedLess
                if inserted_or_removed.contains(bars) =>
            {
                continue;
            }
            _ => {}
        }
        match latest.get(&(voice, kind)) {
            Some(&index) if is_mergeable(kind) || numbering == BarNumbering::Played => {
                append_run(&mut merged[index].bars, bars);
            }
            _ => {
                latest.insert((voice, kind), merged.len());
                merged.push(Change {
                    kind: kind.clone(),
                    voice: voice.map(str::to_owned),
                    bars: vec![bars.clone()],
                    time: Some(*time),
                });
            }
        }
    }
    merged
}

/// Whether one edit of the source usually makes this change in many bars, as a new dynamic does.
fn is_mergeable(kind: &ChangeKind) -> bool {
    use ChangeKind as Kind;
    matches!(
        kind,
        Kind::Meter { .. }
            | Kind::BarLength { .. }
            | Kind::GradualTempo(_)
            | Kind::Transposed(_)
            | Kind::Rhythm
            | Kind::Louder
            | Kind::Softer
            | Kind::Dynamics
            | Kind::Phrasing
            | Kind::Pan
            | Kind::NoteInstrument
            | Kind::Ramp(..)
    )
}

/// Adds `next` to `runs`, extending the last run if `next` follows it directly.
fn append_run(runs: &mut Vec<RangeInclusive<u32>>, next: &RangeInclusive<u32>) {
    match runs.last_mut() {
        Some(last) if last.end() + 1 == *next.start() => *last = *last.start()..=*next.end(),
        _ => runs.push(next.clone()),
    }
}
