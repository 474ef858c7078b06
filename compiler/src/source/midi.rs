//! Recognises a Standard MIDI File, and takes it out of its wrapper.

/// The header that old Macintosh programs put before a file.
const MAC_BINARY_BYTES: usize = 128;

/// The bytes from the MIDI header on, if `bytes` are a MIDI file: bare, in a RIFF wrapper or behind
/// a MacBinary header. A RIFF MIDI file with no MIDI inside gives no bytes, which the reader refuses.
pub(super) fn unwrap(bytes: &[u8]) -> Option<&[u8]> {
    if let Some([b'R', b'I', b'F', b'F', _, _, _, _, b'R', b'M', b'I', b'D']) = bytes.first_chunk()
    {
        return Some(riff_data(&bytes[12..]).unwrap_or_default());
    }
    // The first byte of the header's length is zero, which tells MIDI from text that starts with `MThd`.
    [0, MAC_BINARY_BYTES]
        .into_iter()
        .filter_map(|at| bytes.get(at..))
        .find(|rest| *rest == b"MThd" || rest.starts_with(b"MThd\0"))
}

/// The content of the `data` chunk, or as much of it as there is.
fn riff_data(mut chunks: &[u8]) -> Option<&[u8]> {
    loop {
        let (name, rest) = chunks.split_first_chunk::<4>()?;
        let (length, rest) = rest.split_first_chunk()?;
        let length = u32::from_le_bytes(*length) as usize;
        if name == b"data" {
            return Some(rest.get(..length).unwrap_or(rest));
        }
        // A chunk is padded to an even length.
        chunks = rest.get(length.checked_next_multiple_of(2)?..)?;
    }
}
