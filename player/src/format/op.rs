//! Streams: the notes of one voice, as a string of operations.

use super::{Meter, Reader, Tempo};
use crate::Ticks;

/// Codes below this are one-byte notes: `template * span + slot`, where slot 0 is a rest.
pub const NOTE_WITH_KEY: u8 = 0xB0;
/// Codes from [`NOTE_WITH_KEY`] up to this name a shape, and a key follows.
pub const SHORT_CALL: u8 = 0xD0;
/// Codes from [`SHORT_CALL`] up to this give a phrase's length, and its gap follows.
pub const NOTE_FULL: u8 = 0xF0;
pub const REST: u8 = 0xF1;
pub const DYNAMIC: u8 = 0xF2;
pub const INSTRUMENT: u8 = 0xF3;
pub const DETUNE: u8 = 0xF4;
pub const CALL: u8 = 0xF5;
pub const CALL_EXTENDED: u8 = 0xF6;
pub const TEMPO: u8 = 0xF7;
pub const LOOP_START: u8 = 0xF8;
pub const PART: u8 = 0xF9;
pub const PAN: u8 = 0xFA;
/// A record that cannot change a mono sample, so that any player may skip it.
pub const META: u8 = 0xFF;

/// The first byte of a remark that holds a [`Meter`].
pub const META_METER: u8 = 0;
/// The first byte of a remark that holds the name of a cue.
pub const META_CUE: u8 = 1;

pub const MAX_TEMPLATES: usize = (SHORT_CALL - NOTE_WITH_KEY) as usize;
/// The length of the phrase of the first [`SHORT_CALL`] code.
pub const MIN_PHRASE_BYTES: u32 = 3;
pub const MAX_CALL_DEPTH: usize = 4;
/// A stream's level, out of 127, until it sets another.
pub const DEFAULT_DYNAMIC: u8 = 90;

/// Which stages of its instrument's envelope a note takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Articulation {
    /// Attack, decay, sustain and release.
    #[default]
    Regular,
    /// No sustain: the release follows the decay.
    Short,
    /// No attack and no sustain.
    Staccato,
    /// The decay alone.
    Staccatissimo,
    /// Every stage, held up to the next note.
    Legato,
    /// Attack, decay and sustain, which the next note takes over.
    SlurBegin,
    /// Takes over the note before, and hands on to the next.
    Slur,
    /// Takes over the note before, and releases.
    SlurEnd,
}

impl Articulation {
    fn from_bits(bits: u32) -> Self {
        match bits & 7 {
            0 => Self::Regular,
            1 => Self::Short,
            2 => Self::Staccato,
            3 => Self::Staccatissimo,
            4 => Self::Legato,
            5 => Self::SlurBegin,
            6 => Self::Slur,
            _ => Self::SlurEnd,
        }
    }
}

/// All of a note but its pitch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NoteTemplate {
    /// The wait until the stream's next operation. Zero for all but one note of a chord.
    pub delta: Ticks,
    /// How long the note is held.
    pub gate: Ticks,
    pub articulation: Articulation,
    /// Added to the stream's dynamic.
    pub accent: i8,
}

impl NoteTemplate {
    #[inline(never)]
    fn read(&mut self, reader: &mut Reader) -> Option<()> {
        let head = reader.varint()?;
        let delta = Ticks(head >> 1);
        *self = Self {
            delta,
            gate: delta,
            ..Self::default()
        };
        if head & 1 != 0 {
            let detail = reader.varint()?;
            self.gate = Ticks(detail >> 3);
            self.articulation = Articulation::from_bits(detail);
            self.accent = reader.byte()? as i8;
        }
        Some(())
    }
}

/// Plays earlier bytes of the stream again.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Call {
    pub length: u32,
    /// The bytes between the phrase's end and the call.
    pub gap: u32,
    /// Semitones, modulo 256.
    pub shift: u8,
    pub times: u8,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Op<'a> {
    Note(u8, NoteTemplate),
    Rest(Ticks),
    Dynamic(u8),
    Instrument(u8),
    /// Raises the next note by so many 1/256 semitones.
    Detune(u8),
    Call(Call),
    Tempo(Tempo),
    LoopStart,
    /// An ASCII capital.
    Part(u8),
    /// Sixteenths to the right, as a signed byte.
    Pan(u8),
    Meta(&'a [u8]),
}

/// A stream's record: what its one-byte notes mean, then its operations.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stream<'a> {
    /// The key below that of slot 1.
    base: u8,
    /// The slots that each shape has.
    span: u8,
    templates: Reader<'a>,
    pub ops: &'a [u8],
}

impl<'a> Stream<'a> {
    #[inline(never)]
    pub fn new(record: &'a [u8]) -> Option<Self> {
        let (&[base, span], rest) = record.split_first_chunk()?;
        let mut reader = Reader(rest);
        let templates = Reader(reader.record()?);
        Some(Self {
            base,
            span,
            templates,
            ops: reader.0,
        })
    }

    /// The next operation, or `None` if the bytes are not one.
    #[inline(never)]
    pub fn decode(&self, reader: &mut Reader<'a>) -> Option<Op<'a>> {
        let code = reader.byte()?;
        let mut template = NoteTemplate::default();
        Some(match code {
            ..SHORT_CALL => {
                // Walking the table divides by the span as it goes.
                let keyed = code.checked_sub(NOTE_WITH_KEY);
                let (mut slot, span) = keyed.map_or((code, self.span), |index| (index, 1));
                let mut templates = self.templates;
                loop {
                    template.read(&mut templates)?;
                    let Some(rest) = slot.checked_sub(span) else {
                        break;
                    };
                    slot = rest;
                }
                match slot {
                    _ if keyed.is_some() => Op::Note(reader.byte()?, template),
                    0 => Op::Rest(template.delta),
                    _ => Op::Note(self.base.wrapping_add(slot), template),
                }
            }
            SHORT_CALL..NOTE_FULL => {
                let length = u32::from(code - SHORT_CALL) + MIN_PHRASE_BYTES;
                Op::Call(Call {
                    length,
                    gap: reader.byte()?.into(),
                    shift: 0,
                    times: 1,
                })
            }
            META => Op::Meta(reader.record()?),
            LOOP_START => Op::LoopStart,
            _ => {
                let value = reader.varint()?;
                match code {
                    NOTE_FULL => {
                        template.read(reader)?;
                        Op::Note(value as u8, template)
                    }
                    REST => Op::Rest(Ticks(value)),
                    DYNAMIC => Op::Dynamic(value as u8),
                    INSTRUMENT => Op::Instrument(value as u8),
                    DETUNE => Op::Detune(value as u8),
                    PART => Op::Part(value as u8),
                    PAN => Op::Pan(value as u8),
                    TEMPO => Op::Tempo(Tempo::new(value, reader.byte()?)),
                    CALL | CALL_EXTENDED => {
                        let gap = reader.varint()?;
                        let (shift, times) = if code == CALL {
                            (0, 1)
                        } else {
                            (reader.byte()?, reader.byte()?)
                        };
                        Op::Call(Call {
                            length: value,
                            gap,
                            shift,
                            times,
                        })
                    }
                    _ => return None,
                }
            }
        })
    }
}

/// The meter in a remark, if it holds one.
pub(crate) fn meter_in(meta: &[u8]) -> Option<Meter> {
    let mut reader = Reader(meta);
    reader.byte().filter(|&kind| kind == META_METER)?;
    Some(Meter::new(
        reader.varint()?,
        Ticks(reader.varint()?),
        Ticks(reader.varint()?),
    ))
}

/// The name of the cue in a remark, if it holds one.
pub(crate) fn cue_in(meta: &[u8]) -> Option<&[u8]> {
    match meta {
        [META_CUE, name @ ..] => Some(name),
        _ => None,
    }
}
