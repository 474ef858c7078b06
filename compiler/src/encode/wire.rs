//! Appends values to a byte vector in postcard's encoding, which the blob format uses.

use serde::Serialize;

pub(super) trait WritePostcard {
    /// Appends `value`. A `u8` or `i8` is one byte, a wider integer is a varint, and a tuple is its
    /// fields in order.
    fn write_value(&mut self, value: &impl Serialize);

    fn write_varint(&mut self, value: u32) {
        self.write_value(&value);
    }

    /// Appends a record: a varint length, then the bytes.
    fn write_record(&mut self, bytes: &[u8]) {
        self.write_value(&bytes);
    }
}

impl WritePostcard for Vec<u8> {
    fn write_value(&mut self, value: &impl Serialize) {
        *self =
            postcard::to_extend(value, std::mem::take(self)).expect("a Vec takes any plain value");
    }
}
