//! Appends postcard values to bytes.

use serde::Serialize;

pub(super) trait Wire {
    fn value(&mut self, value: &impl Serialize);

    fn varint(&mut self, value: u32) {
        self.value(&value);
    }

    /// A length, then the bytes.
    fn record(&mut self, bytes: &[u8]) {
        self.value(&bytes);
    }
}

impl Wire for Vec<u8> {
    fn value(&mut self, value: &impl Serialize) {
        *self =
            postcard::to_extend(value, std::mem::take(self)).expect("a Vec takes any plain value");
    }
}
