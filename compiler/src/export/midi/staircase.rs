//! Turns a note's ramps into control changes. A controller can only step, so each straight line
//! becomes a staircase that is centred on it.

use std::f64::consts::FRAC_PI_2;
use std::ops::Range;

use super::clock::Clock;
use super::controls::{Control, ControlChange, Controls, FULL_BEND, MAX_DATA};
use crate::export::ListedPoint;
use crate::sort::CompactSort;

/// The height of one stair of a bend. The pitch is then within two cents of the line.
const BEND_STAIR_SEMITONES: f64 = 0.04;
/// Other ramps are sampled this often for each unit of their controller, so that it changes close
/// to the time at which the line is halfway to the next unit.
const SAMPLES_PER_UNIT: f64 = 8.0;
/// The most samples of ramps in one file. After them, each segment of a ramp is a single stair.
const MAX_RAMP_SAMPLES: usize = 16_000_000;

/// The lanes of a note's ramps. Each has its own control.
#[derive(Clone, Copy)]
enum Lane {
    Pan,
    Pitch,
    Volume,
    Vibrato,
}

impl Lane {
    fn control(self) -> Control {
        match self {
            Self::Pan => Control::Pan,
            Self::Pitch => Control::Bend,
            Self::Volume => Control::Expression,
            Self::Vibrato => Control::Modulation,
        }
    }

    fn value_in(self, point: &ListedPoint) -> f64 {
        match self {
            Self::Pan => point.pan,
            Self::Pitch => point.pitch,
            Self::Volume => point.volume,
            Self::Vibrato => point.vibrato.abs(),
        }
    }

    /// The control's setting for `value`, on a channel with the ranges of `controls`.
    fn setting(self, value: f64, controls: &Controls) -> i16 {
        let exact = match self {
            Self::Pitch => {
                let bend = FULL_BEND * value / f64::from(controls[Control::BendRange]);
                return bend.round().clamp(-FULL_BEND, FULL_BEND - 1.0) as i16;
            }
            Self::Pan => pan_controller(value),
            Self::Volume => MAX_DATA * value,
            Self::Vibrato => MAX_DATA * value * 128.0 / f64::from(controls[Control::VibratoRange]),
        };
        exact.round().clamp(0.0, MAX_DATA) as i16
    }

    /// How many times to sample a line from one value to another.
    fn samples(self, from: f64, to: f64, controls: &Controls) -> usize {
        let samples = match self {
            Self::Pitch => (to - from).abs() / BEND_STAIR_SEMITONES,
            _ => {
                let units = self.setting(to, controls) - self.setting(from, controls);
                SAMPLES_PER_UNIT * f64::from(units.abs())
            }
        };
        samples.ceil() as usize
    }
}

/// The value of controller 10 that gives the two sides the ratio that they have at `pan`.
///
/// In fife the far side has `1 - |pan|` of the near side's amplitude. In General MIDI the sides have
/// the cosine and the sine of an angle that grows evenly from 0 at value 1 to a right angle at 127.
fn pan_controller(pan: f64) -> f64 {
    let from_the_edge = 126.0 * libm::atan(1.0 - pan.abs()) / FRAC_PI_2;
    64.0 + (63.0 - from_the_edge).copysign(pan)
}

/// Makes the staircases of one file, and keeps their total size within a limit.
pub struct Staircases<'c> {
    clock: &'c Clock,
    samples: usize,
    coarse_notes: usize,
}

impl<'c> Staircases<'c> {
    pub fn new(clock: &'c Clock) -> Self {
        Self {
            clock,
            samples: 0,
            coarse_notes: 0,
        }
    }

    /// How many notes came after the limit, and so have only a stair for each segment.
    pub fn coarse_notes(&self) -> usize {
        self.coarse_notes
    }

    /// Returns the changes, in time order, for a note that starts at `seconds` and is held over
    /// `ticks`. `controls` comes with the note's ranges, and gets its first values.
    ///
    /// There is at least one point. Its pitch is a bend, and its volume a factor of at most 1.
    pub fn follow(
        &mut self,
        points: &[ListedPoint],
        seconds: f64,
        ticks: Range<u64>,
        controls: &mut Controls,
    ) -> Vec<ControlChange> {
        let mut changes: Vec<ControlChange> = Vec::new();
        for lane in [Lane::Pan, Lane::Pitch, Lane::Volume, Lane::Vibrato] {
            let control = lane.control();
            controls[control] = lane.setting(lane.value_in(&points[0]), controls);
            for (after, value) in self.stairs(lane, points, controls) {
                let at = self.clock.file_ticks_at(seconds + after);
                match changes.last_mut() {
                    _ if at <= ticks.start => controls[control] = value,
                    _ if at >= ticks.end => break,
                    Some(last) if last.control == control && last.at == at => last.value = value,
                    _ => changes.push(ControlChange { at, control, value }),
                }
            }
        }
        self.coarse_notes += usize::from(self.samples > MAX_RAMP_SAMPLES && points.len() > 1);
        changes.compact_sort_by_key(|change| change.at);
        changes
    }

    /// Each new setting of one lane's control, with its time in seconds from the start of the note.
    fn stairs(&mut self, lane: Lane, points: &[ListedPoint], start: &Controls) -> Vec<(f64, i16)> {
        let mut stairs = Vec::new();
        let mut current = start[lane.control()];
        for pair in points.windows(2) {
            let (from, to) = (lane.value_in(&pair[0]), lane.value_in(&pair[1]));
            let mut samples = lane.samples(from, to, start);
            self.samples = self.samples.saturating_add(samples);
            if self.samples > MAX_RAMP_SAMPLES {
                samples = samples.min(1);
            }
            for sample in 1..=samples {
                let progress = sample as f64 / samples as f64;
                let setting = lane.setting(from + (to - from) * progress, start);
                if setting != current {
                    current = setting;
                    let halfway = progress - 0.5 / samples as f64;
                    let after = pair[0].after + (pair[1].after - pair[0].after) * halfway;
                    stairs.push((after, setting));
                }
            }
        }
        stairs
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pan_keeps_the_ratio_of_the_sides() {
        // Half the amplitude on the far side is an angle of 26.6 degrees from the near one.
        let values = [-1.0, -0.5, 0.0, 0.5, 1.0].map(|pan| pan_controller(pan).round());
        assert_eq!(values, [1.0, 38.0, 64.0, 90.0, 127.0]);
    }
}
