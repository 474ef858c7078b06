//! Recorded sounds and wavetables.

use super::Reader;

/// The first byte of a record of signed 8-bit samples.
pub const PCM: u8 = 0x81;
/// The first byte of a record of 4-bit IMA ADPCM codes, the low half of each byte first.
pub const ADPCM: u8 = 0x82;

#[derive(Clone, Copy, Default)]
pub(crate) struct Sample<'a> {
    pub is_adpcm: bool,
    /// Samples a second, when it is played at `root`.
    pub rate: u32,
    /// In 1/256 semitone.
    pub root: u16,
    pub length: u32,
    /// How many of its last samples repeat. Zero if it plays once.
    pub looped: u32,
    pub data: &'a [u8],
}

impl<'a> Sample<'a> {
    pub fn find(table: &'a [u8], index: u8) -> Option<Self> {
        let mut reader = Reader(Reader(table).nth_record(index)?);
        let is_adpcm = reader.byte()? == ADPCM;
        let (rate, root, length) = (reader.varint()?, reader.varint()?, reader.varint()?);
        Some(Self {
            is_adpcm,
            rate,
            root: root as u16,
            length,
            looped: reader.varint()?.min(length),
            data: reader.0,
        })
    }
}

/// The state of an IMA ADPCM decoder. It starts at zero.
#[derive(Clone, Copy, Debug, Default)]
pub struct Adpcm {
    value: i16,
    index: u8,
}

/// The standard's step sizes, which grow by about a tenth.
static STEPS: [u16; 89] = [
    7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 21, 23, 25, 28, 31, 34, 37, 41, 45, 50, 55, 60, 66,
    73, 80, 88, 97, 107, 118, 130, 143, 157, 173, 190, 209, 230, 253, 279, 307, 337, 371, 408, 449,
    494, 544, 598, 658, 724, 796, 876, 963, 1060, 1166, 1282, 1411, 1552, 1707, 1878, 2066, 2272,
    2499, 2749, 3024, 3327, 3660, 4026, 4428, 4871, 5358, 5894, 6484, 7132, 7845, 8630, 9493,
    10442, 11487, 12635, 13899, 15289, 16818, 18500, 20350, 22385, 24623, 27086, 29794, 32767,
];

impl Adpcm {
    /// The next sample, from the low four bits of `code`.
    pub fn decode(&mut self, code: u8) -> i16 {
        let step = i32::from(STEPS.get(usize::from(self.index)).copied().unwrap_or(0));
        let mut change = step >> 3;
        for bit in 0..3 {
            if code & 4 >> bit != 0 {
                change += step >> bit;
            }
        }
        let value = i32::from(self.value) + if code & 8 == 0 { change } else { -change };
        self.value = value.clamp(i16::MIN.into(), i16::MAX.into()) as i16;
        self.index = match code & 7 {
            ..4 => self.index.saturating_sub(1),
            size => (self.index + 2 * (size - 3)).min(88),
        };
        self.value
    }
}
