//! What people need to know about a blob and the player does not.

use crate::perform::{Performance, PlayedBar, PlayedNote};
use fife_abc::Span;

/// Leads from a blob's notes back to the source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SourceMap {
    /// One for each of the blob's streams, in the same order.
    pub voices: Vec<VoiceMap>,
}

/// The source of one stream.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct VoiceMap {
    /// The id after `V:`, or "1".
    pub id: String,
    /// From `name=`.
    pub name: Option<String>,
    /// One for each of the stream's notes, in the same order.
    pub notes: Vec<NoteOrigin>,
}

/// Where a played note was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NoteOrigin {
    /// The note's text.
    pub span: Span,
    /// The number of the written bar. A pickup is bar 0.
    pub bar: u32,
    /// How many times that bar has been reached, from 1.
    pub pass: u32,
}

impl SourceMap {
    /// `performance` has its voices in stream order.
    pub(crate) fn new(performance: &Performance) -> Self {
        let voices = performance.voices.iter().map(|voice| VoiceMap {
            id: voice.id.clone(),
            name: voice.name.clone(),
            notes: (voice.notes.iter())
                .map(|note| NoteOrigin::new(note, &performance.bars))
                .collect(),
        });
        Self {
            voices: voices.collect(),
        }
    }
}

impl NoteOrigin {
    fn new(note: &PlayedNote, bars: &[PlayedBar]) -> Self {
        let begun = bars.partition_point(|bar| bar.at <= note.start);
        let (bar, pass) = (bars[..begun].last()).map_or((1, 1), |bar| (bar.number, bar.pass));
        Self {
            span: note.origin.span,
            bar,
            pass,
        }
    }
}
