//! The stress of the meter, and accents that are written.

use fife_abc::{Decoration, Dialect, Fraction};

use super::Dynamics;
use crate::perform::Quarters;
use crate::perform::settings::Accents;
use crate::perform::voice::{self, VoiceContext, WorkingNote};

/// The levels of a bar's first note, of a strong beat and of the rest, at forte.
const USUAL: [u8; 3] = [105, 95, 80];

pub fn apply(staff: &VoiceContext, dynamics: &Dynamics, notes: &mut [WorkingNote]) {
    for chord in voice::chords(notes) {
        let (event, start) = (chord[0].event, chord[0].played.start);
        let accents = &staff.history.at_event(event).accents;
        let mut dynamic = chord[0].played.loudness.dynamic;
        let stress = stress(staff, accents, start);
        let mut level = match accents.levels {
            // `%%MIDI beat` gives the levels themselves, until a dynamic takes over.
            Some((levels, set_at))
                if dynamics
                    .last_mark(start)
                    .is_none_or(|mark| Some(mark) < set_at) =>
            {
                dynamic = levels[0];
                levels[stress.unwrap_or(1)]
            }
            given => {
                let levels = given.map_or(USUAL, |(levels, _)| levels).map(i64::from);
                let share = Fraction::new(levels[stress.unwrap_or(0)], levels[0].max(1));
                (share * i64::from(dynamic).into()).round().min(127) as u8
            }
        };
        if let Some(lift) = staff.decorations(event).filter_map(lift).max() {
            level = (level.max(dynamic) + lift).min(127);
        }
        for note in chord {
            note.played.loudness.dynamic = dynamic;
            note.played.loudness.accent = level as i8 - dynamic as i8;
        }
    }
}

/// 0 on the bar's first beat, 1 on a strong one and 2 elsewhere. None where all notes are equal.
fn stress(staff: &VoiceContext, accents: &Accents, time: Quarters) -> Option<usize> {
    let piece = staff
        .piece(time)
        .filter(|_| !accents.is_off && staff.sheet.dialect() == Dialect::Standard)?;
    let meter = piece.meter?;
    let count = piece.position(time) * Fraction::new(meter.denominator.into(), 4);
    if count.denom() != 1 {
        return Some(2);
    }
    let count = count.numer() % i64::from(meter.numerator);
    if let Some(stresses) = &accents.stress_pattern {
        return Some(stresses[count as usize % stresses.len()].into());
    }
    let every = accents
        .strong_beat_period
        .unwrap_or(if meter.is_compound() { 3 } else { 1 });
    Some(if count == 0 {
        0
    } else if count % i64::from(every) == 0 {
        1
    } else {
        2
    })
}

fn lift(decoration: Decoration) -> Option<u8> {
    match decoration {
        Decoration::Accent => Some(18),
        Decoration::Marcato | Decoration::Sforzando => Some(30),
        _ => None,
    }
}
