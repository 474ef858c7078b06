//! Compares the cues, parts, loop points and changes of tempo in two bars.

use super::change::{ChangeKind, Edit, Marker, Number};
use super::input::{Bar, BarRef, DiffInput, PlacedMarker};

/// With more changes of tempo than this in one bar, they are taken for a gradual change.
const MAX_LISTED_TEMPOS: usize = 2;

pub fn changes(old: BarRef, new: BarRef) -> Vec<ChangeKind> {
    let is_tempo = |placed: &&PlacedMarker| matches!(placed.marker, Marker::Tempo(_));
    let (old_tempos, mut removed): (Vec<_>, Vec<_>) = only_in(old.bar, new.bar).partition(is_tempo);
    let (new_tempos, added): (Vec<_>, Vec<_>) = only_in(new.bar, old.bar).partition(is_tempo);
    let mut changes = tempo_changes(&old_tempos, &new_tempos);

    // A marker that occurs as often as before has only moved. That is told at its new place.
    let has_moved =
        |marker: &Marker| old.tune.marker_counts.get(marker) == new.tune.marker_counts.get(marker);
    removed.retain(|placed| !has_moved(&placed.marker));
    for PlacedMarker { offset, marker } in added {
        let is_named = |marker: &Marker| matches!(marker, Marker::Cue(_) | Marker::Part(_));
        let renamed = removed.iter().position(|placed| {
            placed.offset == *offset && is_named(&placed.marker) && is_named(marker)
        });
        let marker = marker.clone();
        changes.push(match renamed {
            _ if has_moved(&marker) => ChangeKind::MarkerMoved(marker),
            Some(index) => ChangeKind::MarkerRenamed {
                old: removed.remove(index).marker.clone(),
                new: marker,
            },
            None => ChangeKind::MarkerAdded(marker),
        });
    }
    changes.extend(
        removed
            .into_iter()
            .map(|placed| ChangeKind::MarkerRemoved(placed.marker.clone())),
    );
    changes
}

/// The cues, parts and loop points of `bar` that occur nowhere in the `other` version.
pub fn missing_from(other: &DiffInput, bar: &Bar) -> impl Iterator<Item = Marker> {
    (bar.markers.iter())
        .map(|placed| &placed.marker)
        .filter(|marker| {
            !matches!(marker, Marker::Tempo(_)) && !other.marker_counts.contains_key(marker)
        })
        .cloned()
}

/// The markers of `bar` that `other` does not have at the same offset.
fn only_in<'a>(bar: &'a Bar, other: &Bar) -> impl Iterator<Item = &'a PlacedMarker> {
    (bar.markers.iter()).filter(|placed| !other.markers.contains(placed))
}

/// Describes the changes of tempo that only one of the bars has.
fn tempo_changes(removed: &[&PlacedMarker], added: &[&PlacedMarker]) -> Vec<ChangeKind> {
    let [removed, added]: [Vec<f64>; 2] = [removed, added].map(|markers| {
        let tempos = markers.iter().filter_map(|placed| match placed.marker {
            Marker::Tempo(tempo) => Some(tempo.0),
            _ => None,
        });
        tempos.collect()
    });
    let is_gradual = |tempos: &[f64]| tempos.len() > MAX_LISTED_TEMPOS;
    let marker = |&tempo: &f64| Marker::Tempo(Number::rounded(tempo));
    match (&removed[..], &added[..]) {
        (old, new) if is_gradual(old) && is_gradual(new) => {
            vec![ChangeKind::GradualTempo(Edit::Changed)]
        }
        ([old], [new]) if old == new => vec![ChangeKind::MarkerMoved(marker(new))],
        (&[old], &[new]) => vec![ChangeKind::Tempo {
            old: Number::rounded(old),
            new: Number::rounded(new),
        }],
        (old, new) => {
            let describe = |tempos: &[f64], edit, single: fn(Marker) -> ChangeKind| {
                if is_gradual(tempos) {
                    vec![ChangeKind::GradualTempo(edit)]
                } else {
                    tempos.iter().map(marker).map(single).collect()
                }
            };
            [
                describe(old, Edit::Removed, ChangeKind::MarkerRemoved),
                describe(new, Edit::Added, ChangeKind::MarkerAdded),
            ]
            .concat()
        }
    }
}
