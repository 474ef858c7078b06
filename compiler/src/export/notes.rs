//! Lists the notes in a blob.

use super::bars::bars;
use crate::blob::analysis::{TempoMap, quarters};
use crate::blob::source_map::stream_name;
use crate::blob::{Blob, NoteOrigin, SourceMap};
use fife_player::{Entry, Note, Ticks};
use serde::Serialize;

const FINE_STEPS_PER_SEMITONE: f64 = 256.0;
const FULL_VOLUME: f64 = 127.0;

/// One note as it is played. It serialises as `fife notes --json` prints it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ListedNote {
    /// The voice's id in the source. Without a source map, its number from 1.
    pub voice: String,
    /// The bar's number as written, or without a source map as played. A pickup is bar 0.
    pub bar: u32,
    /// The start, in quarter notes.
    pub beat: f64,
    /// The length, in quarter notes.
    pub beats: f64,
    /// The start, in seconds.
    pub time: f64,
    /// The sounding MIDI number, with a fraction for a microtone.
    pub pitch: f64,
    /// The volume, from 0 to 1.
    pub volume: f64,
    /// The length, in seconds.
    #[serde(skip)]
    pub seconds: f64,
    /// The note as the player has it.
    #[serde(skip)]
    pub stored: Note,
    /// Where it was written, if there is a source map.
    #[serde(skip)]
    pub origin: Option<NoteOrigin>,
}

/// The notes of `blob`, once through and in time order, with repeats played out and ties joined.
pub fn notes(blob: &Blob, map: Option<&SourceMap>) -> Vec<ListedNote> {
    let track = blob.track();
    let tempos = TempoMap::new(&track);
    let bars = bars(blob, map);
    let mut origins: Vec<_> = map
        .iter()
        .flat_map(|map| &map.voices)
        .map(|voice| voice.notes.iter())
        .collect();
    let listed = track.score().filter_map(|(at, entry)| {
        let Entry::Note(note) = entry else {
            return None;
        };
        let stream = usize::from(note.stream);
        let beat = quarters(&track, at);
        Some(ListedNote {
            voice: stream_name(map, stream),
            bar: bars[bars.partition_point(|bar| bar.beat <= beat).max(1) - 1].bar,
            beat,
            beats: quarters(&track, note.length),
            time: tempos.seconds(at),
            pitch: f64::from(note.pitch.fine()) / FINE_STEPS_PER_SEMITONE,
            volume: f64::from(note.volume) / FULL_VOLUME,
            seconds: tempos.seconds(Ticks(at.0.saturating_add(note.length.0))) - tempos.seconds(at),
            stored: note,
            origin: origins.get_mut(stream).and_then(Iterator::next).copied(),
        })
    });
    listed.collect()
}
