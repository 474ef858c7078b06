//! Metric accents, which follow from a note's position in the bar, and written accents.

use fife_abc::{Decoration, Dialect, Fraction};

use super::dynamics::Dynamics;
use crate::perform::performance::{MAX_LEVEL, Quarters};
use crate::perform::settings::{Accents, BeatLevels, NoteLevel};
use crate::perform::voice::{self, VoiceContext, WorkingNote};

// The three degrees of stress. Each is an index into a table of levels, which is also how the
// settings store a stress pattern.
const DOWNBEAT: usize = 0;
const STRONG_BEAT: usize = 1;
const WEAK_BEAT: usize = 2;

/// The level for each degree of stress, at forte. Other dynamics keep these proportions.
const DEFAULT_LEVELS: [u8; 3] = [105, 95, 80];

/// Sets the accent of each of `notes`, which are in source order and already have their dynamics.
pub fn apply(voice: &VoiceContext, dynamics: &Dynamics, notes: &mut [WorkingNote]) {
    for chord in voice::chords(notes) {
        let event = chord[0].event;
        let start = chord[0].played.start;
        let accents = &voice.settings.at_event(event).accents;
        let mut dynamic = chord[0].played.loudness.dynamic;
        let stress = stress_at(voice, accents, start);
        let mut level = match accents.levels {
            // `%%MIDI beat` gives absolute levels, until the next dynamic mark or hairpin.
            Some(BeatLevels {
                levels,
                set_at_event,
            }) if dynamics
                .last_mark_event(start)
                .is_none_or(|mark| Some(mark) < set_at_event) =>
            {
                dynamic = levels[DOWNBEAT];
                levels[stress.unwrap_or(STRONG_BEAT)]
            }
            // Otherwise the downbeat gets the dynamic's level, and other notes are in proportion.
            custom => {
                let levels = custom
                    .map_or(DEFAULT_LEVELS, |custom| custom.levels)
                    .map(u32::from);
                let product = levels[stress.unwrap_or(DOWNBEAT)] * u32::from(dynamic);
                let divisor = levels[DOWNBEAT].max(1);
                let level = (product + divisor / 2) / divisor;
                level.min(MAX_LEVEL.into()) as u8
            }
        };
        let moved = |level: u8, by: i16| (i16::from(level) + by).clamp(0, MAX_LEVEL.into()) as u8;
        dynamic = moved(dynamic, accents.offset);
        level = moved(level, accents.offset);
        if let Some(boost) = voice.decorations(event).filter_map(accent_boost).max() {
            level = (level.max(dynamic) + boost).min(MAX_LEVEL);
        }
        level = dynamics
            .attack_at(start)
            .map_or(level, |attack| attack.max(level));
        match accents.next_note {
            Some(NoteLevel::Exactly(exact)) => level = exact,
            Some(NoteLevel::ChangedBy(change)) => level = moved(level, change),
            None => {}
        }
        for note in chord {
            note.played.loudness.dynamic = dynamic;
            note.played.loudness.accent = level as i8 - dynamic as i8;
        }
    }
}

/// The degree of stress at the written `time`. `None` where there are no metric accents: when they
/// are turned off, in free time, and outside standard ABC.
fn stress_at(voice: &VoiceContext, accents: &Accents, time: Quarters) -> Option<usize> {
    let segment = voice
        .bar_segment_at(time)
        .filter(|_| !accents.is_off && voice.sheet.dialect() == Dialect::Standard)?;
    let meter = segment.meter?;
    // Beats are counted from zero, in the note value of the meter's denominator.
    let beats = segment.position_in_bar(time) * Fraction::new(meter.denominator.into(), 4);
    let is_between_beats = beats.denom() != 1;
    if is_between_beats {
        return Some(WEAK_BEAT);
    }
    let beat = beats.numer() % i64::from(meter.numerator);
    if let Some(pattern) = &accents.stress_pattern {
        return Some(pattern[beat as usize % pattern.len()].into());
    }
    let period = accents
        .strong_beat_period
        .unwrap_or(if meter.is_compound() { 3 } else { 1 });
    Some(if beat == 0 {
        DOWNBEAT
    } else if beat % i64::from(period) == 0 {
        STRONG_BEAT
    } else {
        WEAK_BEAT
    })
}

/// What a written accent adds to a note's level. Adjacent dynamic marks are 15 apart.
fn accent_boost(decoration: Decoration) -> Option<u8> {
    match decoration {
        Decoration::Accent => Some(18),
        Decoration::Marcato | Decoration::Sforzando => Some(30),
        _ => None,
    }
}
