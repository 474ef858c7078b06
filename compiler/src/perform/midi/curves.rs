//! Turns the changes of a channel's controls into curves.
//!
//! MIDI can only step, so a sequencer draws a line as many small steps. Those are joined into the
//! line again, which `encode` can then store as one ramp. Any other change stays a step.

use super::channel::Controls;
use super::clock::Grid;
use crate::perform::curve::{Automation, Curve};
use crate::perform::performance::Quarters;

/// The longest time between two steps of one line, in seconds.
const MAX_STEP_SECONDS: f64 = 0.065;
/// The largest step of a line, for the level, the pitch, the pan and the vibrato.
const MAX_STEP_SIZES: Controls = [0.15, 0.75, 0.3, 0.2];
/// The values that need no curve.
const NEUTRAL: Controls = [1.0, 0.0, 0.0, 0.0];

pub(super) fn automation(changes: &[(u64, Controls)], grid: &Grid) -> Automation {
    let [level, pitch, pan, vibrato] = std::array::from_fn(|lane| curve(changes, lane, grid));
    Automation {
        glissando: None,
        level,
        pitch,
        pan,
        vibrato,
    }
}

fn curve(changes: &[(u64, Controls)], lane: usize, grid: &Grid) -> Curve {
    let mut curve = Curve::default();
    if changes
        .iter()
        .all(|(_, controls)| controls[lane] == NEUTRAL[lane])
    {
        return curve;
    }
    let (mut last_seconds, mut last_value) = (f64::MIN, changes[0].1[lane]);
    curve.line_to(Quarters::ZERO, last_value);
    for &(tick, controls) in changes {
        let value = controls[lane];
        if value == last_value {
            continue;
        }
        let step = grid.step(tick);
        let (at, seconds) = (grid.quarters(step), grid.seconds(step));
        if seconds - last_seconds > MAX_STEP_SECONDS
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
