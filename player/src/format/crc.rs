//! The checksum at the end of a blob.

/// CRC-16/IBM-3740: polynomial 0x1021, initial value 0xFFFF.
///
/// The shifts by 12, 5 and 0 are the polynomial's terms. The loop processes a byte at a time, with
/// no table in flash.
pub fn crc16(bytes: &[u8]) -> u16 {
    bytes.iter().fold(0xFFFF, |crc: u16, &byte| {
        let mut top = (crc >> 8) ^ u16::from(byte);
        // The x^12 term feeds the top four bits back into this same byte, so reduce them first.
        top ^= top >> 4;
        (crc << 8) ^ (top << 12) ^ (top << 5) ^ top
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn gives_the_catalogued_check_value() {
        assert_eq!(super::crc16(b"123456789"), 0x29B1);
    }
}
