//! Streams and their operations. A stream holds the notes of one written voice as bytecode.
//!
//! Operands are varints, except where an opcode's comment says "byte".

use super::header::{Meter, Tempo};
use super::reader::Reader;
use crate::units::Ticks;
use crate::work::{self, Work};

/// The first of the codes that select a template, and are followed by a key byte.
///
/// Lower codes are one-byte notes: `template × codes_per_template + key_offset`, where an offset of
/// zero is a rest.
pub const NOTE_WITH_KEY: u8 = 0xB0;
/// The first of the codes that give a call's length, and are followed by its gap byte.
pub const SHORT_CALL: u8 = 0xD0;
/// A note with a key and its own inline template.
pub const NOTE_FULL: u8 = 0xF0;
/// Waits for a number of ticks.
pub const REST: u8 = 0xF1;
/// Sets the level of later notes, out of 127.
pub const DYNAMIC: u8 = 0xF2;
/// Sets the instrument of later notes.
pub const INSTRUMENT: u8 = 0xF3;
/// Raises the next note, in 1/256 semitone.
pub const DETUNE: u8 = 0xF4;
/// Replays an earlier phrase, given its length and its gap.
pub const CALL: u8 = 0xF5;
/// A [`CALL`] followed by a transposition byte and a repeat-count byte.
pub const CALL_EXTENDED: u8 = 0xF6;
/// Sets the tempo, given a numerator and a denominator byte.
pub const TEMPO: u8 = 0xF7;
/// Marks the place that the stream loops back to.
pub const LOOP_START: u8 = 0xF8;
/// Marks the start of a part, given its letter.
pub const PART: u8 = 0xF9;
/// Sets the pan of later notes.
pub const PAN: u8 = 0xFA;
/// A record of metadata. It never changes the mono output, so any player may skip it.
pub const META: u8 = 0xFF;

/// The first byte of a [`META`] record that holds a [`Meter`].
pub const META_METER: u8 = 0;
/// The first byte of a [`META`] record that holds the name of a cue.
pub const META_CUE: u8 = 1;

/// The most note templates in a stream.
pub const MAX_TEMPLATES: usize = (SHORT_CALL - NOTE_WITH_KEY) as usize;
/// The phrase length that the code [`SHORT_CALL`] stands for. Each later code adds one byte.
pub const MIN_PHRASE_BYTES: u32 = 3;
/// The deepest that calls may nest.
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
    /// Attack, decay and sustain. The next note continues on the same voice.
    SlurBegin,
    /// Continues the previous note's envelope at a new pitch, and is continued by the next note.
    Slur,
    /// Continues the previous note's envelope at a new pitch, and then releases.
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

/// Everything about a note except its pitch.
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
    /// Decodes `delta << 1 | has_detail`. If that bit is set, `gate << 3 | articulation` and an
    /// accent byte follow. Otherwise the note is regular, and is held for its whole delta.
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

    /// Passes over `code / codes_per_template` templates, or all that there are, and returns the
    /// remainder. Subtracting once for each needs no division.
    #[inline(never)]
    fn skip(templates: &mut Reader, mut code: u32, codes_per_template: u32) -> u32 {
        let (bytes, mut at) = (templates.0, 0);
        let skip_varint = |mut at: usize| {
            while bytes.get(at).is_some_and(|&byte| byte >= 0x80) {
                at += 1;
            }
            at + 1
        };
        while code >= codes_per_template
            && let Some(head) = bytes.get(at)
        {
            work::count(Work::SkippedTemplate);
            code -= codes_per_template;
            at = skip_varint(at);
            if head & 1 != 0 {
                at = skip_varint(at) + 1;
            }
        }
        templates.0 = bytes.get(at..).unwrap_or_default();
        code
    }
}

/// A call, which replays a phrase: a range of earlier bytes of the same stream.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Call {
    /// The phrase's length in bytes.
    pub length: u32,
    /// The bytes between the phrase's end and the call.
    pub gap: u32,
    /// The transposition in semitones, modulo 256.
    pub shift: u8,
    /// The number of times that the phrase plays.
    pub times: u8,
}

/// A decoded operation.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Op<'a> {
    /// A MIDI key, and the rest of the note.
    Note(u8, NoteTemplate),
    Rest(Ticks),
    Dynamic(u8),
    Instrument(u8),
    /// Raises the next note, in 1/256 semitone.
    Detune(u8),
    Call(Call),
    Tempo(Tempo),
    LoopStart,
    /// The part's label, an ASCII capital letter.
    Part(u8),
    /// Sixteenths to the right, as a signed byte.
    Pan(u8),
    Meta(&'a [u8]),
}

/// A stream's record: the table that defines its one-byte notes, and then its operations.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stream<'a> {
    /// The key that a one-byte note's offset is added to.
    base_key: u8,
    /// The number of one-byte codes for each template: one rest, and a range of keys.
    codes_per_template: u8,
    templates: Reader<'a>,
    pub ops: &'a [u8],
}

impl<'a> Stream<'a> {
    #[inline(never)]
    pub fn new(record: &'a [u8]) -> Option<Self> {
        let (&[base_key, codes_per_template], rest) = record.split_first_chunk()?;
        let mut reader = Reader(rest);
        let templates = Reader(reader.record()?);
        Some(Self {
            base_key,
            codes_per_template,
            templates,
            ops: reader.0,
        })
    }

    /// Whether the stream is a string of operations that [`decode`](Self::decode) can read.
    #[inline(always)]
    pub fn is_valid(&self) -> bool {
        // A note is valid if its template is, so the templates are read once and not for each note.
        let (mut templates, mut count) = (self.templates, 0);
        while count < usize::from(NOTE_WITH_KEY)
            && NoteTemplate::default().read(&mut templates).is_some()
        {
            count += 1;
        }
        let short_codes = (count * usize::from(self.codes_per_template)).min(NOTE_WITH_KEY.into());
        let mut ops = self.ops;
        loop {
            ops = match *ops {
                [] => return true,
                [code, ref rest @ ..] if usize::from(code) < short_codes => rest,
                [code @ 0..NOTE_FULL, _, ref rest @ ..]
                    if code >= SHORT_CALL
                        || usize::from(code.wrapping_sub(NOTE_WITH_KEY))
                            < count.min(MAX_TEMPLATES) =>
                {
                    rest
                }
                [0..NOTE_FULL, ..] => return false,
                _ => {
                    let mut reader = Reader(ops);
                    if self.decode(&mut reader).is_none() {
                        return false;
                    }
                    reader.0
                }
            };
        }
    }

    /// Decodes the next operation. Returns `None` at the end, or if the bytes are malformed.
    #[inline(never)]
    pub fn decode(&self, reader: &mut Reader<'a>) -> Option<Op<'a>> {
        let code = reader.byte()?;
        let mut template = NoteTemplate::default();
        Some(match code {
            ..SHORT_CALL => {
                let keyed_template = code.checked_sub(NOTE_WITH_KEY);
                let (key_offset, codes_per_template) =
                    keyed_template.map_or((code, self.codes_per_template), |index| (index, 1));
                let mut templates = self.templates;
                let key_offset = NoteTemplate::skip(
                    &mut templates,
                    key_offset.into(),
                    codes_per_template.into(),
                ) as u8;
                template.read(&mut templates)?;
                match key_offset {
                    _ if keyed_template.is_some() => Op::Note(reader.byte()?, template),
                    0 => Op::Rest(template.delta),
                    _ => Op::Note(self.base_key.wrapping_add(key_offset), template),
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

/// The meter in a [`META`] record, if it holds one.
pub(crate) fn meter_in(meta: &[u8]) -> Option<Meter> {
    let mut reader = Reader(meta);
    reader.byte().filter(|&kind| kind == META_METER)?;
    Some(Meter::new(
        reader.varint()?,
        Ticks(reader.varint()?),
        Ticks(reader.varint()?),
    ))
}

/// The name of the cue in a [`META`] record, if it holds one.
pub(crate) fn cue_in(meta: &[u8]) -> Option<&[u8]> {
    match meta {
        [META_CUE, name @ ..] => Some(name),
        _ => None,
    }
}
