//! Recognises XML, and parses it into a tree.

use fife_abc::{Diagnostic, Span};
use roxmltree::{Document, Error, ParsingOptions, TextPos};

use super::sanitize::MAX_XML_ELEMENTS;
use crate::codes;

/// The parser counts text as nodes too: allow one text node inside each element and one after it.
const MAX_XML_NODES: u32 = 3 * MAX_XML_ELEMENTS as u32;

/// Whether `text` is XML of any kind. XML that is no score then gets an error that says so, rather
/// than the errors of the ABC parser.
pub fn is_xml(text: &str) -> bool {
    text.trim_start().starts_with("<?xml") || is_score(text)
}

/// Whether `text`, which may be only the start of a file, looks like a MusicXML score.
pub fn is_score(text: &str) -> bool {
    text.trim_start().starts_with('<')
        && (text.contains("<score-partwise") || text.contains("<score-timewise"))
}

/// Parses the output of [`sanitize`](super::sanitize::sanitize). A `DOCTYPE` is allowed, but the
/// DTD that it names is not fetched.
pub fn parse(text: &str) -> Result<Document<'_>, Diagnostic> {
    let options = ParsingOptions {
        allow_dtd: true,
        nodes_limit: MAX_XML_NODES,
        ..ParsingOptions::default()
    };
    Document::parse_with_options(text, options).map_err(|error| syntax_error(text, &error))
}

/// Converts an error of the XML parser into a diagnostic that points at one character.
fn syntax_error(text: &str, error: &Error) -> Diagnostic {
    let (offset, reason) = match error {
        Error::UnclosedRootNode | Error::UnexpectedEndOfStream => {
            let last_byte = text.trim_end().len().saturating_sub(1);
            (last_byte, "it stops short".to_owned())
        }
        _ => {
            // The span shows the position, so the message need not repeat it.
            let position = error.pos();
            let reason = error.to_string().replace(&format!(" at {position}"), "");
            (byte_offset(text, position), reason)
        }
    };
    let span = Span::new(
        text.floor_char_boundary(offset),
        text.ceil_char_boundary(offset + 1),
    );
    let message = format!("this is not well-formed XML: {reason}");
    Diagnostic::error(codes::BAD_XML, message, span)
        .with_hint("export the score again, or mend it here")
}

/// The offset of a row and a column of characters, which both count from 1. A column past the end
/// of the text gives the start of the row.
fn byte_offset(text: &str, position: TextPos) -> usize {
    let earlier_lines = text.split_inclusive('\n').take(position.row as usize - 1);
    let line_start: usize = earlier_lines.map(str::len).sum();
    let column = text[line_start..]
        .char_indices()
        .nth(position.col as usize - 1);
    line_start + column.map_or(0, |(offset, _)| offset)
}
