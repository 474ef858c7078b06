//! The interpreter of one stream: its program counter, its call stack and its running settings.

use super::{Note, RampsOffset, SequencerEvent};
use crate::borrows::{BorrowVisitor, Usage};
use crate::config;
use crate::format::Reader;
use crate::format::op::{Call, DEFAULT_DYNAMIC, MAX_CALL_DEPTH, Op, Stream};
use crate::format::ramps::Ramps;
use crate::work::{self, Work};
use crate::{Pan, Pitch, Ticks};

/// An entry of the call stack. A phrase returns to the call operation itself, which then either
/// starts another pass or goes on.
#[derive(Clone, Copy, Debug)]
struct CallFrame {
    /// The byte offset of the call operation.
    call_at: u32,
    /// The phrase ends this many bytes before `call_at`.
    gap: u16,
    /// The passes through the phrase, counting the current one.
    passes: u8,
    /// The transposition to restore on return.
    outer_shift: u8,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cursor<'a> {
    /// The ticks until the next operation is due.
    pub wait: Ticks,
    record: &'a [u8],
    /// The byte offsets of the next operation, and of the one that marks the start of the loop.
    at: u32,
    loop_start: u32,
    /// Passes already made by the call at `at`.
    passes: u8,
    /// The transposition of the phrases being called, in semitones modulo 256.
    shift: u8,
    /// Raises the next note, in 1/256 semitone.
    detune: u8,
    dynamic: u8,
    instrument: u8,
    pan: Pan,
    /// How many of the frames are in use.
    depth: u8,
    frames: [CallFrame; MAX_CALL_DEPTH],
}

impl<'a> Cursor<'a> {
    /// The wait of a stream that has ended.
    pub const ENDED: Ticks = Ticks(u32::MAX);

    pub const fn new(record: &'a [u8]) -> Self {
        Self {
            wait: Ticks(0),
            record,
            at: 0,
            loop_start: 0,
            passes: 0,
            shift: 0,
            detune: 0,
            dynamic: DEFAULT_DYNAMIC,
            instrument: 0,
            pan: Pan::CENTER,
            depth: 0,
            frames: [CallFrame {
                call_at: 0,
                gap: 0,
                passes: 0,
                outer_shift: 0,
            }; MAX_CALL_DEPTH],
        }
    }

    /// Goes back to the start of the loop, where the stream sets again whatever is not the default.
    pub fn rewind(&mut self) {
        *self = Self {
            at: self.loop_start,
            loop_start: self.loop_start,
            ..Self::new(self.record)
        };
    }

    /// Does one operation. `None` means that the stream has ended or cannot be read.
    #[inline(never)]
    pub fn step(&mut self, stream_index: u8) -> Option<SequencerEvent<'a>> {
        if let Some(&frame) = self.frames.get(usize::from(self.depth).wrapping_sub(1))
            && self.at >= frame.call_at.wrapping_sub(frame.gap.into())
        {
            self.depth -= 1;
            self.at = frame.call_at;
            self.passes = frame.passes;
            self.shift = frame.outer_shift;
        }
        work::count(Work::Operation);
        let stream = Stream::new(self.record)?;
        let op_at = self.at;
        let mut reader = Reader(stream.ops.get(op_at as usize..)?);
        let op = stream.decode(&mut reader)?;
        self.at = stream.ops.len().wrapping_sub(reader.0.len()) as u32;
        match op {
            Op::Note(key, template) => {
                self.wait = template.delta;
                let key = key.wrapping_add(self.shift);
                let fine = u16::from_le_bytes([core::mem::take(&mut self.detune), key]);
                return Some(SequencerEvent::Note(Note {
                    stream: stream_index,
                    pitch: Pitch::from_fine(fine),
                    length: template.gate,
                    volume: self.dynamic.wrapping_add_signed(template.accent) & 0x7F,
                    articulation: template.articulation,
                    instrument: self.instrument,
                    pan: self.pan,
                }));
            }
            Op::Tempo(tempo) => return Some(SequencerEvent::Tempo(tempo)),
            Op::Meta(meta) if config::AUTOMATION && Ramps::in_meta(meta).is_some() => {
                return Some(SequencerEvent::Ramps(RampsOffset(op_at)));
            }
            Op::Meta(meta) => return Some(SequencerEvent::Meta(meta)),
            Op::LoopStart => {
                self.loop_start = op_at;
                return Some(SequencerEvent::LoopStart);
            }
            Op::Part(label) => return Some(SequencerEvent::Part(label)),
            Op::Pan(pan) => self.pan = Pan(pan as i8),
            Op::Rest(length) => self.wait = length,
            Op::Dynamic(dynamic) => self.dynamic = dynamic,
            Op::Instrument(instrument) => self.instrument = instrument,
            Op::Detune(detune) => self.detune = detune,
            Op::Call(call) => self.call(call, op_at)?,
        }
        Some(SequencerEvent::None)
    }

    /// The ramps that this stream has at `offset`, unless no lane of them moves.
    #[inline(never)]
    pub fn ramps(&self, offset: RampsOffset) -> Option<Ramps<'a>> {
        let stream = Stream::new(self.record)?;
        // Past the opcode, a meta operation is one record.
        let mut reader = Reader(stream.ops.get(offset.0 as usize + 1..)?);
        Ramps::in_meta(reader.record()?).filter(|ramps| !ramps.is_empty())
    }

    /// Starts another pass through the phrase, unless all have been played.
    fn call(&mut self, call: Call, call_at: u32) -> Option<()> {
        let passes = core::mem::take(&mut self.passes);
        if passes < call.times {
            let gap = u16::try_from(call.gap).ok()?;
            let frame = CallFrame {
                call_at,
                gap,
                passes: passes + 1,
                outer_shift: self.shift,
            };
            *self.frames.get_mut(usize::from(self.depth))? = frame;
            self.depth += 1;
            self.at = call_at.checked_sub(call.gap)?.checked_sub(call.length)?;
            self.shift = self.shift.wrapping_add(call.shift);
        }
        Some(())
    }

    pub fn visit_borrows(&mut self, visitor: &mut BorrowVisitor, usage: Usage) {
        let Self {
            wait: _,
            record,
            at: _,
            loop_start: _,
            passes: _,
            shift: _,
            detune: _,
            dynamic: _,
            instrument: _,
            pan: _,
            depth: _,
            frames: _,
        } = self;
        visitor.visit(record, usage);
    }
}
