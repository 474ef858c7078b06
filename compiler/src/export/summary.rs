//! What a blob holds and what it needs.

use crate::blob::analysis::{self, TempoMap, quarters};
use crate::blob::source_map::stream_name;
use crate::blob::{Blob, SourceMap};
use fife_player::Entry;

/// The facts that `fife info` prints.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The size of the blob.
    pub bytes: usize,
    /// The duration of one pass, to the end of the last note or rest, without the release.
    pub seconds: f64,
    /// The same length in quarter notes.
    pub beats: f64,
    /// How many notes are played.
    pub notes: usize,
    /// The name of each stream. A `Player<N>` plays the first N.
    pub streams: Vec<String>,
    /// The most notes that are held at once. Release tails can use more voices.
    pub polyphony: usize,
    /// The cargo features of `fife-player` that the blob needs.
    pub features: Vec<&'static str>,
    /// The further features that give it its full sound. It loads and plays without them.
    pub optional_features: Vec<&'static str>,
}

impl Summary {
    /// Reads through `blob`. The map supplies the streams' names.
    pub fn new(blob: &Blob, map: Option<&SourceMap>) -> Self {
        let track = blob.track();
        Self {
            bytes: blob.as_bytes().len(),
            seconds: TempoMap::new(&track).seconds(track.length()),
            beats: quarters(&track, track.length()),
            notes: (track.score())
                .filter(|(_, entry)| matches!(entry, Entry::Note(_)))
                .count(),
            streams: (0..track.streams())
                .map(|stream| stream_name(map, stream))
                .collect(),
            polyphony: analysis::voices_needed(&track),
            features: track.features().names().collect(),
            optional_features: track.optional_features().names().collect(),
        }
    }
}
