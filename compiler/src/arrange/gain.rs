//! Chooses a track's gain from its densest moment, so that a solo is not faint and a full ensemble
//! does not clip.
//!
//! The peak is estimated without rendering. Each note's envelope is approximated by flat steps, the
//! steps of all notes are sorted by time, and one sweep over them keeps the running sums of peak
//! amplitude and of power.
//!
//! The result is normalised as if the loudest note had volume 127 on a 0 dB instrument. Dynamics
//! and a `level` below 0 dB therefore still make a whole tune quieter: the gain compensates only
//! for the number of notes that sound together.

use std::ops::Range;

use super::arrangement::Arrangement;
use crate::instrument::{Instrument, Parameter};
use crate::perform::PlayedNote;

/// The amplitude of a single note, as a fraction of full scale. It also limits the square root of
/// the summed power of all sounding notes.
const SOLO_AMPLITUDE: f64 = 0.6;
/// The highest estimated peak, as a fraction of full scale. It may pass 1, because the player's
/// soft clipper compresses everything from 0.75 to 1.25.
const MAX_PEAK: f64 = 1.05;
/// The crest factor assumed for many notes together. Their peaks seldom coincide, so the peak of
/// the mix is taken to be at most this many times the square root of their summed power.
const MIX_CREST_FACTOR: f64 = 2.5;

/// The value for [`Arrangement::track_gain`].
pub(super) fn track_gain(arrangement: &Arrangement) -> f64 {
    let performance = &arrangement.performance;
    let tempo_curve = performance.tempo_curve();
    // Each of a note's four steps goes in a list of its own. Each list is then nearly in time
    // order, which the stable sort exploits.
    let notes = performance
        .voices
        .iter()
        .map(|voice| voice.notes.len())
        .sum();
    let mut steps = [(); 4].map(|()| Vec::with_capacity(notes));
    let mut max_note_level = 0.0f64;
    let mut max_amplitude = 0.0f64;
    for voice in &performance.voices {
        let mut cached: Option<(&Instrument, EnvelopeEstimate)> = None;
        let mut last_start = None;
        let has_same_envelope = |one: &PlayedNote, next: &PlayedNote| {
            let instrument = |note| arrangement.instrument(note).map(std::ptr::from_ref);
            (one.start, one.length, one.loudness) == (next.start, next.length, next.loudness)
                && one.automation == next.automation
                && instrument(one) == instrument(next)
        };
        // The notes of a chord that differ only in pitch share one set of steps.
        for chord in voice.notes.chunk_by(has_same_envelope) {
            let note = &chord[0];
            let Some(instrument) = arrangement.instrument(note) else {
                continue;
            };
            let same = cached.filter(|(last, _)| std::ptr::eq(*last, instrument));
            let envelope = same.map_or_else(
                || EnvelopeEstimate::of(instrument),
                |(_, envelope)| envelope,
            );
            cached = Some((instrument, envelope));
            // An arpeggio plays a whole chord on one voice, so the chord counts once.
            if envelope.is_arpeggio && last_start.replace(note.start) == Some(note.start) {
                continue;
            }
            let level =
                (f64::from(note.loudness.dynamic) + f64::from(note.loudness.accent)) / 127.0;
            // A note that swells counts at its loudest.
            let swell = note
                .automation
                .as_ref()
                .and_then(|automation| automation.level.max());
            let level = swell.map_or(level, |factor| (level * factor).min(1.0));
            // The player's amplitude follows the square of the volume.
            max_note_level = max_note_level.max(level * level);
            max_amplitude = max_amplitude.max(envelope.amplitude);
            let start = note.start.to_f64();
            let times =
                tempo_curve.seconds(start)..tempo_curve.seconds(start + note.length.to_f64());
            let count = if envelope.is_arpeggio { 1 } else { chord.len() };
            envelope.push_steps(times, level * level, count as f64, &mut steps);
        }
    }
    let mut level_steps = steps.concat();
    level_steps.sort_by_key(|step| step.sort_key);
    let mut peak = 0.0;
    let mut power = 0.0;
    // The greatest ratio of the level to its limit, at a gain of 1.
    let mut overload = 0.0f64;
    for step in level_steps {
        peak += f64::from(step.peak);
        power += f64::from(step.power);
        if step.peak < 0.0 {
            continue;
        }
        let rms = f64::max(power, 0.0).sqrt();
        overload = overload
            .max(rms / SOLO_AMPLITUDE)
            .max(f64::min(peak, MIX_CREST_FACTOR * rms) / MAX_PEAK);
    }
    if overload > 0.0 {
        (max_note_level * max_amplitude.min(1.0) / overload).min(SOLO_AMPLITUDE)
    } else {
        SOLO_AMPLITUDE
    }
}

/// A change in the summed peak amplitude and summed power of the sounding notes.
#[derive(Clone, Copy)]
struct LevelStep {
    /// The sort key: twice the time in microseconds, plus 1 for a rise. Notes that end at a moment
    /// are thus removed before those that start at it are added.
    sort_key: i64,
    peak: f32,
    power: f32,
}

/// An instrument's envelope as three flat segments: the onset at full level, the sustain, and the
/// release tail at half the level that it starts from.
#[derive(Clone, Copy)]
struct EnvelopeEstimate {
    amplitude: f64,
    crest: f64,
    onset_seconds: f64,
    sustain: f64,
    tail_seconds: f64,
    /// The instrument's own `length`, or zero if the note sets the length.
    fixed_seconds: f64,
    is_arpeggio: bool,
}

impl EnvelopeEstimate {
    fn of(instrument: &Instrument) -> Self {
        let seconds = |parameter| instrument.get(parameter) / 1000.0;
        // An exponential segment falls 60 dB over its time, so it is 12 dB down after a fifth. It
        // counts for a quarter of its time.
        let time_factor = if instrument.get(Parameter::Curve) == 0.0 {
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
            // The first half of the decay counts as full level, and the onset lasts at least 1 ms.
            onset_seconds: rise + time_factor * seconds(Parameter::Decay) / 2.0 + 0.001,
            // An exponential decay is far from over when the onset ends, so count at least 1/4.
            sustain: instrument
                .get(Parameter::Sustain)
                .max((1.0 - time_factor) / 3.0),
            // The first 10 ms are left out: they are over before the next note reaches its peak.
            tail_seconds: (time_factor * seconds(Parameter::Release) - 0.01).max(0.0),
        }
    }

    /// Adds the steps of `count` equal notes that are held for `seconds`. `level` is the factor
    /// that their volume puts on the amplitude. Step `n` goes into `steps[n]`.
    fn push_steps(
        &self,
        seconds: Range<f64>,
        level: f64,
        count: f64,
        steps: &mut [Vec<LevelStep>; 4],
    ) {
        let Range { start, end } = seconds;
        let end = if self.fixed_seconds > 0.0 {
            start + self.fixed_seconds
        } else {
            end
        };
        let onset_end = end.min(start + self.onset_seconds);
        let last = if onset_end < end { self.sustain } else { 1.0 };
        let mut before = 0.0;
        let tail_level = if self.tail_seconds > 0.0 {
            last / 2.0
        } else {
            0.0
        };
        let segments = [
            (start, 1.0),
            (onset_end, last),
            (end, tail_level),
            (end + self.tail_seconds, 0.0),
        ];
        for ((time, fraction), level_steps) in segments.into_iter().zip(steps) {
            let now = fraction * level * self.amplitude;
            if now != before {
                level_steps.push(LevelStep {
                    sort_key: (time * 1e6 + 0.5) as i64 * 2 + i64::from(now > before),
                    peak: (count * (now - before) * self.crest) as f32,
                    power: (count * (now * now - before * before)) as f32,
                });
            }
            before = now;
        }
    }
}
