//! Moves each voice's automation onto its notes.
//!
//! Afterwards a note's level, pitch and pan include a typical value of its voice's curves, and the
//! note's own curves hold only the departure from that. So a curve that is still during a note costs
//! no ramp, a player without the `automation` feature plays every note at a fitting level and pitch,
//! and no stream has a state that a seek or a loop must restore.

use fife_abc::Diagnostic;

use super::arrangement::{Arrangement, InstrumentEntry};
use crate::codes;
use crate::instrument::Instrument;
use crate::perform::{Automation, Curve, Loudness, Pan, Pitch, PlayedNote, Quarters};

/// The most points of curves that the notes of one tune may hold. Each note copies the part of its
/// voice's curves that it overlaps, so long notes under dense curves multiply.
const MAX_POINTS: usize = 4_000_000;
/// A note keeps the level that it starts at, unless it swells to more than this many times that.
const MAX_SWELL: f64 = 4.0;
/// The share by which rounding may change the level of a note under a moving curve: 0.09 dB.
const MAX_LEVEL_ROUNDING: f64 = 0.005;

pub(super) fn move_onto_notes(arrangement: &mut Arrangement) -> Result<(), Diagnostic> {
    let mut voices = std::mem::take(&mut arrangement.performance.voices);
    let mut points = 0;
    for voice in &mut voices {
        let of_voice = std::mem::take(&mut voice.automation);
        for note in &mut voice.notes {
            if of_voice.is_empty() && note.automation.is_none() {
                continue;
            }
            let mut own = note.automation.take().unwrap_or_default();
            // A struck or plucked sound cannot swell. Its voice's curve is a fader, and still applies.
            if !arrangement
                .instrument(note)
                .is_some_and(Instrument::can_slur)
            {
                own.level = Curve::default();
            }
            let entry =
                &arrangement.instruments[arrangement.assignments[note.instrument.0].instrument.0];
            let merged = merge(
                note,
                &own,
                &of_voice,
                matches!(entry, InstrumentEntry::Kit(_)),
            );
            points += merged
                .curves()
                .iter()
                .map(|curve| curve.points().len())
                .sum::<usize>();
            if points > MAX_POINTS {
                let message = format!(
                    "the notes of this tune pass the limit of {MAX_POINTS} points of bends and volume changes"
                );
                return Err(
                    Diagnostic::error(codes::LIMIT_EXCEEDED, message, note.origin.span).with_hint(
                        "shorten the notes that are held under dense curves, or thin the curves",
                    ),
                );
            }
            note.automation = (!merged.is_empty()).then(|| Box::new(merged));
        }
    }
    arrangement.performance.voices = voices;
    Ok(())
}

/// Puts the steady part of `of_voice` into `note`, and returns the rest combined with `own`.
fn merge(
    note: &mut PlayedNote,
    own: &Automation,
    of_voice: &Automation,
    is_drum: bool,
) -> Automation {
    let [mut level, mut pitch, mut pan, vibrato] = of_voice
        .curves()
        .map(|curve| curve.window(note.start, note.length));

    if let Some(mut factor) = typical_level(&level) {
        let total = |it: Loudness| f64::from(it.dynamic) + f64::from(it.accent);
        let unscaled = total(note.loudness);
        note.loudness = note.loudness.scaled(factor);
        // A level is a whole number. If the note has a ramp anyway, that makes up for the rounding.
        let achieved = total(note.loudness) / unscaled;
        if !level.is_always(factor)
            && achieved > 0.0
            && (achieved / factor - 1.0).abs() > MAX_LEVEL_ROUNDING
        {
            factor = achieved;
        }
        level.map_values(|value| if factor > 0.0 { value / factor } else { 1.0 });
    }
    // A drum's pitch picks the drum, so its bend stays a ramp.
    if let Some(bend) = pitch.median().filter(|_| !is_drum) {
        let written = f64::from(note.pitch.fine());
        note.pitch = Pitch::from_fine((written + 256.0 * bend).round() as u16);
        pitch.map_values(|value| value - bend);
    }
    if !own.pan.is_empty() {
        pan = own.pan.clone();
    }
    if let Some(first) = pan.value_at(Quarters::ZERO) {
        note.pan = Pan::from_sixteenths((16.0 * first).round() as i32);
        if pan.is_always(first) {
            pan = Curve::default();
        }
    }

    let unless_always = |curve: Curve, neutral| {
        if curve.is_always(neutral) {
            Curve::default()
        } else {
            curve
        }
    };
    Automation {
        level: unless_always(level.combine(&own.level, |one, other| one * other), 1.0),
        pitch: unless_always(pitch.combine(&own.pitch, |one, other| one + other), 0.0),
        pan,
        vibrato: unless_always(vibrato.combine(&own.vibrato, |one, other| one + other), 0.0),
        glissando: None,
    }
}

/// The factor that a note under `level` is stored with: the one at its start, unless it swells from
/// near silence.
fn typical_level(level: &Curve) -> Option<f64> {
    let (first, max) = (level.value_at(Quarters::ZERO)?, level.max()?);
    Some(if first * MAX_SWELL >= max {
        first
    } else {
        level.median()?.max(max / MAX_SWELL)
    })
}
