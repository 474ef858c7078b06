//! Instruments: lists of numbers, in which zero is the default and takes no room.

use super::Reader;

/// The first byte of a record of (key, instrument) pairs.
pub const KIT: u8 = 0x80;
/// The parameters that one mask byte speaks for.
pub const GROUP: usize = 7;

/// The place of each number in an instrument. New ones go at the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Param {
    /// A [`Wave`].
    Wave,
    /// Below full scale, in 1/16 octave of amplitude.
    Attenuation,
    /// Milliseconds.
    Attack,
    /// Milliseconds.
    Decay,
    /// How far the decay falls, in 1/256 of the peak.
    Fall,
    /// Milliseconds.
    Release,
    /// The pulse's high share of the cycle in 1/256, XOR 128.
    Duty,
    /// The pitch of every note, in 1/256 semitone.
    FixedPitch,
    /// Added to each note's pitch, in 1/256 semitone, modulo 65,536.
    Transpose,
}

/// How many parameters the format has.
pub const PARAMS: usize = Param::Transpose as usize + 1;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Wave {
    #[default]
    Pulse,
    Triangle,
    Saw,
    Noise,
    ShortNoise,
}

/// One instrument's parameters.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Patch([u16; PARAMS]);

impl Patch {
    /// Reads instrument `index` of `table`, or that kit's instrument for `key`.
    #[inline(never)]
    pub fn load(&mut self, table: &[u8], index: u8, key: u8) -> Option<()> {
        let mut record = Reader(table).nth_record(index)?;
        if let [KIT, pairs @ ..] = record {
            let [_, index] = pairs.as_chunks().0.iter().find(|[drum, _]| *drum == key)?;
            record = Reader(table).nth_record(*index)?;
        }
        let mut reader = Reader(record);
        // The marker bit above the mask tells when the group is used up.
        let mut mask = 1;
        for value in &mut self.0 {
            if mask == 1 {
                let Some(next) = reader.byte() else { break };
                mask = next | 1 << GROUP;
            }
            if mask & 1 != 0 {
                *value = reader.varint()? as u16;
            }
            mask >>= 1;
        }
        Some(())
    }

    #[inline(always)]
    pub fn get(&self, param: Param) -> u16 {
        self.0.get(param as usize).copied().unwrap_or(0)
    }

    pub fn wave(&self) -> Wave {
        match self.get(Param::Wave) {
            1 => Wave::Triangle,
            2 => Wave::Saw,
            3 => Wave::Noise,
            4 => Wave::ShortNoise,
            _ => Wave::Pulse,
        }
    }
}
