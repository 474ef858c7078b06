//! Bends, scoops, plops, falls and doits: the signs that move a note's pitch with no other note as
//! their target. This runs in played time, so that a sign covers all of a tied note.

use fife_abc::{Decoration, Diagnostic, Fraction};

use crate::perform::curve::Curve;
use crate::perform::limits::LimitCounter;
use crate::perform::performance::Quarters;
use crate::perform::played_time::PlayedTime;
use crate::perform::settings::{BendShape, wheel_semitones};
use crate::perform::voice::{PitchSign, VoiceContext, WorkingNote};

/// How far below its note a scoop starts, and how far above it a plop does.
const SCOOP_SEMITONES: f64 = 2.0;
const PLOP_SEMITONES: f64 = 3.0;
/// How far a fall drops, and a doit rises.
const FALL_SEMITONES: f64 = 5.0;
/// The longest time of a scoop or a plop, and of a fall or a doit. None takes over a third of its note.
const MAX_SCOOP_MS: i64 = 150;
const MAX_FALL_MS: i64 = 400;
/// The factor on the level at the end of a fall or a doit, which is 12 dB down.
const FALL_END_LEVEL: f64 = 0.5;
/// The number of times that abc2midi moves the pitch wheel under `%%MIDI bendvelocity`.
const VELOCITY_BEND_STEPS: i64 = 8;

/// Turns the signs of each of `notes` into curves.
pub fn apply(
    voice: &VoiceContext,
    time: PlayedTime,
    notes: &mut [WorkingNote],
    points: &mut LimitCounter,
) -> Result<(), Diagnostic> {
    for note in notes.iter_mut().filter(|note| !note.pitch_signs.is_empty()) {
        let (start, length) = (note.played.start, note.played.length);
        let has = |wanted| (note.pitch_signs.iter()).any(|sign| sign.decoration == wanted);
        let at_most = |millis| time.quarters_in(millis, start).min(length / 3.into());
        let mut pitch = bend_curve(voice, &note.pitch_signs, length);
        let mut level = Curve::default();
        let mut add = |line: [(Quarters, f64); 2]| {
            pitch = pitch.combine(&line.into_iter().collect(), |one, other| one + other);
        };
        for (sign, semitones) in [
            (Decoration::Scoop, -SCOOP_SEMITONES),
            (Decoration::Plop, PLOP_SEMITONES),
        ] {
            if has(sign) {
                add([(Quarters::ZERO, semitones), (at_most(MAX_SCOOP_MS), 0.0)]);
            }
        }
        for (sign, semitones) in [
            (Decoration::Fall, -FALL_SEMITONES),
            (Decoration::Doit, FALL_SEMITONES),
        ] {
            if has(sign) {
                let from = length - at_most(MAX_FALL_MS);
                add([(from, 0.0), (length, semitones)]);
                level = Curve::from_iter([(from, 1.0), (length, FALL_END_LEVEL)]);
            }
        }
        if !pitch.is_empty() {
            points.add(pitch.points().len())?;
            let automation = note.played.automation.get_or_insert_default();
            automation.pitch = pitch;
            automation.level = level;
        }
    }
    Ok(())
}

/// The bends among `signs`, on a note of `length`. The bends of one chord share the time until the
/// next tied note that has any, and the pitch stays where the last leaves it.
fn bend_curve(voice: &VoiceContext, signs: &[PitchSign], length: Quarters) -> Curve {
    use Decoration::{Bend, BendBy, PreBend, Shape};
    let bends: Vec<_> = (signs.iter())
        .filter(|sign| matches!(sign.decoration, Bend | Shape | BendBy(_) | PreBend(_)))
        .filter(|sign| sign.after < length)
        .collect();
    let chords: Vec<_> = bends
        .chunk_by(|one, next| one.after == next.after)
        .collect();
    let mut curve = Curve::default();
    for (index, chord) in chords.iter().enumerate() {
        let mut at = chord[0].after;
        let end = chords.get(index + 1).map_or(length, |next| next[0].after);
        let share = (end - at) / Fraction::from(chord.len() as i64);
        for sign in *chord {
            let held = curve.value_at(at).unwrap_or(0.0);
            curve.line_to(at, held);
            let shape = &voice.settings.at_event(sign.event).bend_shape;
            match (sign.decoration, shape) {
                (PreBend(cents), _) => curve.line_to(at, f64::from(cents) / 100.0),
                (BendBy(cents), _) => {
                    curve.line_to(at + share / 2.into(), held + f64::from(cents) / 100.0)
                }
                (Shape, BendShape::Accelerating { .. }) => {}
                _ => push_wheel_bend(shape, at, share, &mut curve),
            }
            at += share;
        }
    }
    curve
}

/// Appends abc2midi's bend of `shape`, which lasts for `length` from `start`.
fn push_wheel_bend(shape: &BendShape, start: Quarters, length: Quarters, curve: &mut Curve) {
    let time = |part: i64, parts: i64| start + length * Fraction::new(part, parts);
    let mut wheel = 0;
    match *shape {
        BendShape::Accelerating {
            velocity,
            acceleration,
        } => {
            for step in 0..VELOCITY_BEND_STEPS {
                wheel += i32::from(velocity) + step as i32 * i32::from(acceleration);
                curve.line_to(time(step, VELOCITY_BEND_STEPS), wheel_semitones(wheel));
            }
        }
        BendShape::Steps(ref changes) => {
            let parts = changes.len() as i64;
            for (part, &change) in (0..).zip(changes.iter()) {
                wheel += i32::from(change);
                curve.line_to(time(part, parts), wheel_semitones(wheel));
                curve.line_to(time(part + 1, parts), wheel_semitones(wheel));
            }
        }
    }
}
