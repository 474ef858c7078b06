//! Plays each glissando as its instrument can: as a slide of pitch, or as a run of separate notes on
//! a keyboard, a harp or a mallet instrument.

use fife_abc::{Diagnostic, Fraction};

use super::arrangement::Arrangement;
use crate::codes;
use crate::instrument::Parameter;
use crate::perform::{
    Articulation, Automation, Curve, ExpansionLimit, Glissando, Pitch, PitchClasses, PlayedNote,
};
use crate::sort::CompactSort;

/// The notes of a run start on a grid of this many to the quarter note, so that runs of different
/// lengths do not each make the blob's ticks finer.
const RUN_GRID_PER_QUARTER: i64 = 48;
const WHITE_KEYS: [i64; 7] = [0, 2, 4, 5, 7, 9, 11];
const BLACK_KEYS: [i64; 5] = [1, 3, 6, 8, 10];

/// Replaces the [`Glissando`] of every note. Fails if the runs have too many notes.
pub(super) fn play(arrangement: &mut Arrangement) -> Result<(), Diagnostic> {
    let mut voices = std::mem::take(&mut arrangement.performance.voices);
    let ExpansionLimit(limit) = ExpansionLimit::default();
    let mut added = 0;
    for voice in &mut voices {
        let mut runs = Vec::new();
        for note in &mut voice.notes {
            let Some(glissando) = note.automation.as_mut().and_then(|it| it.glissando.take())
            else {
                continue;
            };
            let program = arrangement.assignments[note.instrument.0].program;
            match program.and_then(|program| run_scale(program, note.pitch, glissando)) {
                Some(scale) => runs.extend(run(note, glissando, scale)),
                None => slide(note, glissando, arrangement),
            }
            if added + runs.len() > limit {
                let message = format!("the glissandi of this tune pass the limit of {limit} notes");
                let error = Diagnostic::error(codes::LIMIT_EXCEEDED, message, note.origin.span);
                return Err(error.with_hint("split the tune, or repeat it less often"));
            }
        }
        if !runs.is_empty() {
            added += runs.len();
            voice.notes.extend(runs);
            voice.notes.compact_sort_by_key(|note| note.start);
        }
    }
    arrangement.performance.voices = voices;
    Ok(())
}

/// The pitches that a glissando from `from` strikes on this General MIDI program, or `None` if the
/// instrument can slide.
fn run_scale(program: u8, from: Pitch, glissando: Glissando) -> Option<PitchClasses> {
    let black = PitchClasses::from_iter(BLACK_KEYS);
    let is_on_black_keys = black.contains(from.midi()) && black.contains(glissando.target.midi());
    match program {
        // The dulcimer, the harp and the kalimba are tuned to the key.
        15 | 46 | 108 => Some(glissando.scale),
        // Pianos, tuned percussion, organs and accordions, then bells and steel drums.
        0..=21 | 23 | 112 | 114 if is_on_black_keys => Some(black),
        0..=21 | 23 | 112 | 114 => Some(PitchClasses::from_iter(WHITE_KEYS)),
        _ => None,
    }
}

fn slide(note: &mut PlayedNote, glissando: Glissando, arrangement: &Arrangement) {
    // An instrument with a glide of its own would make the move again under the slur.
    let instrument = arrangement.instrument(note);
    if instrument.is_some_and(|instrument| instrument.get(Parameter::Glide) != 0.0) {
        end_slur(note);
    }
    let semitones = (f64::from(glissando.target.fine()) - f64::from(note.pitch.fine())) / 256.0;
    let slide = Curve::from_iter([(glissando.start, 0.0), (glissando.end, semitones)]);
    let pitch = &mut note.automation.get_or_insert_default().pitch;
    *pitch = pitch.combine(&slide, |one, other| one + other);
}

/// Returns a note for each pitch of `scale` between `note` and its target, and ends `note` at the
/// first of them, unless the pedal holds it.
fn run(note: &mut PlayedNote, glissando: Glissando, scale: PitchClasses) -> Vec<PlayedNote> {
    let (from, to) = (note.pitch.midi(), glissando.target.midi());
    let mut keys: Vec<_> = (from.min(to) + 1..from.max(to))
        .filter(|&key| scale.contains(key))
        .collect();
    if from > to {
        keys.reverse();
    }
    // The written note lasts at least as long as each note of the run.
    let count = keys.len() as i64;
    let first = (glissando.start).max(glissando.end / (count + 1).into());
    let mut steps: Vec<_> = (0..)
        .zip(keys)
        .map(|(index, key)| {
            let exact = first + (glissando.end - first) * Fraction::new(index, count);
            let on_grid = (exact * RUN_GRID_PER_QUARTER.into()).round();
            (Fraction::new(on_grid, RUN_GRID_PER_QUARTER), key)
        })
        .filter(|&(at, _)| Fraction::ZERO < at && at < glissando.end)
        .collect();
    steps.dedup_by_key(|&mut (at, _)| at);

    end_slur(note);
    let whole = note.automation.take().unwrap_or_default();
    let part = |start, length| {
        let part = Automation {
            level: whole.level.window(start, length),
            pan: whole.pan.window(start, length),
            pitch: whole.pitch.window(start, length),
            ..Automation::default()
        };
        (!part.is_empty()).then(|| Box::new(part))
    };
    let ends = steps.iter().skip(1).map(|&(at, _)| at);
    let run = (steps.iter().zip(ends.chain([glissando.end])))
        .map(|(&(at, key), end)| {
            let mut step = note.clone();
            step.start += at;
            step.length = end - at;
            step.pitch = Pitch::from_midi(key);
            step.articulation = Articulation::Regular;
            step.origin.spelling = None;
            step.automation = part(at, step.length);
            // A struck note cannot swell, but each of a run is struck at the level reached.
            if let Some(level) = step.automation.as_mut().map(|it| &mut it.level)
                && let Some(factor) = level.value_at(Fraction::ZERO)
            {
                step.loudness = step.loudness.scaled(factor);
                level.map_values(|value| value / factor);
            }
            step
        })
        .collect();
    if let Some(&(first, _)) = steps.first().filter(|_| note.length == glissando.end) {
        note.length = first;
    }
    note.automation = part(Fraction::ZERO, note.length);
    run
}

/// Makes the note after `note` start with an attack of its own.
fn end_slur(note: &mut PlayedNote) {
    note.articulation = match note.articulation {
        Articulation::SlurBegin => Articulation::Regular,
        Articulation::Slur => Articulation::SlurEnd,
        other => other,
    };
}
