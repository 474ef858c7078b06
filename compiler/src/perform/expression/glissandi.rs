//! Finds where each glissando leads. This runs in played order, so that one reaches whichever ending
//! comes next. `arrange` plays it, because the instrument decides between a slide and a scale.

use std::cmp::Reverse;

use fife_abc::{Decoration, Letter};

use crate::perform::curve::{Glissando, PitchClasses};
use crate::perform::performance::{Articulation, Pitch, Quarters};
use crate::perform::voice::{self, VoiceContext, WorkingNote};
use crate::sort::CompactSort;

/// A note keeps its pitch for one part in this many of its time, and slides for the rest.
const HELD_DIVISOR: i64 = 4;
/// The semitones from C up to each of [`Letter::ALL`].
const NATURAL_SEMITONES: [i64; 7] = [0, 2, 4, 5, 7, 9, 11];

/// Gives a [`Glissando`] to each of `notes` that has the sign, and slurs it to its target. The notes
/// of two chords are paired from the top down.
pub fn apply(voice: &VoiceContext, notes: &mut [WorkingNote]) {
    if notes.iter().all(|note| sign_time(note).is_none()) {
        return;
    }
    for mut layer in voice::layers(voice, notes) {
        // Each grace is a chord of its own. The notes of an arpeggio are one, though they start apart.
        let mut chords: Vec<_> = layer
            .chunk_by_mut(|note, next| {
                note.played.start == next.played.start
                    || note.event == next.event && next.played.start < note.end()
            })
            .collect();
        for index in 1..chords.len() {
            let (earlier, later) = chords.split_at_mut(index);
            lead_into(voice, earlier[index - 1], later[0]);
        }
    }
}

/// The time from the start of `note` to its first glissando sign, if it has one.
fn sign_time(note: &WorkingNote) -> Option<Quarters> {
    let mut signs = note.pitch_signs.iter();
    let sign = signs.find(|sign| sign.decoration == Decoration::GlissandoStart)?;
    Some(sign.after)
}

fn lead_into(voice: &VoiceContext, chord: &mut [&mut WorkingNote], next: &[&mut WorkingNote]) {
    let mut sliding: Vec<_> = (chord.iter_mut())
        .filter_map(|note| Some((sign_time(note)?, note)))
        .collect();
    if sliding.is_empty() {
        return;
    }
    sliding.compact_sort_by_key(|(_, note)| Reverse(note.played.pitch));
    let mut targets: Vec<Pitch> = next.iter().map(|note| note.played.pitch).collect();
    targets.compact_sort_by_key(|&pitch| Reverse(pitch));
    for (rank, (after, note)) in sliding.into_iter().enumerate() {
        let target = targets[rank.min(targets.len() - 1)];
        // Under the pedal, a note lasts beyond the start of its target.
        let end = (note.played.length).min(next[0].played.start - note.played.start);
        if target == note.played.pitch || end <= after {
            continue;
        }
        let glissando = Glissando {
            start: after + (end - after) / HELD_DIVISOR.into(),
            end,
            target,
            scale: key_scale(voice, note),
        };
        note.played.automation.get_or_insert_default().glissando = Some(glissando);
        note.slurred |= matches!(
            note.played.articulation,
            Articulation::Regular | Articulation::Legato
        );
    }
}

/// The sounding scale of the key signature at `note`.
fn key_scale(voice: &VoiceContext, note: &WorkingNote) -> PitchClasses {
    let key = voice.settings.at_event(note.event).key;
    let degrees = Letter::ALL.into_iter().zip(NATURAL_SEMITONES);
    degrees
        .map(|(letter, natural)| {
            (key.alteration(letter) + note.written.transposition).round() + natural
        })
        .collect()
}
