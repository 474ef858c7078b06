//! The order of streams. A small player reads only the first few.

use fife_player::Pitch;

use crate::perform::PlayedVoice;

/// The streams that a player reads unless it is told otherwise.
const DEFAULT_VOICES: usize = 8;

/// Keeps the written order, which a game counts by, unless that would cost a default player the bass.
pub(super) fn by_importance(voices: &mut [PlayedVoice]) {
    let lowest = (0..voices.len()).min_by_key(|&index| middle_pitch(&voices[index]));
    if let Some(bass) = lowest.filter(|&index| index >= DEFAULT_VOICES) {
        voices[1..=bass].rotate_right(1);
    }
}

/// The median of a voice's pitches.
pub(super) fn middle_pitch(voice: &PlayedVoice) -> Option<Pitch> {
    let mut pitches: Vec<_> = voice.notes.iter().map(|note| note.pitch).collect();
    let middle = pitches.len().checked_sub(1)? / 2;
    Some(*pitches.select_nth_unstable(middle).1)
}
