//! Reads the primitives that a blob is built from: bytes, varints and records.

use crate::work::{self, Work};

/// The bytes still to be read. Each method consumes from the front, and returns `None` if the bytes
/// run out or are malformed.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    pub fn byte(&mut self) -> Option<u8> {
        let (&byte, rest) = self.0.split_first()?;
        self.0 = rest;
        Some(byte)
    }

    /// Reads a postcard varint: seven bits a byte, lowest first, up to 32 bits. postcard's own decoder
    /// takes twice the flash and the cycles on a Cortex-M0+.
    #[inline(never)]
    pub fn varint(&mut self) -> Option<u32> {
        let mut byte = self.byte()?;
        let (mut value, mut shift) = (u32::from(byte), 0);
        while byte >= 0x80 {
            byte = self.byte()?;
            shift += 7;
            // The fifth byte has room for four bits.
            if shift == 28 && byte >= 16 {
                return None;
            }
            // Less one, to cancel the top bit of the byte before.
            value = value.wrapping_add(u32::from(byte).wrapping_sub(1).wrapping_shl(shift));
        }
        work::count_loop(Work::Varint, Work::VarintByte, shift as usize / 7);
        Some(value)
    }

    /// Reads a record: a varint length, then that many bytes.
    #[inline(never)]
    pub fn record(&mut self) -> Option<&'a [u8]> {
        let length = self.varint()?;
        let (record, rest) = self.0.split_at_checked(length as usize)?;
        self.0 = rest;
        Some(record)
    }

    /// Skips `index` records, and reads the next.
    pub fn nth_record(mut self, index: u8) -> Option<&'a [u8]> {
        work::count_many(Work::SkippedRecord, index.into());
        for _ in 0..index {
            // Each note looks up its instrument, so the usual lengths are read without a call.
            self.0 = match *self.0 {
                [length @ 0..0x80, ref rest @ ..] => rest.get(length.into()..)?,
                [low, high @ 0..0x80, ref rest @ ..] => {
                    rest.get(usize::from(low & 0x7F) | usize::from(high) << 7..)?
                }
                _ => {
                    let mut reader = self;
                    reader.record()?;
                    reader.0
                }
            };
        }
        self.record()
    }
}

#[cfg(test)]
mod tests {
    use super::Reader;

    #[test]
    fn varints_agree_with_postcard() {
        let interesting = [0, 1, 0x0F, 0x10, 0x7F, 0x80, 0x81, 0xFF];
        for choice in 0..8usize.pow(6) {
            let bytes: [u8; 6] = core::array::from_fn(|at| interesting[choice >> (3 * at) & 7]);
            for bytes in [&bytes[..], &bytes[..2]] {
                let mut reader = Reader(bytes);
                let read = reader.varint().map(|value| (value, reader.0));
                assert_eq!(read, postcard::take_from_bytes(bytes).ok(), "{bytes:?}");
            }
        }
    }
}
