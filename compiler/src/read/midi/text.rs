//! Decodes the text of a meta event, whose encoding the file does not state.

use encoding_rs::{SHIFT_JIS, WINDOWS_1252};

/// The longest name that is kept, in bytes. Titles and cues go into the blob.
const MAX_NAME_BYTES: usize = 255;

/// Reads a name as UTF-8, or as Shift JIS if it looks Japanese, or else as Windows-1252. Control
/// characters become spaces, and the ends are trimmed.
pub fn decode_text(bytes: &[u8]) -> String {
    // Kana and the common kanji start with a byte that Windows-1252 uses only for punctuation, and
    // so has no runs of.
    let looks_japanese = || {
        let leads = bytes
            .windows(2)
            .filter(|pair| matches!(pair, [0x81..=0x9F, 0x40..=0xFF]));
        leads.count() >= 2
            && bytes
                .windows(2)
                .any(|pair| matches!(pair, [0x80..=0xFF, 0x80..=0xFF] | [0x83, _]))
    };
    let text = match str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => (looks_japanese()
            .then(|| SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes)))
        .flatten()
        .unwrap_or_else(|| WINDOWS_1252.decode_without_bom_handling(bytes).0),
    };
    let text = text[..text.floor_char_boundary(MAX_NAME_BYTES)].replace(char::is_control, " ");
    text.trim().to_owned()
}
