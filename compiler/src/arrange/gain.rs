//! Sets a track's gain from its densest moment, so that a solo is not faint nor a tutti crushed.
//!
//! The loudest note is taken to be at 127 on a 0 dB instrument. Dynamics and a `level` below 0 dB
//! thus still make a whole tune quieter: only the thickness of the texture is evened out.

use super::Arrangement;
use crate::instrument::{Instrument, Parameter};
use crate::perform::PlayedNote;
use crate::tempo_curve::TempoCurve;

/// The amplitude of one voice alone, and the most that the voices' powers may add up to.
const SOLO: f64 = 0.6;
/// The peak to allow. The knee begins at 0.75 and runs out at 1.25.
const CEILING: f64 = 1.05;
/// Many voices seldom line up: their peak stays under this many times the root of their power.
const CREST: f64 = 2.5;

pub(super) fn gain(arrangement: &Arrangement) -> f64 {
    let performance = &arrangement.performance;
    let mut timeline = TempoCurve::default();
    for tempo in &performance.tempos {
        timeline.set_tempo(tempo.at.to_f64(), tempo.quarters_per_minute.to_f64());
    }
    // Each of a note's four steps has a list, so that the sort finds long runs in order.
    let notes = performance
        .voices
        .iter()
        .map(|voice| voice.notes.len())
        .sum();
    let mut steps = [(); 4].map(|()| Vec::with_capacity(notes));
    let (mut loudest, mut strongest) = (0.0f64, 0.0f64);
    for voice in &performance.voices {
        let mut known: Option<(&Instrument, Outline)> = None;
        let mut last_start = None;
        let is_alike = |one: &PlayedNote, next: &PlayedNote| {
            let instrument = |note| arrangement.instrument(note).map(std::ptr::from_ref);
            (one.start, one.length, one.loudness) == (next.start, next.length, next.loudness)
                && instrument(one) == instrument(next)
        };
        for chord in voice.notes.chunk_by(is_alike) {
            let note = &chord[0];
            let Some(instrument) = arrangement.instrument(note) else {
                continue;
            };
            let same = known.filter(|(last, _)| std::ptr::eq(*last, instrument));
            let outline = same.map_or_else(|| Outline::of(instrument), |(_, outline)| outline);
            known = Some((instrument, outline));
            if outline.is_arpeggio && last_start.replace(note.start) == Some(note.start) {
                continue;
            }
            let level =
                (f64::from(note.loudness.dynamic) + f64::from(note.loudness.accent)) / 127.0;
            loudest = loudest.max(level * level);
            strongest = strongest.max(outline.amplitude);
            let start = note.start.to_f64();
            let times = [start, start + note.length.to_f64()].map(|time| timeline.seconds(time));
            let count = if outline.is_arpeggio { 1 } else { chord.len() };
            outline.trace(times, level * level, count as f64, &mut steps);
        }
    }
    let mut changes = steps.concat();
    changes.sort_by_key(|change| change.order);
    let (mut peak, mut power, mut strain) = (0.0, 0.0, 0.0f64);
    for change in changes {
        peak += f64::from(change.peak);
        power += f64::from(change.power);
        if change.peak < 0.0 {
            continue;
        }
        let root = f64::max(power, 0.0).sqrt();
        strain = strain
            .max(root / SOLO)
            .max(f64::min(peak, CREST * root) / CEILING);
    }
    if strain > 0.0 {
        (loudest * strongest.min(1.0) / strain).min(SOLO)
    } else {
        SOLO
    }
}

/// A step in the sum of the sounding notes.
#[derive(Clone, Copy)]
struct Change {
    /// Microseconds times two, and one more for a rise, which so comes after the falls of its moment.
    order: i64,
    peak: f32,
    power: f32,
}

/// An instrument's envelope as three flat steps: the strike, the sustain and the tail.
#[derive(Clone, Copy)]
struct Outline {
    amplitude: f64,
    crest: f64,
    strike_seconds: f64,
    sustain: f64,
    tail_seconds: f64,
    /// Zero if the note sets the length.
    fixed_seconds: f64,
    is_arpeggio: bool,
}

impl Outline {
    fn of(instrument: &Instrument) -> Self {
        let seconds = |parameter| instrument.get(parameter) / 1000.0;
        // An exponential fall is 12 dB down in a fifth of its time.
        let pace = if instrument.get(Parameter::Curve) == 0.0 {
            1.0
        } else {
            0.25
        };
        let rise =
            seconds(Parameter::Delay) + seconds(Parameter::Attack) + seconds(Parameter::Hold);
        Self {
            fixed_seconds: seconds(Parameter::Length),
            is_arpeggio: instrument.get(Parameter::Arpeggio) != 0.0,
            amplitude: instrument.amplitude(),
            crest: instrument.crest(),
            strike_seconds: rise + pace * seconds(Parameter::Decay) / 2.0 + 0.001,
            // An exponential decay has a long way still to go.
            sustain: instrument.get(Parameter::Sustain).max((1.0 - pace) / 3.0),
            // A tail that is over by the time the next note peaks adds nothing to it.
            tail_seconds: (pace * seconds(Parameter::Release) - 0.01).max(0.0),
        }
    }

    fn trace(&self, [start, end]: [f64; 2], level: f64, count: f64, steps: &mut [Vec<Change>; 4]) {
        let end = if self.fixed_seconds > 0.0 {
            start + self.fixed_seconds
        } else {
            end
        };
        let settled = end.min(start + self.strike_seconds);
        let last = if settled < end { self.sustain } else { 1.0 };
        let mut before = 0.0;
        let halfway = if self.tail_seconds > 0.0 {
            last / 2.0
        } else {
            0.0
        };
        let shares = [
            (start, 1.0),
            (settled, last),
            (end, halfway),
            (end + self.tail_seconds, 0.0),
        ];
        for ((time, share), changes) in shares.into_iter().zip(steps) {
            let now = share * level * self.amplitude;
            if now != before {
                changes.push(Change {
                    order: (time * 1e6 + 0.5) as i64 * 2 + i64::from(now > before),
                    peak: (count * (now - before) * self.crest) as f32,
                    power: (count * (now * now - before * before)) as f32,
                });
            }
            before = now;
        }
    }
}
