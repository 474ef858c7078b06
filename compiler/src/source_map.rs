//! What people need to know about a blob and the player does not.

use crate::arrange::Arrangement;
use crate::perform::{PlayedBar, PlayedNote};
use fife_abc::{Span, Spelling};

/// Leads from a blob's notes back to the source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SourceMap {
    /// One for each of the blob's streams, in the same order.
    pub voices: Vec<VoiceMap>,
    /// What the notes are played on.
    pub sounds: Vec<SoundMap>,
}

/// An instrument as the source names it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SoundMap {
    /// The name of a preset or a definition, or "drums".
    pub name: String,
    /// The nearest General MIDI program, counted from 0. None for the drum kit.
    pub program: Option<u8>,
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
    /// Its instrument, in [`SourceMap::sounds`].
    pub sound: usize,
    /// None for a note that nobody wrote, such as one of a trill.
    pub(crate) spelling: Option<Spelling>,
}

impl SourceMap {
    pub(crate) fn new(arrangement: &Arrangement) -> Self {
        let performance = &arrangement.performance;
        let sounds = arrangement.parts.iter().map(|part| SoundMap {
            name: part.name.clone(),
            program: part.program,
        });
        let voices = performance.voices.iter().map(|voice| VoiceMap {
            id: voice.id.clone(),
            name: voice.name.clone(),
            notes: (voice.notes.iter())
                .map(|note| NoteOrigin::new(note, &performance.bars))
                .collect(),
        });
        Self {
            voices: voices.collect(),
            sounds: sounds.collect(),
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
            sound: note.sound.0,
            spelling: note.origin.spelling,
        }
    }
}
