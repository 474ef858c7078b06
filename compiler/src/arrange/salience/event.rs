//! Describes each note as it is heard: in seconds and decibels, and with its instrument's decay.

use std::ops::Range;

use crate::arrange::arrangement::Arrangement;
use crate::instrument::{Instrument, Parameter};
use crate::perform::{MAX_LEVEL, Performance, PlayedNote};

/// Notes that start within this time are heard as struck together.
pub(super) const CHORD_SECONDS: f64 = 0.04;
/// A passage ends at the first bar line after this time: two bars of 4/4 at 120 bpm.
const MIN_PASSAGE_SECONDS: f64 = 3.0;
/// A struck sound that has fallen by this much can stop without being missed.
const FADED_DB: f64 = 20.0;
/// The part of a drum's sound that tells which drum it is.
const DRUM_BODY_SECONDS: f64 = 0.07;

/// A note, or an arpeggiated chord: what one synth voice plays. Times are in seconds.
pub(in crate::arrange) struct Event {
    /// An index into the performance's voices.
    pub voice: usize,
    /// Indexes into that voice's notes.
    pub notes: Range<usize>,
    /// The index of the passage that it starts in.
    pub passage: usize,
    pub start: f64,
    /// When it is released. With a fixed length, when it has faded, whatever its key does.
    pub end: f64,
    /// The end of its *body*, the part that a listener follows. The *tail* after it has faded, or
    /// rings on under the next note of its line.
    pub body_end: f64,
    /// The nearest MIDI key.
    pub key: u8,
    /// Its greatest level, against that of velocity 127.
    pub level_db: f64,
    /// The General MIDI program, or `None` for a drum.
    pub program: Option<u8>,
    /// Whether its instrument has a `length`, so that the note's own is not heard.
    pub has_fixed_length: bool,
    pub line: Line,
    /// Whether it is a drum that the kick or the snare hides, by striking at the same time.
    pub is_masked: bool,
}

/// A part of a voice that has one note at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::arrange) enum Line {
    /// The highest notes, or the only ones.
    Top,
    Bottom,
    /// The notes between those, counted from the top of each chord.
    Inner(usize),
    /// The drum of this key.
    Drum(u8),
}

/// The two drums that carry the beat.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum BeatDrum {
    Kick,
    /// A snare drum, or the side stick or clap that stands in for one.
    Snare,
}

impl Line {
    fn of_drum(key: u8) -> Self {
        match key {
            // The closed, the pedal and the open hi-hat make one pattern.
            42 | 44 | 46 => Self::Drum(42),
            _ => Self::Drum(key),
        }
    }

    pub(super) fn beat_drum(self) -> Option<BeatDrum> {
        match self {
            Self::Drum(35 | 36) => Some(BeatDrum::Kick),
            Self::Drum(37..=40) => Some(BeatDrum::Snare),
            _ => None,
        }
    }
}

/// The times of the passages, in seconds. There is at least one, and they leave no gap.
pub(super) fn passages(performance: &Performance) -> Vec<Range<f64>> {
    let tempos = performance.tempo_curve();
    let mut passages = Vec::new();
    let mut start = 0.0;
    for bar in &performance.bars {
        let end = tempos.seconds(bar.at.to_f64());
        if end - start >= MIN_PASSAGE_SECONDS {
            passages.push(start..end);
            start = end;
        }
    }
    let end = tempos.seconds(performance.length.to_f64());
    passages.push(start..end.max(start + MIN_PASSAGE_SECONDS));
    passages
}

/// Lists the events of each voice in turn. Every pitched one is in the top line.
pub(super) fn list(arrangement: &Arrangement, passages: &[Range<f64>]) -> Vec<Event> {
    let tempos = arrangement.performance.tempo_curve();
    let mut events = Vec::new();
    for (index, voice) in arrangement.performance.voices.iter().enumerate() {
        let mut first = 0;
        let chords = voice.notes.chunk_by(|one, next| one.start == next.start);
        for notes in chords.flat_map(|chord| arrangement.split_among_synth_voices(chord)) {
            let note = &notes[0];
            let length = notes.iter().map(|note| note.length).max();
            let start = tempos.seconds(note.start.to_f64());
            let released = tempos.seconds((note.start + length.unwrap_or_default()).to_f64());
            let key = (note.pitch.fine().saturating_add(128) >> 8) as u8;
            let instrument = arrangement.instrument(note);
            let faded = start + instrument.map_or(0.0, |played| seconds_to_fade(played, key));
            let fixed_seconds =
                instrument.map_or(0.0, |played| played.get(Parameter::Length) / 1000.0);
            let has_fixed_length = fixed_seconds > 0.0;
            let end = if has_fixed_length {
                faded.min(start + fixed_seconds)
            } else {
                released
            };
            let program = arrangement.assignments[note.instrument.0].program;
            let (line, body_end) = match program {
                Some(_) => (Line::Top, faded),
                None => (Line::of_drum(key), start + DRUM_BODY_SECONDS),
            };
            events.push(Event {
                voice: index,
                notes: first..first + notes.len(),
                passage: passages[1..].partition_point(|passage| passage.start <= start),
                start,
                end,
                body_end: body_end.min(end),
                key,
                level_db: level_db(note),
                program,
                has_fixed_length,
                line,
                is_masked: false,
            });
            first += notes.len();
        }
    }
    events
}

fn level_db(note: &PlayedNote) -> f64 {
    let swell = note.automation.as_ref().and_then(|own| own.level.max());
    let level = f64::from(note.loudness.dynamic) + f64::from(note.loudness.accent);
    // Amplitude follows the square of the level. The floor keeps silence finite.
    40.0 * libm::log10((level * swell.unwrap_or(1.0)).max(0.5) / f64::from(MAX_LEVEL))
}

/// The time that a held note takes to fall by [`FADED_DB`]. It is infinite if the note sustains.
fn seconds_to_fade(instrument: &Instrument, key: u8) -> f64 {
    let faded = libm::pow(10.0, -FADED_DB / 20.0);
    let sustain = instrument.get(Parameter::Sustain);
    if sustain >= faded {
        return f64::INFINITY;
    }
    let depth_left = (faded - sustain) / (1.0 - sustain);
    // An exponential decay halves ten times over its time.
    let share_of_decay = if instrument.get(Parameter::Curve) == 0.0 {
        1.0 - depth_left
    } else {
        (-libm::log2(depth_left) / 10.0).min(1.0)
    };
    let octaves_above_middle_c = (f64::from(key) - 60.0) / 12.0;
    let tracking = libm::exp2(-instrument.get(Parameter::DecayTracking) * octaves_above_middle_c);
    let rise = [Parameter::Delay, Parameter::Attack, Parameter::Hold];
    let rise: f64 = rise.map(|stage| instrument.get(stage)).iter().sum();
    (rise + instrument.get(Parameter::Decay) * tracking * share_of_decay) / 1000.0
}
