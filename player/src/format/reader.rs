//! Reads the primitives that a blob is built from: bytes, varints and records.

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

    /// Reads a postcard varint: seven bits a byte, lowest first.
    #[inline(never)]
    pub fn varint(&mut self) -> Option<u32> {
        let value;
        (value, self.0) = postcard::take_from_bytes(self.0).ok()?;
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
        for _ in 0..index {
            self.record()?;
        }
        self.record()
    }
}
