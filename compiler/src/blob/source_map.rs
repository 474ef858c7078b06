//! The names and source positions that go with a blob. The player does not need them, so the blob
//! does not store them.

use crate::arrange::{Arrangement, InstrumentEntry};
use crate::perform::{PlayedBar, PlayedNote, Timing};
use fife_abc::{Span, Spelling};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Leads from a blob's notes back to the source.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SourceMap {
    /// One for each of the blob's streams, in the same order.
    pub voices: Vec<VoiceMap>,
    /// The instruments that the notes are played on, with an entry for each voice that uses one.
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
    /// The parameters and values of a definition that makes this instrument. Empty for the drum
    /// kit.
    pub settings: Vec<(&'static str, String)>,
}

/// The voice that one of the blob's streams was compiled from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct VoiceMap {
    /// The id after `V:`, or "1".
    pub id: String,
    /// The voice's `name=`, if it has one.
    pub name: Option<String>,
    /// The most notes that the voice holds at once.
    pub polyphony: usize,
    /// One for each of the stream's notes, in the same order.
    pub notes: Vec<NoteOrigin>,
}

/// Where a played note was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NoteOrigin {
    /// The note's text. It is empty for a note of a MIDI file.
    pub span: Span,
    /// The note's instrument, as an index into [`SourceMap::sounds`].
    pub sound: usize,
    /// The written pitch. None for a generated note, such as one of a trill.
    pub spelling: Option<Spelling>,
}

impl SourceMap {
    pub(crate) fn new(arrangement: &Arrangement) -> Self {
        let mut map = Self::brief(arrangement);
        let performance = &arrangement.performance;
        let sounds = arrangement.assignments.iter().map(|assignment| SoundMap {
            name: assignment.name.clone(),
            program: assignment.program,
            settings: match &arrangement.instruments[assignment.instrument.0] {
                InstrumentEntry::Instrument(instrument) => instrument.settings(),
                InstrumentEntry::Kit(_) => Vec::new(),
            },
        });
        map.sounds = sounds.collect();
        for (listed, voice) in map.voices.iter_mut().zip(&performance.voices) {
            listed.notes = (voice.notes.iter())
                .map(|note| NoteOrigin {
                    span: match performance.timing {
                        Timing::Written => note.origin.span,
                        Timing::Recorded => Span::default(),
                    },
                    sound: note.instrument.0,
                    spelling: note.origin.spelling,
                })
                .collect();
        }
        map
    }

    /// The voices and bars, with no notes and no sounds.
    pub(crate) fn brief(arrangement: &Arrangement) -> Self {
        let performance = &arrangement.performance;
        let voices = performance.voices.iter().map(|voice| VoiceMap {
            id: voice.id.clone(),
            name: voice.name.clone(),
            polyphony: polyphony(&voice.notes),
            notes: Vec::new(),
        });
        Self {
            voices: voices.collect(),
            sounds: Vec::new(),
            bars: performance.bars.clone(),
        }
    }
}

/// The most notes that overlap. `notes` must be in order of start.
fn polyphony(notes: &[PlayedNote]) -> usize {
    // The end of each chord that is held, and its number of notes.
    let mut chords = BinaryHeap::new();
    // The same of the latest chord. Most end before the next starts, and so never enter the heap.
    let mut latest = None;
    let (mut held, mut most) = (0, 0);
    for chord in notes.chunk_by(|one, next| one.start == next.start && one.length == next.length) {
        let PlayedNote { start, length, .. } = chord[0];
        match latest.replace((start + length, chord.len())) {
            Some((end, size)) if end <= start => held -= size,
            Some(overlapping) => chords.push(Reverse(overlapping)),
            None => {}
        }
        while let Some(&Reverse((end, size))) = chords.peek()
            && end <= start
        {
            chords.pop();
            held -= size;
        }
        held += chord.len();
        most = most.max(held);
    }
    most
}

/// A stream's name: its voice's id in the source, or else its number from 1.
pub(crate) fn stream_name(map: Option<&SourceMap>, stream: usize) -> String {
    map.and_then(|map| map.voices.get(stream))
        .map_or_else(|| (stream + 1).to_string(), |voice| voice.id.clone())
}
