//! The velocity, start and end that a source states for a single note.

use std::collections::BTreeSet;

use crate::perform::performance::{MAX_LEVEL, Quarters};
use crate::perform::voice::{VoiceContext, WorkingNote};
use crate::sort::CollectByInsertion;

/// Gives each note that has a velocity exactly that level, whatever its dynamic and accents.
pub fn apply_velocities(voice: &VoiceContext, notes: &mut [WorkingNote]) {
    for note in notes {
        if let Some(velocity) = voice.sheet.playback(note.written).velocity {
            let loudness = &mut note.played.loudness;
            loudness.accent = velocity.min(MAX_LEVEL) as i8 - loudness.dynamic as i8;
        }
    }
}

/// Moves the start and the end of each note by its attack and release.
///
/// The ends that a tie joins stay where they are. A start never crosses a jump point, because the
/// note would then be played on the wrong passes. Offsets that leave a note no time are ignored.
pub fn apply_offsets(voice: &VoiceContext, notes: &mut [WorkingNote]) {
    let has_offset = |note: &WorkingNote| {
        let playback = voice.sheet.playback(note.written);
        playback.attack != Quarters::ZERO || playback.release != Quarters::ZERO
    };
    if !notes.iter().any(has_offset) {
        return;
    }
    let tie_ends: BTreeSet<_> = (notes.iter().filter(|note| note.tied))
        .map(|note| (note.end(), note.played.pitch))
        .collect_by_insertion();
    for note in notes.iter_mut().filter(|note| has_offset(note)) {
        let playback = voice.sheet.playback(note.written);
        let passage = voice.passage_at(note.played.start);
        let mut start = note.played.start;
        let mut end = note.end();
        if !tie_ends.contains(&(start, note.played.pitch)) {
            start = passage.start.max(start + playback.attack);
        }
        if !note.tied {
            end += playback.release;
        }
        if start < end.min(passage.end) {
            note.played.start = start;
            note.played.length = end - start;
        }
    }
}
