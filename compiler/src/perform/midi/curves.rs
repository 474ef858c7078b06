//! Turns the changes of a channel's controls into curves.
//!
//! MIDI can only step, so a sequencer draws a line as many small steps. Those are joined into the
//! line again, which `encode` can then store as one ramp. Any other change stays a step, and so
//! does one between two notes, if the first of them has had no change: a file may tune each note, or
//! set its volume, just before it.

use std::collections::BTreeSet;

use super::channel::Controls;
use super::clock::Grid;
use crate::perform::curve::{Automation, Curve};
use crate::perform::performance::{PlayedNote, Quarters};
use crate::sort::CollectByInsertion;

/// The longest time between two steps of one line, in seconds.
const MAX_STEP_SECONDS: f64 = 0.065;
/// The largest step of a line, for the level, the pitch, the pan and the vibrato.
const MAX_STEP_SIZES: Controls = [0.15, 0.75, 0.3, 0.2];
/// The values that need no curve.
const NEUTRAL: Controls = [1.0, 0.0, 0.0, 0.0];

/// The steps for the times of changes, in each step of the notes' grid. It is odd, so that a change
/// never rounds into the next step of that grid.
const FINE_STEPS: i64 = 15;

/// The controls of a channel from one time on.
struct Change {
    at: Quarters,
    seconds: f64,
    controls: Controls,
}

/// The curves of a voice. `notes` must be in order of start.
pub(super) fn automation(
    changes: &[(u64, Controls)],
    notes: &[PlayedNote],
    grid: &Grid,
) -> Automation {
    let edges = notes
        .iter()
        .flat_map(|note| [note.start, note.start + note.length]);
    let edges: BTreeSet<_> = edges
        .map(|at| grid.nearest_step(at.to_f64()))
        .collect_by_insertion();
    // A change at the start or the end of a note moves with it. Any other keeps its own time, since
    // the notes' grid is coarse enough to put a quick bend several cents off.
    let fine = Grid {
        steps_per_quarter: grid.steps_per_quarter * FINE_STEPS,
        ..*grid
    };
    let timed = changes.iter().map(|&(tick, controls)| {
        let grid = if edges.contains(&grid.step(tick)) {
            grid
        } else {
            &fine
        };
        let step = grid.step(tick);
        Change {
            at: grid.quarters(step),
            seconds: grid.seconds(step),
            controls,
        }
    });
    let changes: Vec<_> = timed.collect();
    let [level, pitch, pan, vibrato] = std::array::from_fn(|lane| curve(&changes, lane, notes));
    Automation {
        glissando: None,
        level,
        pitch,
        pan,
        vibrato,
    }
}

fn curve(changes: &[Change], lane: usize, mut notes: &[PlayedNote]) -> Curve {
    let mut curve = Curve::default();
    if changes
        .iter()
        .all(|change| change.controls[lane] == NEUTRAL[lane])
    {
        return curve;
    }
    let (mut last_seconds, mut last_value) = (f64::MIN, changes[0].controls[lane]);
    let mut last_note_end = Quarters::ZERO;
    curve.line_to(Quarters::ZERO, last_value);
    for &Change {
        at,
        seconds,
        controls,
    } in changes
    {
        let value = controls[lane];
        if value == last_value {
            continue;
        }
        // The notes that have started since the last change.
        let started;
        (started, notes) = notes.split_at(notes.iter().take_while(|note| note.start < at).count());
        let ends = started.iter().map(|note| note.start + note.length);
        last_note_end = ends.fold(last_note_end, Ord::max);
        let follows_steady_note = !started.is_empty() && last_note_end <= at;
        if follows_steady_note
            || seconds - last_seconds > MAX_STEP_SECONDS
            || (value - last_value).abs() > MAX_STEP_SIZES[lane]
        {
            curve.line_to(at, last_value);
        }
        curve.line_to(at, value);
        last_seconds = seconds;
        last_value = value;
    }
    curve
}
