//! Sets a track's gain from its densest moment, so that a solo is not faint nor a tutti crushed.
//!
//! The loudest note is taken to be at 127 on a 0 dB instrument. Dynamics and a `level` below 0 dB
//! thus still make a whole tune quieter: only the thickness of the texture is evened out.

use super::Arrangement;
use crate::instrument::{Instrument, Parameter};
use crate::timeline::Timeline;

/// The amplitude of one voice alone, and the most that the voices' powers may add up to.
const SOLO: f64 = 0.6;
/// The peak to allow. The knee begins at 0.75 and runs out at 1.25.
const CEILING: f64 = 1.05;
/// Many voices seldom line up: their peak stays under this many times the root of their power.
const CREST: f64 = 2.5;

pub(super) fn gain(arrangement: &Arrangement) -> f64 {
    let performance = &arrangement.performance;
    let mut timeline = Timeline::default();
    for tempo in &performance.tempos {
        timeline.set_tempo(tempo.at.to_f64(), tempo.quarters_per_minute.to_f64());
    }
    let (mut changes, mut loudest, mut strongest) = (Vec::new(), 0.0f64, 0.0f64);
    for (index, voice) in performance.voices.iter().enumerate() {
        let mut known: Option<(&Instrument, Outline)> = None;
        for note in &voice.notes {
            let Some(instrument) = arrangement.instrument(index, note) else {
                continue;
            };
            let same = known.filter(|(last, _)| std::ptr::eq(*last, instrument));
            let outline = same.map_or_else(|| Outline::of(instrument), |(_, outline)| outline);
            known = Some((instrument, outline));
            let level =
                (f64::from(note.loudness.dynamic) + f64::from(note.loudness.accent)) / 127.0;
            loudest = loudest.max(level * level);
            strongest = strongest.max(outline.amplitude);
            let start = note.start.to_f64();
            let [start, end] =
                [start, start + note.length.to_f64()].map(|time| timeline.seconds(time));
            outline.trace(start, end, level * level, &mut changes);
        }
    }
    changes.sort_by(|a, b| a.time.total_cmp(&b.time).then(a.peak.total_cmp(&b.peak)));
    let (mut peak, mut power, mut strain) = (0.0, 0.0, 0.0f64);
    for change in changes {
        peak += change.peak;
        power += change.power;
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
struct Change {
    time: f64,
    peak: f64,
    power: f64,
}

/// An instrument's envelope as three flat steps: the strike, the sustain and the tail.
#[derive(Clone, Copy)]
struct Outline {
    amplitude: f64,
    crest: f64,
    strike_seconds: f64,
    sustain: f64,
    tail_seconds: f64,
}

impl Outline {
    fn of(instrument: &Instrument) -> Self {
        let seconds = |parameter| instrument.get(parameter) / 1000.0;
        Self {
            amplitude: instrument.amplitude(),
            crest: instrument.crest(),
            strike_seconds: seconds(Parameter::Attack) + seconds(Parameter::Decay) / 2.0 + 0.001,
            sustain: instrument.get(Parameter::Sustain),
            // A tail that is over by the time the next note peaks adds nothing to it.
            tail_seconds: (seconds(Parameter::Release) - 0.01).max(0.0),
        }
    }

    fn trace(&self, start: f64, end: f64, level: f64, changes: &mut Vec<Change>) {
        let settled = end.min(start + self.strike_seconds);
        let last = if settled < end { self.sustain } else { 1.0 };
        let mut before = 0.0;
        for (time, share) in [
            (start, 1.0),
            (settled, last),
            (end, last / 2.0),
            (end + self.tail_seconds, 0.0),
        ] {
            let now = share * level * self.amplitude;
            if now != before {
                changes.push(Change {
                    time,
                    peak: (now - before) * self.crest,
                    power: now * now - before * before,
                });
            }
            before = now;
        }
    }
}
