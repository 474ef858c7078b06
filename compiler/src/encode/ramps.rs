//! Turns a note's curves into the fewest straight rows that stay close to them.
//!
//! The curves are sampled at all their points, in the format's units. The *swinging door* algorithm
//! then drops samples in one pass: a row is lengthened for as long as a line from its start to the
//! next sample passes within the tolerance of every sample between.

use fife_player::format::ramps::{
    Lane, MAX_RAMP_TIME, META_RAMPS, NEUTRAL_LANES, RAMP_STEPS_PER_SEMITONE, RAMP_TIME_MS,
};

use super::wire::WritePostcard;
use crate::perform::{Curve, MAX_LEVEL, PlayedNote};
use crate::sort::CompactSort;
use crate::tempo_curve::TempoCurve;

/// The time that a step is spread over, so that it does not click: 6 ms.
const STEP_TIME: u32 = 3;
/// How far a row may stray in level: 0.35 dB of amplitude. Rounding adds the rest of 0.5 dB.
const LEVEL_TOLERANCE: f64 = 0.02;
/// The same with the half step by which the player rounds, which counts at low levels: 0.4 dB.
const MAX_LEVEL_ERROR: f64 = 0.023;
/// How far a row may stray in pitch: 3.8 cents. The rounding of the note's pitch adds up to 0.2, and
/// the player's rounding to whole steps 0.8.
const PITCH_TOLERANCE: f64 = 0.038 * RAMP_STEPS_PER_SEMITONE as f64;
/// How far a row may stray in pan, in sixteenths, and in the depth of vibrato, in its steps.
const PAN_TOLERANCE: f64 = 0.75;
const VIBRATO_TOLERANCE: f64 = 2.5;

/// The values of the four lanes at one time, both in the format's units.
#[derive(Clone, Copy)]
struct Sample {
    time: u32,
    values: [f64; 4],
}

/// The meta operation for the ramps of `note`, or `None` if nothing moves by more than the tolerance.
pub(super) fn encode(note: &PlayedNote, tempos: &TempoCurve) -> Option<Vec<u8>> {
    let automation = note.automation.as_deref()?;
    let level = f64::from(note.loudness.dynamic) + f64::from(note.loudness.accent);
    let max_factor = (f64::from(MAX_LEVEL) / level.max(1.0)).max(1.0);
    let semitones = |value: f64| value.clamp(-127.0, 127.0) * f64::from(RAMP_STEPS_PER_SEMITONE);
    let lane = |curve, unit: &dyn Fn(f64) -> f64| timed_points(curve, note, tempos, unit);
    let mut lanes = [
        lane(&automation.level, &|factor| {
            256.0 * factor.clamp(0.0, max_factor)
        }),
        lane(&automation.pitch, &semitones),
        lane(&automation.pan, &|pan| {
            16.0 * pan - f64::from(note.pan.sixteenths())
        }),
        lane(&automation.vibrato, &semitones),
    ];
    let mut mask = 0;
    for (index, points) in lanes.iter_mut().enumerate() {
        let neutral = f64::from(NEUTRAL_LANES[index]);
        if points
            .iter()
            .any(|&(_, value)| (value - neutral).abs() > tolerance(index, value))
        {
            mask |= 1 << index;
        } else {
            *points = vec![(0, neutral)];
        }
    }
    (mask != 0).then(|| write_rows(mask, &thin(&sample(&lanes))))
}

/// How far a row may stray from `value` in the lane of this index.
fn tolerance(lane: usize, value: f64) -> f64 {
    const LEVEL: usize = Lane::Level as usize;
    const PITCH: usize = Lane::Pitch as usize;
    const PAN: usize = Lane::Pan as usize;
    match lane {
        LEVEL => (value * LEVEL_TOLERANCE)
            .min(value * MAX_LEVEL_ERROR - 0.5)
            .max(0.5),
        PITCH => PITCH_TOLERANCE,
        PAN => PAN_TOLERANCE,
        _ => VIBRATO_TOLERANCE,
    }
}

/// The points of `curve` in the format's units, with strictly rising times.
fn timed_points(
    curve: &Curve,
    note: &PlayedNote,
    tempos: &TempoCurve,
    unit: &dyn Fn(f64) -> f64,
) -> Vec<(u32, f64)> {
    let start = note.start.to_f64();
    let start_seconds = tempos.seconds(start);
    let mut points: Vec<(u32, f64)> = Vec::with_capacity(curve.points().len());
    let mut previous_time = None;
    for point in curve.points() {
        let seconds = tempos.seconds(start + point.at.to_f64()) - start_seconds;
        let time = (seconds * 1000.0 / f64::from(RAMP_TIME_MS)).round() as u32;
        let value = unit(point.value);
        let is_step = previous_time.replace(time) == Some(time);
        match points.last_mut() {
            // The point falls inside a step that is being spread, or at the very start.
            Some(last) if last.0 > time || time == 0 || last.0 == time && !is_step => {
                last.1 = value
            }
            Some(_) if is_step => points.push((time + STEP_TIME, value)),
            _ => points.push((time, value)),
        }
    }
    points
}

/// The value of every lane at time 0 and at each point of any lane.
fn sample(lanes: &[Vec<(u32, f64)>; 4]) -> Vec<Sample> {
    let mut times: Vec<_> = lanes
        .iter()
        .flatten()
        .map(|&(time, _)| time)
        .chain([0])
        .collect();
    times.compact_sort();
    times.dedup();
    let value_at = |points: &[(u32, f64)], time: u32| {
        let next = points.partition_point(|&(at, _)| at <= time);
        match (points[..next].last(), points.get(next)) {
            (Some(from), Some(to)) => {
                from.1 + (to.1 - from.1) * f64::from(time - from.0) / f64::from(to.0 - from.0)
            }
            (from, to) => from.or(to).map_or(0.0, |point| point.1),
        }
    };
    let sample = |time| Sample {
        time,
        values: lanes.each_ref().map(|points| value_at(points, time)),
    };
    times.into_iter().map(sample).collect()
}

/// Keeps the first sample, and those at which a row must end.
fn thin(samples: &[Sample]) -> Vec<Sample> {
    const OPEN: [(f64, f64); 4] = [(f64::MIN, f64::MAX); 4];
    // A row ends on whole steps. Testing that line puts the rounding inside the tolerance.
    let rounded = |sample: Sample| Sample {
        values: sample.values.map(f64::round),
        ..sample
    };
    let mut start = rounded(samples[0]);
    let mut kept = vec![start];
    // For each lane, the slopes from `start` that pass close to every sample since.
    let mut doors = OPEN;
    for pair in samples.windows(2) {
        let (previous, next) = (pair[0], pair[1]);
        let slope = |start: Sample, lane: usize, value: f64| {
            (value - start.values[lane]) / f64::from(next.time - start.time)
        };
        let is_close = |lane: usize| {
            (doors[lane].0..=doors[lane].1).contains(&slope(start, lane, next.values[lane].round()))
        };
        if !(0..4).all(is_close) {
            start = rounded(previous);
            kept.push(start);
            doors = OPEN;
        }
        for (lane, (low, high)) in doors.iter_mut().enumerate() {
            let tolerance = tolerance(lane, next.values[lane]);
            *low = low.max(slope(start, lane, next.values[lane] - tolerance));
            *high = high.min(slope(start, lane, next.values[lane] + tolerance));
        }
    }
    // A note keeps its last values, so a final row that changes nothing is left out.
    let last = rounded(samples[samples.len() - 1]);
    if last.values != start.values {
        kept.push(last);
    }
    kept
}

fn write_rows(mask: u8, samples: &[Sample]) -> Vec<u8> {
    let mut meta = vec![META_RAMPS | mask];
    let (mut time, mut values) = (0, NEUTRAL_LANES.map(i32::from));
    for sample in samples {
        let targets = sample.values.map(|value| value.round() as i32);
        if sample.time == 0 && targets == values {
            continue;
        }
        // A long line takes several rows.
        for rows_left in (1..=(sample.time - time).div_ceil(MAX_RAMP_TIME).max(1)).rev() {
            let length = (sample.time - time).div_ceil(rows_left);
            time += length;
            meta.write_varint(length);
            for lane in (0..4).filter(|lane| mask >> lane & 1 != 0) {
                let change = (targets[lane] - values[lane]) / rows_left as i32;
                values[lane] += change;
                // postcard writes a signed integer as a zigzag varint.
                meta.write_value(&change);
            }
        }
    }
    meta
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pitch_samples(points: impl IntoIterator<Item = (u32, f64)>) -> Vec<Sample> {
        let sample = |(time, pitch)| Sample {
            time,
            values: [256.0, pitch, 0.0, 0.0],
        };
        points.into_iter().map(sample).collect()
    }

    fn times(samples: &[Sample]) -> Vec<u32> {
        samples.iter().map(|sample| sample.time).collect()
    }

    #[test]
    fn a_straight_line_is_one_row_and_a_flat_end_is_none() {
        let rise_and_hold = (0..200).map(|time| (time, 10.0 * f64::from(time.min(100))));
        assert_eq!(times(&thin(&pitch_samples(rise_and_hold))), [0, 100]);
    }

    #[test]
    fn a_dense_curve_is_thinned_to_within_the_tolerance() {
        let wave = (0..1000).map(|time| (time, 128.0 * libm::sin(f64::from(time) / 50.0)));
        let samples = pitch_samples(wave);
        let kept = thin(&samples);
        assert!(kept.len() < 50, "{}", kept.len());
        for row in kept.windows(2) {
            let (from, to) = (row[0], row[1]);
            for sample in &samples[from.time as usize..to.time as usize] {
                let progress = f64::from(sample.time - from.time) / f64::from(to.time - from.time);
                let line = from.values[1] + (to.values[1] - from.values[1]) * progress;
                assert!((line - sample.values[1]).abs() <= PITCH_TOLERANCE + 1e-9);
            }
        }
    }

    #[test]
    fn a_long_line_takes_several_rows_that_add_up_to_it() {
        let meta = write_rows(0b10, &pitch_samples([(0, 0.0), (2 * MAX_RAMP_TIME, -3.0)]));
        // Twice the varint 2,000, with the zigzag varints -1 and -2.
        assert_eq!(meta, [META_RAMPS | 0b10, 0xD0, 0x0F, 1, 0xD0, 0x0F, 3]);
    }
}
