//! Wavetables: single cycles of a wave, for several registers, each in a soft and a bright form.
//!
//! They follow an instrument's parameters in its record. Those first parameters are a core sound, so
//! a player without the `wavetable` feature, which reads no further, still plays the track.

use super::instrument::GROUP;
use super::reader::Reader;

/// The groups of parameters that the core sound is padded to.
pub const FALLBACK_GROUPS: usize = 6;
/// The byte after the core sound. A record of the real parameters follows, and then the wavetable.
pub const WAVETABLE_MARK: u8 = 0x80;
/// The base-2 logarithm of the most values in a table, which holds half a cycle.
pub const MAX_TABLE_BITS: u32 = 6;
/// The level of a note that has exactly the stored brightness: mezzo-forte.
pub const NEUTRAL_LEVEL: i32 = 90;
/// The attenuation of a wavetable's patch may be negative, down to this. A table with a high crest
/// factor needs that to be as loud as other sounds at a moderate level.
pub const MIN_ATTENUATION: i16 = -32;

/// The bytes before a wavetable's registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct WavetableHeader {
    /// The base-2 logarithm of the values in each table.
    pub table_bits: u8,
    /// The MIDI key of the first register.
    pub first_key: u8,
    /// The registers in a semitone, in 1/1,024.
    pub registers_per_semitone: u8,
    /// The share of the bright table at the start of a note, in 1/256.
    pub start_brightness: u8,
    /// The share that it approaches over `Param::ModDecay`.
    pub end_brightness: u8,
    /// The change of brightness for each step of the note's level, in 1/4,096 of itself.
    pub velocity_sensitivity: u8,
    /// The greatest random change of frequency for the soft table and the bright one, in 1/256.
    pub soft_noise: u8,
    pub bright_noise: u8,
}

impl WavetableHeader {
    pub const fn from_bytes(bytes: [u8; 8]) -> Self {
        Self {
            table_bits: bytes[0],
            first_key: bytes[1],
            registers_per_semitone: bytes[2],
            start_brightness: bytes[3],
            end_brightness: bytes[4],
            velocity_sensitivity: bytes[5],
            soft_noise: bytes[6],
            bright_noise: bytes[7],
        }
    }

    pub const fn to_bytes(self) -> [u8; 8] {
        [
            self.table_bits,
            self.first_key,
            self.registers_per_semitone,
            self.start_brightness,
            self.end_brightness,
            self.velocity_sensitivity,
            self.soft_noise,
            self.bright_noise,
        ]
    }
}

/// Whether an instrument's record holds a wavetable. This works in a build without the feature too.
pub(crate) fn is_in_record(record: &[u8]) -> bool {
    let mut reader = Reader(record);
    let is_padded = (0..FALLBACK_GROUPS).all(|_| {
        let mask = reader.byte().filter(|mask| mask >> GROUP == 0);
        mask.is_some_and(|mask| (0..mask.count_ones()).all(|_| reader.varint().is_some()))
    });
    is_padded && reader.byte() == Some(WAVETABLE_MARK)
}
