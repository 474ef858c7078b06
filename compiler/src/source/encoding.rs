//! Detects a file's text encoding, and decodes it.

use crate::codes;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use fife_abc::{Diagnostic, Span};

/// The largest file, or unzipped score, that is read.
pub const MAX_SOURCE_BYTES: usize = 64 << 20;

/// How much of the start of a file is examined to detect its encoding, or that it is binary.
const SNIFF_BYTES: usize = 1024;

pub fn too_large(what: &str) -> Diagnostic {
    let message = format!("{what} passes the limit of {} MiB", MAX_SOURCE_BYTES >> 20);
    Diagnostic::error(codes::LIMIT_EXCEEDED, message, Span::default())
        .with_hint("split it into smaller files")
}

/// Decodes UTF-8, UTF-16 in either byte order, the encoding that an XML declaration names, or else
/// Windows-1252. A byte order mark is dropped.
pub fn decode(bytes: &[u8]) -> Result<String, Diagnostic> {
    if bytes.len() > MAX_SOURCE_BYTES {
        return Err(too_large("the file"));
    }
    let (text, _, _) = guess_encoding(bytes).decode(bytes);
    // Old mailers and disks padded files with zeros.
    let text = text.trim_end_matches('\0');
    if is_binary(text) {
        return Err(
            Diagnostic::error(codes::NOT_TEXT, "the file is not text", Span::default()).with_hint(
                "save the tune as plain text, in UTF-8, or export MusicXML or a Standard MIDI File",
            ),
        );
    }
    Ok(text.to_owned())
}

/// The encoding to use if there is no byte order mark.
fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(SNIFF_BYTES)];
    // Notation is mostly ASCII, which in UTF-16 has a zero in every other byte.
    let is_mostly = |pattern: fn(&[u8]) -> bool| {
        head.chunks(2).filter(|pair| pattern(pair)).count() > head.len() / 4
    };
    if is_mostly(|pair| matches!(pair, [1..=255, 0])) {
        UTF_16LE
    } else if is_mostly(|pair| matches!(pair, [0, 1..=255])) {
        UTF_16BE
    } else if !bytes.is_ascii() && str::from_utf8(bytes).is_ok() {
        // Valid UTF-8 overrides an XML declaration, which an editor leaves as it was when it
        // converts the file.
        UTF_8
    } else {
        declared_encoding(head).unwrap_or(WINDOWS_1252)
    }
}

/// The legacy encoding that an XML declaration names.
fn declared_encoding(head: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(head);
    let (declaration, _) = start.trim_start().strip_prefix("<?xml")?.split_once("?>")?;
    let label = declaration
        .split_once("encoding")?
        .1
        .split(['"', '\''])
        .nth(1)?;
    Encoding::for_label_no_replacement(label.as_bytes())
        .filter(|encoding| encoding.output_encoding() != UTF_8)
}

/// Whether the start of `text` has a NUL, or more than about 3% of control characters. White space,
/// the DOS end-of-file mark and escape do not count.
fn is_binary(text: &str) -> bool {
    let head = &text.as_bytes()[..text.len().min(SNIFF_BYTES)];
    let controls = head
        .iter()
        .filter(|byte| matches!(byte, 0..=8 | 14..=25 | 28..=31))
        .count();
    head.contains(&0) || controls > 4 + head.len() / 32
}

#[cfg(test)]
mod tests {
    use super::decode;

    const TUNE: &str = "X:1\nT:Café “Noir”\nK:C\nCDE|";

    #[test]
    fn utf_16_is_read_in_either_order_with_or_without_a_mark() {
        for text in [TUNE.to_owned(), format!("\u{feff}{TUNE}")] {
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
                assert_eq!(decode(&bytes).unwrap(), TUNE);
            }
            assert_eq!(decode(text.as_bytes()).unwrap(), TUNE);
        }
    }

    #[test]
    fn what_is_not_utf_8_is_windows_1252() {
        assert_eq!(
            decode(b"X:1\nT:Caf\xe9 \x93Noir\x94\nK:C\nCDE|").unwrap(),
            TUNE
        );
    }

    #[test]
    fn a_picture_is_refused() {
        assert_eq!(
            decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR").unwrap_err().code,
            "not-text"
        );
    }
}
