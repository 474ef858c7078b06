//! What people need to know about a blob and the player does not.

use crate::arrange::{Arrangement, InstrumentEntry};
use crate::perform::{PlayedBar, PlayedNote};
use fife_abc::{Span, Spelling};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Leads from a blob's notes back to the source.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SourceMap {
    /// One for each of the blob's streams, in the same order.
    pub voices: Vec<VoiceMap>,
    /// What the notes are played on.
    pub sounds: Vec<SoundMap>,
    pub(crate) bars: Vec<PlayedBar>,
}

/// An instrument as the source names it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SoundMap {
    /// The name of a preset or a definition, or "drums".
    pub name: String,
    /// The nearest General MIDI program, counted from 0. None for the drum kit.
    pub program: Option<u8>,
    /// The parameters and values of a definition that makes it. None for the drum kit.
    pub settings: Vec<(&'static str, String)>,
}

/// The source of one stream.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct VoiceMap {
    /// The id after `V:`, or "1".
    pub id: String,
    /// From `name=`.
    pub name: Option<String>,
    /// The most notes that it holds at once.
    pub polyphony: usize,
    /// One for each of the stream's notes, in the same order.
    pub notes: Vec<NoteOrigin>,
}

/// Where a played note was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NoteOrigin {
    /// The note's text.
    pub span: Span,
    /// Its instrument, in [`SourceMap::sounds`].
    pub sound: usize,
    /// Its written pitch. None for a note that nobody wrote, such as one of a trill.
    pub spelling: Option<Spelling>,
}

impl SourceMap {
    pub(crate) fn new(arrangement: &Arrangement) -> Self {
        let performance = &arrangement.performance;
        let sounds = arrangement.parts.iter().map(|part| SoundMap {
            name: part.name.clone(),
            program: part.program,
            settings: match &arrangement.performers[part.performer.0] {
                InstrumentEntry::Instrument(instrument) => instrument.settings(),
                InstrumentEntry::Kit(_) => Vec::new(),
            },
        });
        let voices = performance.voices.iter().map(|voice| VoiceMap {
            id: voice.id.clone(),
            name: voice.name.clone(),
            polyphony: polyphony(&voice.notes),
            notes: (voice.notes.iter())
                .map(|note| NoteOrigin {
                    span: note.origin.span,
                    sound: note.sound.0,
                    spelling: note.origin.spelling,
                })
                .collect(),
        });
        Self {
            voices: voices.collect(),
            sounds: sounds.collect(),
            bars: performance.bars.clone(),
        }
    }
}

fn polyphony(notes: &[PlayedNote]) -> usize {
    let mut ends = BinaryHeap::new();
    for note in notes {
        // A note takes the place of the one that ended first, so the heap never shrinks.
        let end = Reverse(note.start + note.length);
        if let Some(mut first) = ends.peek_mut()
            && *first >= Reverse(note.start)
        {
            *first = end;
            continue;
        }
        ends.push(end);
    }
    ends.len()
}
