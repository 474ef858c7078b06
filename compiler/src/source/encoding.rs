//! Works out how a file's text is encoded.

use crate::codes;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use fife_abc::{Diagnostic, Span};

pub const MOST_BYTES: usize = 64 << 20;

/// How much of a file is looked at to tell what it is.
const SAMPLE_BYTES: usize = 1024;

pub fn too_large(what: &str) -> Diagnostic {
    let message = format!("{what} passes the limit of {} MiB", MOST_BYTES >> 20);
    Diagnostic::error(codes::LIMIT_EXCEEDED, message, Span::default())
        .with_hint("split it into smaller files")
}

/// Decodes UTF-8, UTF-16 in either order, what XML declares, or else Windows-1252, and drops a
/// byte order mark.
pub fn decode(bytes: &[u8]) -> Result<String, Diagnostic> {
    if bytes.len() > MOST_BYTES {
        return Err(too_large("the file"));
    }
    let (text, _, _) = guess(bytes).decode(bytes);
    // Old mailers and disks padded files with zeros.
    let text = text.trim_end_matches('\0');
    if is_binary(text) {
        return Err(
            Diagnostic::error(codes::NOT_TEXT, "the file is not text", Span::default())
                .with_hint("save the tune as plain text, in UTF-8"),
        );
    }
    Ok(text.to_owned())
}

/// The encoding to use if there is no byte order mark.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    // Notation is mostly ASCII, which in UTF-16 has a zero in every other byte.
    let is_mostly = |shape: fn(&[u8]) -> bool| {
        sample.chunks(2).filter(|pair| shape(pair)).count() > sample.len() / 4
    };
    if is_mostly(|pair| matches!(pair, [1..=255, 0])) {
        UTF_16LE
    } else if is_mostly(|pair| matches!(pair, [0, 1..=255])) {
        UTF_16BE
    } else if !bytes.is_ascii() && str::from_utf8(bytes).is_ok() {
        // An editor that saves as UTF-8 leaves the old declaration in place.
        UTF_8
    } else {
        declared(sample).unwrap_or(WINDOWS_1252)
    }
}

/// The legacy encoding that an XML declaration names.
fn declared(sample: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(sample);
    let (declaration, _) = start.trim_start().strip_prefix("<?xml")?.split_once("?>")?;
    let label = declaration
        .split_once("encoding")?
        .1
        .split(['"', '\''])
        .nth(1)?;
    Encoding::for_label_no_replacement(label.as_bytes()).filter(|it| it.output_encoding() != UTF_8)
}

fn is_binary(text: &str) -> bool {
    let sample = &text.as_bytes()[..text.len().min(SAMPLE_BYTES)];
    let controls = sample
        .iter()
        .filter(|byte| matches!(byte, 0..=8 | 14..=25 | 28..=31))
        .count();
    sample.contains(&0) || controls > 4 + sample.len() / 32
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
