//! Labels the voices of a tune, and pairs those of two versions.

use fife_player::Pitch;

use super::matching::{Matching, Pair};
use crate::blob::SourceMap;
use crate::export::{ListedNote, Summary};

/// The label that a [`Change`](super::Change) uses for each stream of a blob.
///
/// It is the voice's name if no other voice shares that, or else its id. An id that is a number
/// becomes "voice 2", or "melody" for a first voice that is the only numbered one.
///
/// # Panics
///
/// If `map` has fewer voices than `summary`. Both must describe the same blob.
pub fn voice_labels(summary: &Summary, map: Option<&SourceMap>) -> Vec<String> {
    let ids = &summary.streams;
    let name_of = |stream: usize| map.and_then(|map| map.voices[stream].name.as_ref());
    let is_unique = |name| {
        (0..ids.len())
            .filter(|&other| name_of(other) == Some(name))
            .count()
            == 1
    };
    let is_number = |id: &String| id.parse::<u32>().is_ok();
    let label = |(stream, id): (usize, &String)| match name_of(stream) {
        Some(name) if is_unique(name) => name.clone(),
        _ if !is_number(id) => id.clone(),
        _ if stream == 0 && !ids[1..].iter().any(is_number) => "melody".into(),
        _ => format!("voice {id}"),
    };
    ids.iter().enumerate().map(label).collect()
}

/// What a voice is recognised by in another version.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Voice {
    pub label: String,
    id: String,
    /// The pitch of each note, in playing order.
    pitches: Vec<Pitch>,
}

/// One voice for each stream of the blob that `summary` and `notes` describe.
pub fn list(summary: &Summary, map: Option<&SourceMap>, notes: &[ListedNote]) -> Vec<Voice> {
    let mut voices: Vec<_> = (voice_labels(summary, map).into_iter())
        .zip(summary.streams.iter().cloned())
        .map(|(label, id)| Voice {
            label,
            id,
            pitches: Vec::new(),
        })
        .collect();
    for note in notes {
        voices[usize::from(note.stored.stream)]
            .pitches
            .push(note.stored.pitch);
    }
    voices
}

/// Pairs the streams, in the new version's order. Only the version with more voices has any left over.
pub fn pair(old: &[Voice], new: &[Voice]) -> Vec<Pair> {
    let mut matching = Matching::new(old, new);
    matching.pair_by(|voice| Some(voice.clone()));
    matching.pair_by(|voice| Some(voice.pitches.clone()));
    matching.pair_by(|voice| Some(voice.label.clone()));
    matching.pair_by(|voice| Some(voice.id.clone()));
    // Voices with nothing in common are paired by position.
    matching.pair_by(|_| Some(()));
    (matching.partners().iter().enumerate())
        .filter_map(|(new, &old)| Some(Pair { old: old?, new }))
        .collect()
}
