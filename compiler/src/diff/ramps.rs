//! Compares how two notes change while they sound.
//!
//! The lanes of a note share their points, and those are timed in seconds. So an edit of one lane,
//! or of the tempo, moves the points of all. Each lane is therefore compared as a curve, within the
//! tolerance that the encoder allows itself on both sides.

use super::change::{ChangeKind, Edit, RampKind};
use crate::export::{ListedNote, ListedPoint};

/// One lane of a note: `(seconds, departure from the steady note)` for each point.
type Curve = Vec<(f64, f64)>;

pub fn changes(old: &ListedNote, new: &ListedNote) -> Vec<ChangeKind> {
    if old.ramps.is_empty() && new.ramps.is_empty() {
        return Vec::new();
    }
    let has_same_tempo = (old.seconds - new.seconds).abs() < 1e-6;
    let change = |kind| {
        let edit = match (curve(old, kind), curve(new, kind)) {
            (None, None) => return None,
            (None, Some(_)) => Edit::Added,
            (Some(_), None) => Edit::Removed,
            (Some(before), Some(after)) => {
                let distance = if has_same_tempo {
                    distance_from(&before, &after).max(distance_from(&after, &before))
                } else {
                    distance_of_extremes(&before, &after)
                };
                (distance > tolerance(kind)).then_some(Edit::Changed)?
            }
        };
        Some(ChangeKind::Ramp(kind, edit))
    };
    [
        RampKind::Volume,
        RampKind::Pitch,
        RampKind::Pan,
        RampKind::Vibrato,
    ]
    .into_iter()
    .filter_map(change)
    .collect()
}

/// One lane of `note`, or `None` if it is steady. The volume is a fraction of the note's peak, so
/// that the same swell at another dynamic is the same curve.
fn curve(note: &ListedNote, kind: RampKind) -> Option<Curve> {
    let steady = note.steady_point();
    let nominal_pitch = note.nominal_pitch();
    let peak = note.peak_volume().max(f64::EPSILON);
    let departure = |point: &ListedPoint| match kind {
        RampKind::Volume => (point.volume - steady.volume) / peak,
        RampKind::Pitch => point.pitch - nominal_pitch,
        RampKind::Pan => point.pan - steady.pan,
        RampKind::Vibrato => point.vibrato,
    };
    let curve: Curve = note
        .ramps
        .iter()
        .map(|point| (point.after, departure(point)))
        .collect();
    curve
        .iter()
        .any(|&(_, value)| value != 0.0)
        .then_some(curve)
}

/// How far two encodings of one curve may be apart, in the units of [`curve`].
fn tolerance(kind: RampKind) -> f64 {
    match kind {
        RampKind::Volume => 0.05,
        RampKind::Pitch | RampKind::Vibrato => 0.1,
        RampKind::Pan => 0.15,
    }
}

/// The greatest distance of a point of `curve` from `other` at the same time.
fn distance_from(curve: &Curve, other: &Curve) -> f64 {
    let distance = |&(time, value): &(f64, f64)| {
        // Every curve has a point at time 0.
        let next = other.partition_point(|&(at, _)| at <= time).max(1);
        let from = other[next - 1];
        let slope = other
            .get(next)
            .map_or(0.0, |to| (to.1 - from.1) / (to.0 - from.0));
        (from.1 + slope * (time - from.0) - value).abs()
    };
    curve.iter().map(distance).fold(0.0, f64::max)
}

/// The greatest distance between the first, last, least and greatest values of two curves.
fn distance_of_extremes(one: &Curve, other: &Curve) -> f64 {
    let extremes = |curve: &Curve| {
        let values = curve.iter().map(|&(_, value)| value);
        [
            curve[0].1,
            curve[curve.len() - 1].1,
            values.clone().fold(f64::MAX, f64::min),
            values.fold(f64::MIN, f64::max),
        ]
    };
    (extremes(one).into_iter().zip(extremes(other)))
        .map(|(one, other)| (one - other).abs())
        .fold(0.0, f64::max)
}
