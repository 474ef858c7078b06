//! Sample records, which hold recorded sounds and wavetables.

pub use super::adpcm::Adpcm;
use super::reader::Reader;
use crate::borrows::{BorrowVisitor, Usage};

/// The first byte of a record of signed 8-bit samples.
pub const PCM: u8 = 0x81;
/// The first byte of a record of 4-bit IMA ADPCM codes, the low half of each byte first.
pub const ADPCM: u8 = 0x82;

/// A decoded sample record.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sample<'a> {
    pub is_adpcm: bool,
    /// The recorded pitch, in 1/256 semitone.
    pub root: u16,
    /// The length in samples.
    pub length: u32,
    /// The number of samples at the end that repeat. Zero for a one-shot.
    pub loop_length: u32,
    pub data: &'a [u8],
}

impl<'a> Sample<'a> {
    /// Decodes record `index` of the instrument table into this sample. Returns the sample rate in
    /// hertz at which it sounds at the pitch `root`.
    #[inline(always)]
    pub fn load(&mut self, table: &'a [u8], index: u8) -> Option<u32> {
        let mut reader = Reader(Reader(table).nth_record(index)?);
        self.is_adpcm = reader.byte()? == ADPCM;
        let rate = reader.varint()?;
        self.root = reader.varint()? as u16;
        self.length = reader.varint()?;
        self.loop_length = reader.varint()?.min(self.length);
        self.data = reader.0;
        Some(rate)
    }

    /// The index of the first sample that repeats, or the length if none does.
    #[inline(always)]
    pub fn loop_start(&self) -> u32 {
        self.length - self.loop_length
    }

    pub fn visit_borrows(&mut self, visitor: &mut BorrowVisitor, usage: Usage) {
        let Self {
            is_adpcm: _,
            root: _,
            length: _,
            loop_length: _,
            data,
        } = self;
        visitor.visit(data, usage);
    }
}
