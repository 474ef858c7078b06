//! Finds tempos that the format can hold, and that stay in time with the file's.
//!
//! MIDI gives a tempo in microseconds, and a blob as a ratio of small numbers. The difference is a
//! few parts in a million, which adds up over a long piece. So this is error diffusion: when the
//! drift would pass its limit, one beat is played at a tempo that cancels it.

use fife_abc::{Diagnostic, Span};

use super::clock::Grid;
use crate::perform::limits::{ExpansionLimit, LimitCounter};
use crate::perform::performance::{Quarters, TempoChange};

/// The furthest that the performance may run ahead of the file, or behind it.
const MAX_DRIFT_SECONDS: f64 = 0.000_45;

/// The tempo changes for a performance of this length. Fails if they and their corrections pass `limit`.
pub(super) fn storable(
    grid: &Grid,
    length: Quarters,
    limit: ExpansionLimit,
) -> Result<Vec<TempoChange>, Diagnostic> {
    let mut counter = limit.counter("changes of tempo", Span::default());
    counter.add(grid.clock.tempos.len())?;
    let last_step = grid.nearest_step(length.to_f64());
    let starts = grid
        .clock
        .tempos
        .iter()
        .map(|&(at, _)| grid.nearest_step(at));
    let ends = starts
        .skip(1)
        .chain([last_step])
        .map(|end| end.min(last_step));
    let mut map = TempoMap {
        grid,
        changes: Vec::new(),
        step: 0,
        seconds: 0.0,
        counter,
    };
    for (&(_, bpm), end) in grid.clock.tempos.iter().zip(ends) {
        if map.step < end {
            map.follow(TempoChange::nearest_storable(bpm), end)?;
        }
    }
    Ok(map.changes)
}

/// The changes so far, and the step and the time that they have reached.
struct TempoMap<'g> {
    grid: &'g Grid<'g>,
    changes: Vec<TempoChange>,
    step: i64,
    seconds: f64,
    counter: LimitCounter,
}

impl TempoMap<'_> {
    /// Plays up to the step `end` at `bpm`, with such corrections as that needs.
    fn follow(&mut self, bpm: Quarters, end: i64) -> Result<(), Diagnostic> {
        let beat = self.grid.steps_per_quarter;
        while self.step < end {
            let drift_at = |step: i64| {
                self.seconds + self.duration(step - self.step, bpm) - self.grid.seconds(step)
            };
            let (now, at_end) = (drift_at(self.step), drift_at(end));
            if at_end.abs() <= MAX_DRIFT_SECONDS {
                self.play(bpm, end);
                break;
            }
            self.counter.add(1)?;
            // The drift grows evenly, so this share of the way lies within the limit.
            let share = (MAX_DRIFT_SECONDS.copysign(at_end) - now) / (at_end - now);
            let beats = (share.clamp(0.0, 1.0) * (end - self.step) as f64) as i64 / beat;
            self.play(bpm, self.step + beats * beat);

            let corrected = end.min(self.step + beat);
            let minutes = (self.grid.seconds(corrected) - self.seconds).max(1e-9) / 60.0;
            let quarters = (corrected - self.step) as f64 / beat as f64;
            self.play(TempoChange::nearest_storable(quarters / minutes), corrected);
        }
        Ok(())
    }

    fn duration(&self, steps: i64, bpm: Quarters) -> f64 {
        steps as f64 / self.grid.steps_per_quarter as f64 * 60.0 / bpm.to_f64()
    }

    fn play(&mut self, bpm: Quarters, end: i64) {
        if end > self.step
            && self
                .changes
                .last()
                .is_none_or(|last| last.quarters_per_minute != bpm)
        {
            self.changes.push(TempoChange {
                at: self.grid.quarters(self.step),
                quarters_per_minute: bpm,
            });
        }
        self.seconds += self.duration(end - self.step, bpm);
        self.step = end;
    }
}
