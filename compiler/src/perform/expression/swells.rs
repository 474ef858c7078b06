//! Changes of level after a chord has started: a hairpin or a dynamic mark over a held note, and the
//! fall from the loud attack of *fp* or *sfz*.
//!
//! This runs in played time, on notes whose ties are joined. A held note gets a curve. The later
//! notes of a trill or a roll also start at the level that the music has reached, so that a roll
//! grows even on a drum.

use std::collections::HashMap;

use fife_abc::{Decoration, Diagnostic, Dialect, Note};

use super::dynamics::Dynamics;
use crate::perform::curve::Curve;
use crate::perform::limits::LimitCounter;
use crate::perform::performance::{Loudness, Quarters};
use crate::perform::played_time::PlayedTime;
use crate::perform::voice::{VoiceContext, WorkingNote};

/// How long the attack of *fp* or *sfz* stays loud, and when it has fallen to the dynamic.
const ATTACK_HOLD_MS: i64 = 150;
const ATTACK_END_MS: i64 = 350;
/// A note of a quarter or less stays steady unless its level would change by this fraction, which is
/// 2 dB. The steps between such notes already make the hairpin, and a curve costs bytes.
const MIN_SHORT_NOTE_CHANGE: f64 = 0.12;

/// Makes `notes`, which are in played order, follow `dynamics` while they sound.
pub fn apply(
    voice: &VoiceContext,
    dynamics: &Dynamics,
    time: PlayedTime,
    notes: &mut [WorkingNote],
    points: &mut LimitCounter,
) -> Result<(), Diagnostic> {
    // In LOTRO a dynamic is the volume of the notes after it, and leaves ringing notes alone.
    if voice.sheet.dialect() == Dialect::Lotro {
        return Ok(());
    }
    let written_levels = dynamics.curve();
    let played_levels = time.order.unroll_curve(&written_levels, points)?;
    // For each written note with a loud attack, the offset of its latest pass and its start there.
    let mut attacks: HashMap<*const Note, (Quarters, Quarters)> = HashMap::new();
    for note in notes {
        let (start, length) = (note.played.start, note.played.length);
        let has_attack = has_loud_attack(voice, dynamics, note);
        if played_levels.is_empty() && !has_attack {
            continue;
        }
        // The note's loudness was set for the time of its chord.
        let chord_level = written_levels.value_at(voice.events[note.event].at);
        let mut factors = played_levels.window(start, length);
        factors.map_values(|level| level / chord_level.unwrap_or(level));
        if has_attack {
            let offset = time.order.offset_at(start);
            let attack = attacks.entry(note.written).or_insert((offset, start));
            if attack.0 != offset {
                *attack = (offset, start);
            }
            let fall = attack_curve(note.played.loudness, attack.1, time).window(start, length);
            factors = factors.combine(&fall, |one, other| one * other);
        }
        points.add(factors.points().len().saturating_sub(2))?;

        let first = factors.value_at(Quarters::ZERO).unwrap_or(1.0);
        note.played.loudness = note.played.loudness.scaled(first);
        factors.map_values(|factor| factor / first);
        if is_worth_a_curve(&factors, length) {
            let level = &mut note.played.automation.get_or_insert_default().level;
            *level = level.combine(&factors, |one, other| one * other);
        }
    }
    Ok(())
}

/// Whether `note` starts above its dynamic, and then falls back to it.
fn has_loud_attack(voice: &VoiceContext, dynamics: &Dynamics, note: &WorkingNote) -> bool {
    let Loudness { dynamic, accent } = note.played.loudness;
    let is_sforzando = || {
        let mut marks = voice.decorations(note.event);
        marks.any(|mark| mark == Decoration::Sforzando)
    };
    dynamic > 0
        && accent > 0
        && (dynamics.attack_at(voice.events[note.event].at).is_some() || is_sforzando())
}

/// The factor that takes the accent out of `loudness`, for an attack at the played time `start`.
fn attack_curve(loudness: Loudness, start: Quarters, time: PlayedTime) -> Curve {
    let dynamic = f64::from(loudness.dynamic);
    let settled = dynamic / (dynamic + f64::from(loudness.accent));
    [(ATTACK_HOLD_MS, 1.0), (ATTACK_END_MS, settled)]
        .into_iter()
        .map(|(millis, factor)| (start + time.quarters_in(millis, start), factor))
        .collect()
}

fn is_worth_a_curve(factors: &Curve, length: Quarters) -> bool {
    let is_large = |factor: f64| (factor - 1.0).abs() >= MIN_SHORT_NOTE_CHANGE;
    !factors.is_always(1.0)
        && (length > Quarters::ONE || factors.points().iter().any(|point| is_large(point.value)))
}
