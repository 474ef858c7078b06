//! The output of the MIDI parser.

use std::collections::BTreeMap;

use fife_abc::{Diagnostic, Span};

/// The events of one tune.
#[derive(Clone, Debug)]
pub struct Sequence<'a> {
    /// Its number from 1, which in a type 2 file is that of its track.
    pub number: u32,
    pub division: Division,
    /// The events of all its tracks, in time order.
    pub events: Vec<Event<'a>>,
    /// The tick at which its longest track ends.
    pub end: u64,
    /// For each track that could not be read to its end, the tick at which it breaks off.
    pub damaged_tracks: BTreeMap<u16, u64>,
    /// Warnings of damage in its tracks.
    pub diagnostics: Vec<Diagnostic>,
}

impl Sequence<'_> {
    pub(super) fn new(number: u32, division: Division) -> Self {
        Self {
            number,
            division,
            events: Vec::new(),
            end: 0,
            damaged_tracks: BTreeMap::new(),
            diagnostics: Vec::new(),
        }
    }

    pub(super) fn has_notes(&self) -> bool {
        (self.events.iter()).any(|event| matches!(event.message, Message::NoteOn { .. }))
    }
}

/// What a tick is.
#[derive(Clone, Copy, Debug)]
pub enum Division {
    TicksPerQuarter(u16),
    /// SMPTE time, which no tempo changes.
    TicksPerSecond(f64),
}

#[derive(Clone, Copy, Debug)]
pub struct Event<'a> {
    pub tick: u64,
    /// The number of its track in the file, from 0.
    pub track: u16,
    /// The offset of its first byte in the file.
    pub offset: u32,
    pub message: Message<'a>,
}

impl Event<'_> {
    pub fn span(&self) -> Span {
        Span::new(self.offset as usize, self.offset as usize + 1)
    }
}

/// A message. Channels count from 0, and a note-on of velocity 0 has become a note-off.
#[derive(Clone, Copy, Debug)]
pub enum Message<'a> {
    NoteOn {
        channel: u8,
        key: u8,
        velocity: u8,
    },
    NoteOff {
        channel: u8,
        key: u8,
    },
    Controller {
        channel: u8,
        number: u8,
        value: u8,
    },
    Program {
        channel: u8,
        number: u8,
    },
    /// The pitch wheel, from -8,192 to 8,191.
    Bend {
        channel: u8,
        value: i16,
    },
    /// The pressure on one key or on the whole channel.
    Aftertouch {
        pressure: u8,
    },
    /// A system exclusive message, without its opening 0xF0 and its closing 0xF7.
    SysEx(&'a [u8]),
    Meta {
        kind: u8,
        data: &'a [u8],
    },
}
