//! Values that change over time: a swell, a bend, a move of the pan.

use crate::sort::CompactSort;
use fife_abc::Fraction;
use fife_player::Pitch;

/// What changes while notes sound. An empty curve changes nothing.
///
/// A [voice](super::PlayedVoice::automation) has one for all its notes, and a
/// [note](super::PlayedNote::automation) may have its own as well. `arrange` merges the two.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Automation {
    /// A factor on the note's level. Amplitude goes with the square of it.
    pub level: Curve,
    /// Semitones added to the pitch.
    pub pitch: Curve,
    /// The pan, from -1 at the left to 1 at the right. It replaces the note's own.
    pub pan: Curve,
    /// The depth of vibrato in semitones, each way, added to any that the instrument has.
    pub vibrato: Curve,
    /// A note's move to the next note. `arrange` turns it into a curve of pitch or a run of notes.
    pub glissando: Option<Glissando>,
}

/// A move from a note's pitch to `target`, between two times from the start of the note.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Glissando {
    pub start: Fraction,
    pub end: Fraction,
    pub target: Pitch,
    /// The scale of the key, which a harp is tuned to.
    pub scale: PitchClasses,
}

/// A set of the twelve pitch classes. Collect one from numbers of semitones above any C.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PitchClasses(u16);

impl PitchClasses {
    /// Whether the set has the pitch class of this MIDI key.
    pub fn contains(self, key: u8) -> bool {
        self.0 >> (key % 12) & 1 != 0
    }
}

impl FromIterator<i64> for PitchClasses {
    fn from_iter<Semitones: IntoIterator<Item = i64>>(semitones: Semitones) -> Self {
        let bits = semitones.into_iter().map(|it| 1 << it.rem_euclid(12));
        Self(bits.fold(0, |set, bit| set | bit))
    }
}

impl Automation {
    pub fn is_empty(&self) -> bool {
        self.glissando.is_none() && self.curves().iter().all(|curve| curve.is_empty())
    }

    /// The curves, in the order of the format's lanes.
    pub fn curves(&self) -> [&Curve; 4] {
        [&self.level, &self.pitch, &self.pan, &self.vibrato]
    }
}

/// A piecewise-linear function of time in quarter notes.
///
/// It has the value of its first point before that, and of its last point after that. Two points at
/// one time make a step.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Curve(Vec<CurvePoint>);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CurvePoint {
    pub at: Fraction,
    pub value: f64,
}

/// Collects `(time, value)` pairs, which must be in time order.
impl FromIterator<(Fraction, f64)> for Curve {
    fn from_iter<Points: IntoIterator<Item = (Fraction, f64)>>(points: Points) -> Self {
        let mut curve = Self::default();
        for (at, value) in points {
            curve.line_to(at, value);
        }
        curve
    }
}

impl Curve {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn points(&self) -> &[CurvePoint] {
        &self.0
    }

    /// Adds a point. `at` must not be before the last one.
    pub fn line_to(&mut self, at: Fraction, value: f64) {
        debug_assert!(self.0.last().is_none_or(|last| last.at <= at));
        let point = CurvePoint { at, value };
        // Of several points at one time, only the first and the last matter.
        match &mut self.0[..] {
            [.., last] if *last == point => {}
            [.., before, last] if before.at == at => *last = point,
            _ => self.0.push(point),
        }
    }

    /// Holds the last value until `at`, and steps to `value` there. A step at the curve's very start
    /// replaces the value before it.
    pub fn step_to(&mut self, at: Fraction, value: f64) {
        self.0.pop_if(|last| last.at == at);
        if let Some(last) = self.0.last() {
            self.line_to(at, last.value);
        }
        self.line_to(at, value);
    }

    /// The value from `at` on, or `None` if the curve is empty.
    pub fn value_at(&self, at: Fraction) -> Option<f64> {
        self.interpolate(self.0.partition_point(|point| point.at <= at), at)
    }

    /// The value just before `at`, which differs from [`value_at`](Self::value_at) at a step.
    pub fn value_before(&self, at: Fraction) -> Option<f64> {
        self.interpolate(self.0.partition_point(|point| point.at < at), at)
    }

    /// The value at `at`, which lies between the point at index `next` and the one before it.
    fn interpolate(&self, next: usize, at: Fraction) -> Option<f64> {
        match (self.0[..next].last(), self.0.get(next)) {
            (Some(from), Some(to)) => {
                let progress =
                    (at.to_f64() - from.at.to_f64()) / (to.at.to_f64() - from.at.to_f64());
                Some(from.value + (to.value - from.value) * progress)
            }
            (from, to) => from.or(to).map(|point| point.value),
        }
    }

    /// The part of the curve that a note of this start and length sees, with times from its start.
    /// A step at the start counts, and one at the end does not.
    pub fn window(&self, start: Fraction, length: Fraction) -> Self {
        let end = start + length;
        let (Some(first), Some(last)) = (self.value_at(start), self.value_before(end)) else {
            return Self::default();
        };
        let later = &self.0[self.0.partition_point(|point| point.at <= start)..];
        let inside = later.iter().take_while(|point| point.at < end);
        let inside = inside.map(|point| (point.at - start, point.value));
        [(Fraction::ZERO, first)]
            .into_iter()
            .chain(inside)
            .chain([(length, last)])
            .collect()
    }

    /// Combines two curves at the points of both. If one is empty, the result is the other.
    pub fn combine(&self, other: &Self, operation: impl Fn(f64, f64) -> f64) -> Self {
        if self.is_empty() || other.is_empty() {
            return if self.is_empty() { other } else { self }.clone();
        }
        let mut times: Vec<_> = self
            .0
            .iter()
            .chain(&other.0)
            .map(|point| point.at)
            .collect();
        times.compact_sort();
        times.dedup();
        let both_sides = times.into_iter().flat_map(|at| {
            let values = [Self::value_before, Self::value_at]
                .map(|value| value(self, at).zip(value(other, at)));
            values.into_iter().flatten().map(move |values| (at, values))
        });
        both_sides
            .map(|(at, (one, other))| (at, operation(one, other)))
            .collect()
    }

    /// Applies `change` to every value.
    pub fn map_values(&mut self, change: impl Fn(f64) -> f64) {
        for point in &mut self.0 {
            point.value = change(point.value);
        }
    }

    /// The greatest value, or `None` if the curve is empty.
    pub fn max(&self) -> Option<f64> {
        self.0.iter().map(|point| point.value).reduce(f64::max)
    }

    /// The value that the curve is above for half of its time, taking each segment at its middle.
    pub fn median(&self) -> Option<f64> {
        let segment = |pair: &[CurvePoint]| {
            (
                (pair[0].value + pair[1].value) / 2.0,
                (pair[1].at - pair[0].at).to_f64(),
            )
        };
        let mut segments: Vec<_> = self.0.windows(2).map(segment).collect();
        segments.compact_sort_by(|one, other| one.0.total_cmp(&other.0));
        let mut time_left = segments.iter().map(|(_, time)| time).sum::<f64>() / 2.0;
        let middle = segments.into_iter().find(|(_, time)| {
            time_left -= time;
            time_left <= 0.0
        });
        middle
            .map(|(value, _)| value)
            .or(self.0.first().map(|point| point.value))
    }

    /// Whether the value never changes. That holds for an empty curve too.
    pub fn is_constant(&self) -> bool {
        (self.0.first()).is_none_or(|first| self.is_always(first.value))
    }

    /// Whether every point has `value`. That holds for an empty curve too.
    pub fn is_always(&self, value: f64) -> bool {
        self.0
            .iter()
            .all(|point| (point.value - value).abs() < 1e-9)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn curve(points: &[(i64, f64)]) -> Curve {
        points
            .iter()
            .map(|&(at, value)| (at.into(), value))
            .collect()
    }

    #[test]
    fn a_curve_is_linear_between_its_points_and_flat_outside() {
        let rise = curve(&[(2, 1.0), (6, 3.0)]);
        let values = [0, 2, 3, 6, 9].map(|at| rise.value_at(at.into()).unwrap());
        assert_eq!(values, [1.0, 1.0, 1.5, 3.0, 3.0]);
        assert_eq!(Curve::default().value_at(Fraction::ZERO), None);
    }

    #[test]
    fn a_step_keeps_its_first_and_last_value() {
        let step = curve(&[(1, 1.0), (1, 9.0), (1, 2.0)]);
        assert_eq!(step.points().len(), 2);
        assert_eq!(step.value_before(Fraction::ONE), Some(1.0));
        assert_eq!(step.value_at(Fraction::ONE), Some(2.0));
    }

    #[test]
    fn step_to_holds_the_value_before_and_replaces_one_at_its_time() {
        let mut steps = Curve::default();
        for (at, value) in [(0, 5.0), (0, 1.0), (2, 7.0), (2, 3.0)] {
            steps.step_to(at.into(), value);
        }
        assert_eq!(steps, curve(&[(0, 1.0), (2, 1.0), (2, 3.0)]));
    }

    #[test]
    fn a_window_sees_a_step_at_its_start_and_none_at_its_end() {
        let steps = curve(&[(1, 0.0), (1, 2.0), (2, 4.0), (3, 4.0), (3, 9.0)]);
        let window = steps.window(1.into(), 2.into());
        assert_eq!(window, curve(&[(0, 2.0), (1, 4.0), (2, 4.0)]));
    }

    #[test]
    fn combining_keeps_the_corners_and_steps_of_both() {
        let rise = curve(&[(0, 0.0), (4, 4.0)]);
        let step = curve(&[(1, 0.0), (1, 10.0)]);
        let sum = rise.combine(&step, |one, other| one + other);
        assert_eq!(sum, curve(&[(0, 0.0), (1, 1.0), (1, 11.0), (4, 14.0)]));
        assert_eq!(Curve::default().combine(&rise, f64::min), rise);
    }

    #[test]
    fn the_median_weighs_values_by_their_time() {
        let blip = curve(&[(0, 9.0), (1, 9.0), (1, 2.0), (8, 2.0)]);
        assert_eq!((blip.median(), blip.max()), (Some(2.0), Some(9.0)));
    }
}
