//! A track as a list, for tools.

use heapless::Vec;

use super::{Cursor, Note, Sequencer, SequencerEvent};
use crate::format::{Header, MAX_STREAMS, op};
use crate::{Meter, Ramps, Tempo, Ticks};

/// Something that happens in a track.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Entry<'a> {
    /// A note starts.
    Note(Note),
    /// The tempo is set. A score begins with one.
    Tempo(Tempo),
    /// The meter is set. A score has one at its start.
    Meter(Meter),
    /// The marked loop starts.
    LoopStart,
    /// The part with this label starts for the first time.
    Part(char),
    /// A cue of this name.
    Cue(&'a str),
    /// How the note of the next entry changes while it sounds. Only a build with the `automation`
    /// feature lists these.
    Ramps(Ramps<'a>),
}

/// The iterator of [`MusicTrack::score`](crate::MusicTrack::score).
#[derive(Clone, Debug)]
pub struct Score<'a> {
    /// The tempo and the meter from the header, which come before any stream is read.
    opening: core::array::IntoIter<Entry<'a>, 2>,
    sequencer: Sequencer<Vec<Cursor<'a>, MAX_STREAMS>>,
    /// A note whose ramps were the last entry.
    next_note: Option<Note>,
    now: Ticks,
    length: Ticks,
    op_budget: u32,
}

/// The operations that may be saved up, and those that each entry earns. A compiled track needs a
/// few for an entry. A forged one could do billions, and its score ends when they run out.
const MAX_OP_BUDGET: u32 = 1 << 20;
const OPS_PER_ENTRY: u32 = 32;

impl<'a> Score<'a> {
    pub(crate) fn new(header: &Header<'a>) -> Self {
        let mut sequencer = Sequencer::default();
        sequencer.view().load(header.streams);
        let opening = [Entry::Tempo(header.tempo), Entry::Meter(header.meter)].into_iter();
        Self {
            opening,
            sequencer,
            next_note: None,
            now: Ticks(0),
            length: header.length,
            op_budget: MAX_OP_BUDGET,
        }
    }
}

impl<'a> Iterator for Score<'a> {
    type Item = (Ticks, Entry<'a>);

    fn next(&mut self) -> Option<Self::Item> {
        if let Some(entry) = self.opening.next() {
            return Some((Ticks(0), entry));
        }
        if let Some(note) = self.next_note.take() {
            return Some((self.now, Entry::Note(note)));
        }
        while self.op_budget > 0 {
            self.op_budget -= 1;
            let sequencer = self.sequencer.view();
            let event = if self.now < self.length {
                sequencer.step()
            } else {
                Some(sequencer.step_final_marker(Ticks(0))?)
            };
            let entry = match event {
                Some(SequencerEvent::Note(note)) => {
                    match sequencer.ramps(&note, sequencer.ramps_offset()) {
                        Some(ramps) => {
                            self.next_note = Some(note);
                            Some(Entry::Ramps(ramps))
                        }
                        None => Some(Entry::Note(note)),
                    }
                }
                Some(SequencerEvent::Tempo(tempo)) => Some(Entry::Tempo(tempo)),
                Some(SequencerEvent::Meta(meta)) => match op::cue_in(meta) {
                    Some(name) => str::from_utf8(name).ok().map(Entry::Cue),
                    None => op::meter_in(meta).map(Entry::Meter),
                },
                Some(SequencerEvent::Part(label)) => Some(Entry::Part(label.into())),
                // Every stream marks the start of the loop, so list only the first one.
                Some(SequencerEvent::LoopStart) => {
                    (sequencer.next_stream == 0).then_some(Entry::LoopStart)
                }
                Some(SequencerEvent::None | SequencerEvent::Ramps(_)) => None,
                None => {
                    let wait = sequencer.wait(Ticks(self.length.0 - self.now.0));
                    sequencer.advance(wait);
                    self.now.0 += wait.0;
                    None
                }
            };
            if let Some(entry) = entry {
                self.op_budget = MAX_OP_BUDGET.min(self.op_budget + OPS_PER_ENTRY);
                return Some((self.now, entry));
            }
        }
        None
    }
}
