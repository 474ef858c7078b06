//! Reads a track's streams side by side, and yields their notes, tempos and markers in tick order.
//!
//! The input is the streams of a blob, and the output is one [`SequencerEvent`] for each operation.
//! Nothing here knows of samples or sound. Each step does a bounded amount of work, and a stream
//! that cannot be decoded just ends. Read `cursor.rs` first: it interprets one stream. `score.rs`
//! runs the same sequencer to list a track for tools.

mod cursor;
pub(crate) mod marker;
mod score;

use heapless::{Vec, VecView};

use crate::borrows::{BorrowVisitor, Usage};
use crate::config::{self, feature_field};
use crate::format::Reader;
use crate::format::ramps::Ramps;
use crate::work::{self, Work};
use crate::{Articulation, Pan, Pitch, Tempo, Ticks};
pub(crate) use cursor::Cursor;
pub use score::{Entry, Score};

/// A note of a track.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// The stream that holds it, from 0.
    pub stream: u8,
    /// Its pitch. For a drum, its General MIDI number.
    pub pitch: Pitch,
    /// How long it is held.
    pub length: Ticks,
    /// Its level out of 127. Amplitude goes with the square of it.
    pub volume: u8,
    /// The stages of the envelope that it takes.
    pub articulation: Articulation,
    /// Which of the track's instruments plays it.
    pub instrument: u8,
    /// The pan of its stream. Its instrument's own pan is added to that.
    pub pan: Pan,
}

/// Where a note's ramps are among the operations of its stream. It takes less RAM than they do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RampsOffset(u32);

impl RampsOffset {
    /// The offset of a note that has no ramps.
    pub const NONE: Self = Self(u32::MAX);
}

impl Default for RampsOffset {
    fn default() -> Self {
        Self::NONE
    }
}

type LatestRamps = feature_field!(AUTOMATION, RampsOffset);

/// The outcome of one operation.
#[derive(Clone, Copy)]
pub(crate) enum SequencerEvent<'a> {
    Note(Note),
    Tempo(Tempo),
    LoopStart,
    Part(u8),
    Meta(&'a [u8]),
    /// The ramps of the notes that follow in this stream at this tick.
    Ramps(RampsOffset),
    /// The operation changed only the state of its cursor.
    None,
}

/// One [`Cursor`] for each stream, merged in tick order.
///
/// `Cursors` is a `heapless::Vec`. The methods take its unsized view, so that the music and the
/// effects, which have different capacities, share one copy of the code.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sequencer<Cursors: ?Sized> {
    /// The index of the next cursor to read. Those before it have nothing left to do at the present tick.
    next_stream: usize,
    /// The ramps that the next cursor has set at the present tick.
    ramps: LatestRamps,
    cursors: Cursors,
}

impl<'a, const N: usize> Sequencer<Vec<Cursor<'a>, N>> {
    pub fn view(&mut self) -> &mut Sequencer<VecView<Cursor<'a>>> {
        self
    }
}

impl<'a> Sequencer<VecView<Cursor<'a>>> {
    /// Sets a cursor at the start of each of the first streams.
    pub fn load(&mut self, streams: &'a [u8]) {
        self.next_stream = 0;
        self.ramps.set(RampsOffset::NONE);
        self.cursors.clear();
        let mut streams = Reader(streams);
        while let Some(record) = streams.record()
            && self.cursors.push(Cursor::new(record)).is_ok()
        {}
    }

    /// Does one operation that is due, if one is left. Its work is bounded.
    pub fn step(&mut self) -> Option<SequencerEvent<'a>> {
        loop {
            let cursor = self.cursors.get_mut(self.next_stream)?;
            if cursor.wait.0 == 0 {
                match cursor.step(self.next_stream as u8) {
                    None => cursor.wait = Cursor::ENDED,
                    Some(SequencerEvent::Ramps(offset)) if config::AUTOMATION => {
                        self.ramps.set(offset);
                        return Some(SequencerEvent::None);
                    }
                    step => return step,
                }
            }
            self.ramps.set(RampsOffset::NONE);
            self.next_stream += 1;
        }
    }

    /// Where the ramps are of the note that [`step`](Self::step) has just given.
    pub fn ramps_offset(&self) -> RampsOffset {
        self.ramps.or(RampsOffset::NONE)
    }

    /// The ramps of `note`, which came with this offset.
    #[inline(always)]
    pub fn ramps(&self, note: &Note, offset: RampsOffset) -> Option<Ramps<'a>> {
        if !config::AUTOMATION || offset == RampsOffset::NONE {
            return None;
        }
        self.cursors.get(usize::from(note.stream))?.ramps(offset)
    }

    /// The ticks until an operation is due, or `limit` if that is sooner.
    pub fn wait(&self, limit: Ticks) -> Ticks {
        self.cursors
            .iter()
            .fold(limit, |wait, cursor| wait.min(cursor.wait))
    }

    /// Lets `ticks` pass, which must be no more than [`wait`](Self::wait).
    #[inline(never)]
    pub fn advance(&mut self, ticks: Ticks) {
        work::count_many(Work::WaitStream, self.cursors.len());
        self.next_stream = 0;
        for cursor in self.cursors.iter_mut() {
            cursor.wait.0 = cursor.wait.0.wrapping_sub(ticks.0);
        }
    }

    /// Does one operation of the first stream ahead of time, if it is due in exactly `ticks`, at the
    /// end of the track. Only markers count there, so anything else gives [`SequencerEvent::None`].
    #[inline(never)]
    pub fn step_final_marker(&mut self, ticks: Ticks) -> Option<SequencerEvent<'a>> {
        let cursor = self
            .cursors
            .first_mut()
            .filter(|cursor| cursor.wait == ticks)?;
        cursor.wait = Ticks(0);
        let event = cursor.step(0);
        cursor.wait.0 = cursor.wait.0.saturating_add(ticks.0);
        match event? {
            marker @ (SequencerEvent::Part(_) | SequencerEvent::Meta(_)) => Some(marker),
            _ => Some(SequencerEvent::None),
        }
    }

    /// A copy of the first stream's cursor, which can read ahead to the next tempo or meter.
    pub fn first_cursor(&self) -> Option<Cursor<'a>> {
        self.cursors.first().copied()
    }

    pub fn keep_streams(&mut self, count: usize) {
        self.cursors.truncate(count);
    }

    /// Copies the cursors of `other`, which reads the same track.
    pub fn copy_position_from(&mut self, other: &Self) {
        for (cursor, other) in self.cursors.iter_mut().zip(other.cursors.iter()) {
            *cursor = *other;
        }
    }

    /// Takes every stream back to the start of the marked loop, or of the track if it marks none.
    pub fn rewind(&mut self) {
        self.cursors.iter_mut().for_each(Cursor::rewind);
    }

    pub fn visit_borrows(&mut self, visitor: &mut BorrowVisitor, usage: Usage) {
        let Self {
            next_stream: _,
            ramps: _,
            cursors,
        } = self;
        for cursor in cursors.iter_mut() {
            cursor.visit_borrows(visitor, usage);
        }
    }
}
