//! Scores each phrase as a melody, as a bass, and for how much it stands out.
//!
//! A score is the phrase's mean level, plus a bonus or a penalty for each trait that it has. All are
//! in decibels, so a weight says how much louder a phrase without the trait must be to win. The
//! weights are judgements, checked against piano rolls of game music.

use std::collections::{BTreeMap, BTreeSet};

use super::event::{Event, Line};
use super::phrase::{Phrase, Scores};
use crate::perform::PlayedVoice;
use crate::sort::CollectByInsertion;

/// The share of a score that comes from the line's mean over the whole tune. It keeps two similar
/// lines from changing places in every passage.
const SMOOTHING: f64 = 0.35;
/// Words by which a track's name says that it has the tune.
const MELODY_WORDS: [&str; 5] = ["melod", "lead", "solo", "vocal", "theme"];
/// The General MIDI programs from "Acoustic Bass" to "Synth Bass 2".
const BASS_PROGRAMS: std::ops::RangeInclusive<u8> = 32..=39;

pub(super) fn assign(phrases: &mut [Phrase], events: &[Event], voices: &[PlayedVoice]) {
    let is_named_melody: Vec<_> = (voices.iter())
        .map(|voice| {
            let name = voice.id.to_lowercase();
            MELODY_WORDS.iter().any(|word| name.contains(word))
        })
        .collect();
    let mut notes_in_passage: BTreeMap<_, usize> = BTreeMap::new();
    for phrase in phrases.iter() {
        let count = notes_in_passage.entry((phrase.voice, phrase.passage));
        *count.or_default() += phrase.events.len();
    }
    let mut notes_in_line: BTreeMap<_, usize> = BTreeMap::new();
    for phrase in phrases.iter() {
        let count = notes_in_line.entry((phrase.voice, phrase.passage, phrase.line));
        *count.or_default() += phrase.events.len();
    }
    for phrase in phrases.iter_mut() {
        let chord_size = notes_in_passage[&(phrase.voice, phrase.passage)] as f64
            / notes_in_line[&(phrase.voice, phrase.passage, phrase.line)] as f64;
        let name_bonus = 3.0 * f64::from(u8::from(is_named_melody[phrase.voice]));
        let melody_bonus = melody_bonus(phrase, events) + name_bonus - (chord_size - 1.0).min(2.0);
        let level_db = phrase.mean(events, |event| event.level_db);
        phrase.scores = Scores {
            prominence: level_db + prominence_bonus(phrase.line, melody_bonus),
            melody: level_db + melody_bonus,
            bass: level_db + bass_bonus(phrase, events),
        };
    }
    smooth(phrases);
}

fn prominence_bonus(line: Line, melody_bonus: f64) -> f64 {
    match line {
        Line::Top => melody_bonus.max(-2.0),
        Line::Bottom => -3.0,
        Line::Inner(depth) => -3.0 - depth as f64,
        // A side stick or a clap gives way to the snare that it is layered with.
        Line::Drum(37 | 39) => -12.0,
        // Toms and crash cymbals are rare, and mark the turns of the form.
        Line::Drum(41 | 43 | 45 | 47..=50 | 57) => 6.0,
        // Hi-hats and ride cymbals keep the time.
        Line::Drum(42 | 51 | 59) => 3.0,
        Line::Drum(_) => 0.0,
    }
}

/// A melody lies in or above a singer's range, has several pitches, moves mostly by step, and is
/// neither as slow as a pad nor as fast and even as an arpeggio.
fn melody_bonus(phrase: &Phrase, events: &[Event]) -> f64 {
    let key = phrase.mean(events, |event| event.key.into());
    let register =
        0.15 * (key.min(79.0) - 67.0) - 0.5 * (60.0 - key).max(0.0) - 0.5 * (key - 88.0).max(0.0);

    let notes = || phrase.events.iter().map(|&index| &events[index]);
    let pairs = || notes().zip(notes().skip(1));
    let keys: BTreeSet<_> = notes().map(|event| event.key).collect_by_insertion();
    let variety = keys.len().min(5) as f64 - 3.0;
    let intervals = pairs().map(|(one, next)| one.key.abs_diff(next.key));
    let steps = intervals.filter(|interval| (1..=2).contains(interval));
    let stepwise = 4.0 * steps.count() as f64 / notes().count() as f64;

    let span = phrase.span(events);
    let notes_per_second = notes().count() as f64 / (span.end - span.start).max(0.1);
    let pace = -4.0 * (1.0 - notes_per_second).max(0.0) - (notes_per_second - 6.0).clamp(0.0, 3.0);
    let gaps = || pairs().map(|(one, next)| next.start - one.start);
    let is_even = gaps().fold(0.0, f64::max) < 1.25 * gaps().fold(f64::INFINITY, f64::min);
    let rhythm = if is_even { -2.0 } else { 0.0 };

    let instrument = match events[phrase.events[0]].program {
        Some(program) if BASS_PROGRAMS.contains(&program) => -4.0,
        // Brass, reeds, pipes and synth leads.
        Some(56..=87) => 2.0,
        // Synth pads.
        Some(88..=95) => -2.0,
        // Timpani, percussive instruments and sound effects.
        Some(47 | 115..) => -8.0,
        _ => 0.0,
    };
    register + variety + stepwise + pace + rhythm + instrument
}

/// A bass is low. Of two low lines, it is the one on a bass instrument, or the one that moves.
fn bass_bonus(phrase: &Phrase, events: &[Event]) -> f64 {
    // A small speaker cannot play a line under G1 (49 Hz), so its doubling an octave up is better.
    let depth = 17.0 - (phrase.mean(events, |event| event.key.into()) - 31.0).abs();
    let instrument = match events[phrase.events[0]].program {
        Some(program) if BASS_PROGRAMS.contains(&program) => 10.0,
        Some(47 | 115..) => -12.0,
        _ => 0.0,
    };
    depth + instrument + phrase.events.len().min(6) as f64
}

/// Moves each phrase's scores towards the mean of its line.
fn smooth(phrases: &mut [Phrase]) {
    let mut lines: BTreeMap<_, Vec<&mut Scores>> = BTreeMap::new();
    for phrase in phrases {
        let line = lines.entry((phrase.voice, phrase.line)).or_default();
        line.push(&mut phrase.scores);
    }
    let fields: [fn(&mut Scores) -> &mut f64; 3] = [
        |scores| &mut scores.prominence,
        |scores| &mut scores.melody,
        |scores| &mut scores.bass,
    ];
    for mut line in lines.into_values() {
        for field in fields {
            let sum: f64 = line.iter_mut().map(|scores| *field(scores)).sum();
            let mean = sum / line.len() as f64;
            for score in line.iter_mut().map(|scores| field(scores)) {
                *score += SMOOTHING * (mean - *score);
            }
        }
    }
}
