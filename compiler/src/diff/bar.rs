//! Compares an old bar with its counterpart: markers, length, notes and expression.

use super::change::{ChangeKind, Comparison, Marker, Number};
use super::input::{Bar, BarRef, DiffInput, quantize};
use super::matching::Pair;
use super::merge::BarChange;
use super::notes::UnpairedNotes;

/// Returns the changes, and adds the notes that differ to `comparison`.
pub fn compare<'a>(
    old: BarRef<'a>,
    new: BarRef<'a>,
    voices: &[Pair],
    comparison: &mut Comparison,
) -> Vec<BarChange<'a>> {
    let listed = new.bar.listed;
    let locate = |voice, kind| BarChange {
        kind,
        voice,
        bars: listed.bar..=listed.bar,
        time: listed.time,
    };

    let mut of_all_voices = marker_changes(old.bar, new.bar);
    if quantize(old.bar.beats) != quantize(new.bar.beats) {
        of_all_voices.push(ChangeKind::BarLength {
            old: Number::rounded(old.bar.beats),
            new: Number::rounded(new.bar.beats),
        });
    }
    let mut changes: Vec<_> = of_all_voices
        .into_iter()
        .map(|kind| locate(None, kind))
        .collect();

    for &streams in voices {
        let mut unpaired = UnpairedNotes::new(old, new, streams);
        let kept = unpaired.take_pairs(|key| key);
        comparison.old_notes.extend(&unpaired.removed);
        comparison.new_notes.extend(&unpaired.added);
        // A change of expression is reported only where the notes themselves are the same.
        let kinds = if unpaired.is_empty() {
            expression_changes(old.tune, new.tune, &kept, comparison)
        } else {
            vec![unpaired.into_change()]
        };
        let voice = new.tune.voices[streams.new].label.as_str();
        changes.extend(kinds.into_iter().map(|kind| locate(Some(voice), kind)));
    }
    changes
}

fn marker_changes(old: &Bar, new: &Bar) -> Vec<ChangeKind> {
    let removed = markers_only_in(old, new);
    let added = markers_only_in(new, old);
    let rounded = |marker: &Marker| match marker {
        Marker::Tempo(tempo) => Marker::Tempo(Number::rounded(tempo.0)),
        other => other.clone(),
    };
    match (&removed[..], &added[..]) {
        ([old], [new]) if old == new => vec![ChangeKind::MarkerMoved(rounded(new))],
        ([Marker::Tempo(old)], [Marker::Tempo(new)]) => vec![ChangeKind::Tempo {
            old: Number::rounded(old.0),
            new: Number::rounded(new.0),
        }],
        _ => (removed
            .into_iter()
            .map(rounded)
            .map(ChangeKind::MarkerRemoved))
        .chain(added.into_iter().map(rounded).map(ChangeKind::MarkerAdded))
        .collect(),
    }
}

/// The markers of `bar` that `other` does not have at the same offset.
fn markers_only_in<'a>(bar: &'a Bar, other: &Bar) -> Vec<&'a Marker> {
    (bar.markers.iter())
        .filter(|placed| !other.markers.contains(placed))
        .map(|placed| &placed.marker)
        .collect()
}

/// Compares the volume, articulation and pan of paired notes, and adds those that differ to `comparison`.
fn expression_changes(
    old: &DiffInput,
    new: &DiffInput,
    pairs: &[Pair],
    comparison: &mut Comparison,
) -> Vec<ChangeKind> {
    let (mut is_louder, mut is_softer, mut is_rephrased, mut is_panned) =
        (false, false, false, false);
    for notes in pairs {
        let before = old.notes[notes.old].stored;
        let after = new.notes[notes.new].stored;
        if (before.volume, before.articulation, before.pan)
            != (after.volume, after.articulation, after.pan)
        {
            comparison.old_notes.insert(notes.old);
            comparison.new_notes.insert(notes.new);
        }
        is_louder |= after.volume > before.volume;
        is_softer |= after.volume < before.volume;
        is_rephrased |= after.articulation != before.articulation;
        is_panned |= after.pan != before.pan;
    }
    let volume = match (is_louder, is_softer) {
        (true, true) => Some(ChangeKind::Dynamics),
        (true, false) => Some(ChangeKind::Louder),
        (false, true) => Some(ChangeKind::Softer),
        (false, false) => None,
    };
    (volume.into_iter())
        .chain(is_rephrased.then_some(ChangeKind::Phrasing))
        .chain(is_panned.then_some(ChangeKind::Pan))
        .collect()
}
