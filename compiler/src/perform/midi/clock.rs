//! Converts a file's ticks to seconds, and rounds them to the grid that the blob will use.

use super::recorder::RecordedNote;
use crate::perform::performance::Quarters;
use crate::read::midi::{Division, Message, Sequence};
use crate::tempo_curve::TempoCurve;

const SET_TEMPO: u8 = 0x51;
/// The tempo until a file sets one. A file in SMPTE time is counted at this tempo throughout.
const DEFAULT_BPM: f64 = 120.0;

/// The furthest that rounding moves a time, in seconds. The tempos may drift by `MAX_DRIFT_SECONDS`
/// besides, and the sum is under 2 ms.
const MAX_ROUNDING_SECONDS: f64 = 0.001_45;
/// The longest that a note may become when it is lengthened to one step of the grid.
const MAX_SHORTEST_NOTE_SECONDS: f64 = 0.008;
/// The grids that are tried, in steps to a quarter note. Each holds 32nd notes and their triplets.
const GRIDS: [i64; 12] = [
    96, 120, 144, 192, 240, 288, 384, 480, 720, 960, 3_840, 15_360,
];

/// The file's own, exact time.
pub(super) struct Clock {
    ticks_per_quarter: f64,
    /// Each tempo in quarter notes a minute, with the quarter note at which it starts.
    pub tempos: Vec<(f64, f64)>,
    curve: TempoCurve,
}

impl Clock {
    pub fn new(sequence: &Sequence) -> Self {
        let mut tempos = vec![(0.0, DEFAULT_BPM)];
        let ticks_per_quarter = match sequence.division {
            Division::TicksPerSecond(ticks) => ticks * 60.0 / DEFAULT_BPM,
            Division::TicksPerQuarter(ticks) => {
                for event in &sequence.events {
                    if let Message::Meta {
                        kind: SET_TEMPO,
                        data: &[high, middle, low, ..],
                    } = event.message
                        && let microseconds @ 1.. = u32::from_be_bytes([0, high, middle, low])
                    {
                        let at = event.tick as f64 / f64::from(ticks);
                        tempos.pop_if(|(last_at, _)| *last_at == at);
                        tempos.push((at, 60e6 / f64::from(microseconds)));
                    }
                }
                ticks.into()
            }
        };
        tempos.dedup_by_key(|(_, bpm)| *bpm);
        let mut curve = TempoCurve::default();
        for &(at, bpm) in &tempos {
            curve.set_tempo(at, bpm);
        }
        Self {
            ticks_per_quarter,
            tempos,
            curve,
        }
    }

    pub fn quarters(&self, tick: u64) -> f64 {
        tick as f64 / self.ticks_per_quarter
    }

    pub fn seconds(&self, quarters: f64) -> f64 {
        self.curve.seconds(quarters)
    }
}

/// The times that a performance may use.
///
/// Sequencers have up to thousands of ticks in a quarter note. On the coarsest grid that no
/// listener can tell from that, numbers are shorter and more notes are alike, so the blob is smaller.
#[derive(Clone, Copy)]
pub(super) struct Grid<'c> {
    pub clock: &'c Clock,
    pub steps_per_quarter: i64,
}

impl<'c> Grid<'c> {
    /// Chooses the coarsest grid that keeps every note in time.
    pub fn fit(clock: &'c Clock, sequence: &Sequence, notes: &[RecordedNote]) -> Self {
        let grid = |steps_per_quarter| Self {
            clock,
            steps_per_quarter,
        };
        let mut candidates = GRIDS.to_vec();
        // The file's own ticks move nothing, so they are worth half as many steps again.
        if let Division::TicksPerQuarter(ticks) = sequence.division {
            let times = notes.iter().flat_map(|note| [note.start, note.end]);
            let exact = i64::from(ticks) / times.fold(u64::from(ticks), gcd) as i64;
            let exact = exact * (GRIDS[0] as u64).div_ceil(exact as u64) as i64;
            candidates.insert(
                candidates.partition_point(|&steps| steps * 3 / 2 < exact),
                exact,
            );
        }
        let fitting = candidates
            .into_iter()
            .map(grid)
            .find(|grid| notes.iter().all(|note| grid.holds(note)));
        fitting.unwrap_or(grid(GRIDS[GRIDS.len() - 1]))
    }

    fn holds(&self, note: &RecordedNote) -> bool {
        let is_in_time = |tick| {
            let exact = self.clock.seconds(self.clock.quarters(tick));
            (self.seconds(self.step(tick)) - exact).abs() <= MAX_ROUNDING_SECONDS
        };
        let start = self.step(note.start);
        is_in_time(note.start)
            && is_in_time(note.end)
            && (start < self.step(note.end)
                || self.seconds(start + 1) - self.seconds(start) <= MAX_SHORTEST_NOTE_SECONDS)
    }

    /// The step that is nearest to a number of quarter notes.
    pub fn nearest_step(&self, quarters: f64) -> i64 {
        (quarters * self.steps_per_quarter as f64).round() as i64
    }

    /// The step that is nearest to a tick of the file.
    pub fn step(&self, tick: u64) -> i64 {
        self.nearest_step(self.clock.quarters(tick))
    }

    pub fn quarters(&self, steps: i64) -> Quarters {
        Quarters::new(steps, self.steps_per_quarter)
    }

    /// The played time of a tick of the file.
    pub fn time(&self, tick: u64) -> Quarters {
        self.quarters(self.step(tick))
    }

    /// The exact time of a step, by the file's tempos.
    pub fn seconds(&self, step: i64) -> f64 {
        self.clock
            .seconds(step as f64 / self.steps_per_quarter as f64)
    }
}

fn gcd(one: u64, other: u64) -> u64 {
    if other == 0 {
        one
    } else {
        gcd(other, one % other)
    }
}
