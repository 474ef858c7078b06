//! Orders the streams. A player with N voices reads only the first N streams.

use fife_player::Pitch;

use crate::perform::PlayedVoice;

/// The number of voices, and so of streams, that a `Player` has by default.
const DEFAULT_VOICES: usize = 8;

/// Moves the lowest voice to second place if a default player would not read it. Otherwise the
/// written order stays, because a game addresses layers by their index.
pub(super) fn promote_bass(voices: &mut [PlayedVoice]) {
    let lowest = (0..voices.len()).min_by_key(|&index| median_pitch(&voices[index]));
    if let Some(bass) = lowest.filter(|&index| index >= DEFAULT_VOICES) {
        voices[1..=bass].rotate_right(1);
    }
}

/// The median of a voice's pitches.
pub(super) fn median_pitch(voice: &PlayedVoice) -> Option<Pitch> {
    let mut pitches: Vec<_> = voice.notes.iter().map(|note| note.pitch).collect();
    let middle = pitches.len().checked_sub(1)? / 2;
    Some(*pitches.select_nth_unstable(middle).1)
}
