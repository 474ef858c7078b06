//! Sample records, which hold recorded sounds and wavetables, and the IMA ADPCM decoder.

use super::reader::Reader;

/// The first byte of a record of signed 8-bit samples.
pub const PCM: u8 = 0x81;
/// The first byte of a record of 4-bit IMA ADPCM codes, the low half of each byte first.
pub const ADPCM: u8 = 0x82;

/// A decoded sample record.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sample<'a> {
    pub is_adpcm: bool,
    /// The sample rate in hertz at which it sounds at the pitch `root`.
    pub rate: u32,
    /// The recorded pitch, in 1/256 semitone.
    pub root: u16,
    /// The length in samples.
    pub length: u32,
    /// The number of samples at the end that repeat. Zero for a one-shot.
    pub loop_length: u32,
    pub data: &'a [u8],
}

impl<'a> Sample<'a> {
    /// Decodes record `index` of the instrument table.
    pub fn find(table: &'a [u8], index: u8) -> Option<Self> {
        let mut reader = Reader(Reader(table).nth_record(index)?);
        let is_adpcm = reader.byte()? == ADPCM;
        let (rate, root, length) = (reader.varint()?, reader.varint()?, reader.varint()?);
        Some(Self {
            is_adpcm,
            rate,
            root: root as u16,
            length,
            loop_length: reader.varint()?.min(length),
            data: reader.0,
        })
    }
}

/// The state of an IMA ADPCM decoder. It starts at zero.
#[derive(Clone, Copy, Debug, Default)]
pub struct Adpcm {
    /// The predictor, which is the last sample.
    value: i16,
    /// The position in [`STEP_SIZES`].
    index: u8,
}

/// The IMA standard's step sizes. Each is about a tenth larger than the one before.
static STEP_SIZES: [u16; 89] = [
    7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 21, 23, 25, 28, 31, 34, 37, 41, 45, 50, 55, 60, 66,
    73, 80, 88, 97, 107, 118, 130, 143, 157, 173, 190, 209, 230, 253, 279, 307, 337, 371, 408, 449,
    494, 544, 598, 658, 724, 796, 876, 963, 1060, 1166, 1282, 1411, 1552, 1707, 1878, 2066, 2272,
    2499, 2749, 3024, 3327, 3660, 4026, 4428, 4871, 5358, 5894, 6484, 7132, 7845, 8630, 9493,
    10442, 11487, 12635, 13899, 15289, 16818, 18500, 20350, 22385, 24623, 27086, 29794, 32767,
];

impl Adpcm {
    /// Decodes the next sample from the low four bits of `code`: a sign and a three-bit magnitude.
    pub fn decode(&mut self, code: u8) -> i16 {
        let step = i32::from(
            STEP_SIZES
                .get(usize::from(self.index))
                .copied()
                .unwrap_or(0),
        );
        let mut change = step >> 3;
        for bit in 0..3 {
            if code & 4 >> bit != 0 {
                change += step >> bit;
            }
        }
        let value = i32::from(self.value) + if code & 8 == 0 { change } else { -change };
        self.value = value.clamp(i16::MIN.into(), i16::MAX.into()) as i16;
        // The standard's index table, as a formula: -1 for magnitudes below 4, then 2, 4, 6 and 8.
        self.index = match code & 7 {
            ..4 => self.index.saturating_sub(1),
            size => (self.index + 2 * (size - 3)).min(88),
        };
        self.value
    }
}
