//! Turns musical time into seconds.

/// Stretches at one tempo each, in time order. Positions are in any one unit, such as quarters.
#[derive(Default)]
pub(crate) struct TempoCurve(Vec<Stretch>);

struct Stretch {
    start: f64,
    start_seconds: f64,
    per_second: f64,
}

impl TempoCurve {
    /// From `start` on, `per_minute` units pass in a minute.
    pub fn set_tempo(&mut self, start: f64, per_minute: f64) {
        let start_seconds = self.seconds(start);
        self.0.push(Stretch {
            start,
            start_seconds,
            per_second: per_minute / 60.0,
        });
    }

    pub fn seconds(&self, position: f64) -> f64 {
        let passed = &self.0[..self.0.partition_point(|stretch| stretch.start <= position)];
        passed.last().map_or(0.0, |last| {
            last.start_seconds + (position - last.start) / last.per_second
        })
    }
}
