//! Orders the streams, and the notes of chords. A player with N voices reads only the first N streams.

use fife_player::Pitch;

use super::salience::{Rank, Ranking};
use crate::perform::PlayedVoice;
use crate::sort::CompactSort;

/// The number of voices, and so of streams, that a `Player` has by default.
const DEFAULT_VOICES: usize = 8;

/// Moves the lowest voice to second place if a default player would not read it. Otherwise the
/// written order stays, because a game addresses layers by their index.
pub(super) fn promote_bass(voices: &mut [PlayedVoice]) {
    if voices.len() <= DEFAULT_VOICES {
        return;
    }
    let lowest = (0..voices.len()).min_by_key(|&index| median_pitch(&voices[index]));
    if let Some(bass) = lowest.filter(|&index| index >= DEFAULT_VOICES) {
        voices[1..=bass].rotate_right(1);
    }
}

/// Lists the notes of each chord from the lowest up. Sequencers write them in any order, and a
/// repeated passage becomes a call only if its notes come in the same one.
pub(super) fn sort_chords(voices: &mut [PlayedVoice]) {
    for voice in voices {
        for chord in voice
            .notes
            .chunk_by_mut(|one, next| one.start == next.start)
        {
            chord.compact_sort_by_key(|note| note.pitch);
        }
    }
}

/// Whether a default player, or one of `max_voices`, would leave some of these streams unread.
pub(super) fn has_unread_streams(voices: &[PlayedVoice], max_voices: Option<usize>) -> bool {
    voices.len() > max_voices.map_or(DEFAULT_VOICES, |max| max.min(DEFAULT_VOICES))
}

/// Puts first the voices of a MIDI file that would be missed most: those that spend the longest in
/// the most important roles.
pub(super) fn sort_by_importance(voices: &mut Vec<PlayedVoice>, ranking: &Ranking) {
    let mut weighted: Vec<_> = voices.drain(..).map(|voice| (0.0, voice)).collect();
    for phrase in &ranking.phrases {
        let span = phrase.span(&ranking.events);
        // A lone stroke of a drum or a bass keeps its role until the next, however short it is.
        let seconds = (span.end - span.start).max(1.0);
        weighted[phrase.voice].0 += weight(phrase.rank) * seconds;
    }
    weighted.compact_sort_by(|one, other| other.0.total_cmp(&one.0));
    voices.extend(weighted.into_iter().map(|(_, voice)| voice));
}

/// What a second in a role is worth. The melody of one section outweighs harmony throughout.
fn weight(rank: Rank) -> f64 {
    match rank {
        Rank::Melody => 24.0,
        Rank::Bass => 12.0,
        Rank::Beat => 5.0,
        Rank::Harmony | Rank::Timekeeping => 1.0,
        Rank::Filler | Rank::Percussion => 0.4,
        Rank::Faint | Rank::Doubling => 0.02,
        Rank::Echo => 0.01,
    }
}

/// The median of a voice's pitches.
pub(super) fn median_pitch(voice: &PlayedVoice) -> Option<Pitch> {
    let mut pitches: Vec<_> = voice.notes.iter().map(|note| note.pitch).collect();
    let middle = pitches.len().checked_sub(1)? / 2;
    Some(*pitches.select_nth_unstable(middle).1)
}
