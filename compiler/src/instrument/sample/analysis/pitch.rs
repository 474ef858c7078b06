//! Finds a note's frequency by the YIN method: its period is the shortest delay at which the sound
//! differs little from itself.

use super::Signal;
use crate::sort::CompactSort;

/// A little under the lowest note of a piano.
const MIN_HERTZ: f64 = 26.0;
/// The frames that are tried, spread over the note's loud part.
const FRAMES: usize = 7;
/// A frame counts as loud if it has this share of the loudest one's power.
const LOUD_SHARE: f64 = 0.03;
/// A frame has no pitch if its least difference is above this. That of noise is near 1.
const MAX_DIFFERENCE: f64 = 0.3;
/// A shorter delay is preferred if its difference is within this much of the least.
const TOLERANCE: f64 = 0.05;

/// The median frequency of the frames that have one, if a third of them do.
pub(super) fn find(signal: &Signal) -> Option<f64> {
    let max_delay = ((signal.rate / MIN_HERTZ) as usize).min(signal.samples.len() / 2);
    let power = |frame: &[f64]| frame.iter().map(|sample| sample * sample).sum::<f64>();
    let frames: Vec<_> = (signal.samples.windows(2 * max_delay).step_by(max_delay / 2))
        .map(|frame| (frame, power(frame)))
        .collect();
    let loudest = frames.iter().map(|&(_, power)| power).fold(0.0, f64::max);
    let loud: Vec<_> = (frames.iter())
        .filter(|&&(_, power)| power >= LOUD_SHARE * loudest)
        .collect();
    let mut periods: Vec<_> = (0..FRAMES)
        .filter_map(|index| period(loud[(2 * index + 1) * loud.len() / (2 * FRAMES)].0))
        .collect();
    periods.compact_sort_by(f64::total_cmp);
    (3 * periods.len() >= FRAMES).then(|| signal.rate / periods[periods.len() / 2])
}

/// The period in samples, which is at most half of `frame`.
fn period(frame: &[f64]) -> Option<f64> {
    // A binomial low-pass filter widens the dips, which harmonics near the Nyquist frequency would
    // make narrower than a sample.
    let frame: Vec<_> = (frame.array_windows())
        .map(|&[first, second, middle, fourth, fifth]| {
            first + fifth + 4.0 * (second + fourth) + 6.0 * middle
        })
        .collect();
    let window = &frame[..frame.len() / 2];
    // Each delay's squared difference, over the mean of those up to it.
    let mut sum = 0.0;
    let differences: Vec<_> = (1..=window.len())
        .map(|delay| {
            let pairs = window.iter().zip(&frame[delay..]);
            let difference: f64 = pairs
                .map(|(now, later)| (now - later) * (now - later))
                .sum();
            sum += difference;
            difference * delay as f64 / sum
        })
        .collect();
    // The delay and the depth of each dip, from a parabola through its three lowest points.
    let dips: Vec<_> = (differences.array_windows().zip(2u32..))
        .filter(|&(&[before, at, after], _)| at < before && at <= after)
        .map(|(&[before, at, after], delay)| {
            let offset = (before - after) / (2.0 * (before - 2.0 * at + after));
            (
                f64::from(delay) + offset,
                at - (before - after) * offset / 4.0,
            )
        })
        .collect();
    let least = dips.iter().map(|&(_, depth)| depth).reduce(f64::min)?;
    let &(delay, _) = dips
        .iter()
        .find(|&&(_, depth)| depth <= least + TOLERANCE)?;
    (least <= MAX_DIFFERENCE).then_some(delay)
}
