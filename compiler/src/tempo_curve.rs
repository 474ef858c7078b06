//! Turns musical time into seconds.

/// A piecewise-linear map from musical position to seconds, with a segment for each tempo.
/// Positions may be in any one unit, such as quarter notes or ticks.
#[derive(Default)]
pub(crate) struct TempoCurve(Vec<TempoSegment>);

struct TempoSegment {
    start: f64,
    start_seconds: f64,
    per_second: f64,
}

impl TempoCurve {
    /// Sets the tempo from position `start` on, in units a minute. Calls must come in order of
    /// `start`.
    pub fn set_tempo(&mut self, start: f64, per_minute: f64) {
        let start_seconds = self.seconds(start);
        self.0.push(TempoSegment {
            start,
            start_seconds,
            per_second: per_minute / 60.0,
        });
    }

    /// The position at a time, which is the inverse of [`seconds`](Self::seconds).
    pub fn position(&self, seconds: f64) -> f64 {
        let started = &self.0[..self
            .0
            .partition_point(|segment| segment.start_seconds <= seconds)];
        started.last().map_or(0.0, |last| {
            last.start + (seconds - last.start_seconds) * last.per_second
        })
    }

    /// The time at `position`, or zero before the first tempo.
    pub fn seconds(&self, position: f64) -> f64 {
        let started = &self.0[..self.0.partition_point(|segment| segment.start <= position)];
        started.last().map_or(0.0, |last| {
            last.start_seconds + (position - last.start) / last.per_second
        })
    }
}
