//! Writes events as words, which `src/player/events.ts` reads.

use alloc::vec::Vec;

use fife_player::{Event, EventKind, Handle};

const EFFECT_FINISHED: u32 = 9;

/// The events of one block.
pub struct EventLog {
    /// For each event its code, its frame, a count, and that many words.
    pub words: Vec<u32>,
    /// A bit for each code that has a listener.
    pub wanted: u32,
}

impl EventLog {
    pub fn new() -> Self {
        Self {
            words: Vec::with_capacity(1_024),
            wanted: 0,
        }
    }

    /// `id_of` gives the caller's number for an effect.
    pub fn push(&mut self, event: Event, id_of: impl FnOnce(Handle) -> u32) {
        let mut write = |code: u32, values: &mut dyn Iterator<Item = u32>| {
            // The caller keeps each effect until it hears of its end.
            if (self.wanted | 1 << EFFECT_FINISHED) & 1 << code == 0 {
                return;
            }
            self.words
                .extend_from_slice(&[code, event.offset as u32, 0]);
            let start = self.words.len();
            values.for_each(|value| self.words.push(value));
            let count = self.words.len() - start;
            self.words[start - 1] = count as u32;
        };
        let (code, values): (_, &[u32]) = match event.kind {
            EventKind::Beat(beat) => (0, &[beat]),
            EventKind::Bar(bar) => (1, &[bar]),
            EventKind::Cue(name) => return write(2, &mut name.chars().map(u32::from)),
            EventKind::Part(label) => (3, &[label.into()]),
            EventKind::NoteStart(note) | EventKind::NoteEnd(note) => (
                4 + u32::from(matches!(event.kind, EventKind::NoteEnd(_))),
                &[
                    note.stream.into(),
                    note.pitch.fine().into(),
                    note.volume.into(),
                ],
            ),
            EventKind::Loop => (6, &[]),
            EventKind::Switched => (7, &[]),
            EventKind::Finished => (8, &[]),
            EventKind::EffectFinished(handle) => (EFFECT_FINISHED, &[id_of(handle)]),
            _ => return,
        };
        write(code, &mut values.iter().copied());
    }
}
