//! From text to an XML tree: within limits, past the common slips, and with nothing fetched.

use crate::codes;
use fife_abc::{Diagnostic, Span};
use roxmltree::{Document, Error, ParsingOptions};

use super::MeasureIndex;
use super::report::exceeded;

/// Scores are about ten deep, and the parser recurses.
const DEEPEST: usize = 64;
const MOST_TAGS: usize = 2_000_000;
/// The parser checks each attribute of an element against the others.
const MOST_ATTRIBUTES: usize = 100;
const MOST_ENTITY_BYTES: usize = 16 << 20;

/// Stands for an `&` that the parser would refuse. It takes as many bytes, so spans still hold.
pub const LOOSE_AMPERSAND: char = '\u{7f}';

pub fn is_xml(text: &str) -> bool {
    text.trim_start().starts_with("<?xml") || is_score(text)
}

pub fn is_score(text: &str) -> bool {
    text.trim_start().starts_with('<')
        && (text.contains("<score-partwise") || text.contains("<score-timewise"))
}

/// A copy of `text` that the parser will take, with every byte in its place.
pub fn mend(text: &str, measure_index: &mut MeasureIndex) -> Result<String, Diagnostic> {
    scan(text, measure_index)?;
    let declared = declared_entities(text)?;
    let is_reference = |after: &str| {
        let name = after[..after.floor_char_boundary(64)]
            .split_once(';')
            .map(|(name, _)| name);
        name.is_some_and(|name| {
            name.starts_with('#')
                || ["amp", "lt", "gt", "quot", "apos"].contains(&name)
                || declared.contains(&name)
        })
    };
    // The score's DTD, which is never read, defines entities such as `&eacute;` and the `xlink` prefix.
    let mut bytes = text.replace(" xlink:", " xlink_").into_bytes();
    for (at, byte) in bytes.iter_mut().enumerate() {
        match *byte {
            b'&' if !is_reference(&text[at + 1..]) => *byte = LOOSE_AMPERSAND as u8,
            0..=8 | 11 | 12 | 14..=31 => *byte = b' ',
            _ => {}
        }
    }
    // The text is decoded already, and a declaration after a blank line would be an error.
    if text.trim_start().starts_with("<?xml ")
        && let Some(end) = text.find("?>")
    {
        bytes[..end + 2].fill(b' ');
    }
    Ok(String::from_utf8(bytes).expect("whole characters were replaced"))
}

pub fn parse(text: &str) -> Result<Document<'_>, Diagnostic> {
    let options = ParsingOptions {
        allow_dtd: true,
        nodes_limit: 3 * MOST_TAGS as u32,
        ..ParsingOptions::default()
    };
    Document::parse_with_options(text, options).map_err(|error| {
        let place = error.pos();
        let line: usize = text
            .split_inclusive('\n')
            .take(place.row as usize - 1)
            .map(str::len)
            .sum();
        let column = text[line..]
            .char_indices()
            .nth(place.col as usize - 1)
            .map(|(at, _)| line + at);
        let (at, reason) = match error {
            Error::UnclosedRootNode | Error::UnexpectedEndOfStream => (
                text.trim_end().len().saturating_sub(1),
                "it stops short".to_owned(),
            ),
            _ => (
                column.unwrap_or(line),
                error.to_string().replace(&format!(" at {place}"), ""),
            ),
        };
        let span = Span::new(
            text.floor_char_boundary(at),
            text.ceil_char_boundary(at + 1),
        );
        Diagnostic::error(
            codes::BAD_XML,
            format!("this is not well-formed XML: {reason}"),
            span,
        )
        .with_hint("export the score again, or mend it here")
    })
}

/// Checks the limits before any memory is spent, and notes where parts and measures begin.
fn scan(text: &str, measure_index: &mut MeasureIndex) -> Result<(), Diagnostic> {
    let (mut at, mut depth, mut tags) = (0, 0usize, 0);
    while let Some(start) = text[at..].find('<').map(|found| at + found) {
        let rest = &text[start..];
        let skipped = [
            ("<!--", "-->"),
            ("<![CDATA[", "]]>"),
            ("<?", "?>"),
            ("<!", "!"),
        ];
        let length = match skipped.iter().find(|(open, _)| rest.starts_with(open)) {
            Some((_, close)) => rest.find(close).map(|found| found + close.len()),
            None => tag_length(rest),
        };
        let Some(length) = length else { break };
        let (tag, span) = (&rest[..length], Span::new(start, start + length));
        if tag.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else {
            tags += 1;
            depth += usize::from(
                !tag.ends_with("/>") && !tag.starts_with("<!") && !tag.starts_with("<?"),
            );
            measure_index.note(tag, start);
        }
        let attributes = if tag.starts_with("<!") || length < MOST_ATTRIBUTES {
            0
        } else {
            tag.matches('=').count()
        };
        for (count, limit, what) in [
            (depth, DEEPEST, "levels of XML"),
            (tags, MOST_TAGS, "XML elements"),
            (attributes, MOST_ATTRIBUTES, "attributes"),
        ] {
            if count > limit {
                return Err(exceeded(limit, what, span));
            }
        }
        at = span.end;
    }
    Ok(())
}

fn tag_length(text: &str) -> Option<usize> {
    let mut quote = None;
    let end = text.bytes().position(|byte| {
        match quote {
            None if matches!(byte, b'"' | b'\'') => quote = Some(byte),
            Some(open) if open == byte => quote = None,
            _ => {}
        }
        quote.is_none() && byte == b'>'
    });
    end.map(|end| end + 1)
}

/// The names of the entities that stand for plain text in the file itself. Any other stays as it is written.
fn declared_entities(text: &str) -> Result<Vec<&str>, Diagnostic> {
    const MOST: usize = 64;
    let (mut names, mut longest) = (Vec::new(), 0);
    for (at, keyword) in text.match_indices("<!ENTITY") {
        let span = Span::new(at, at + keyword.len());
        let (name, value) = text[span.end..]
            .trim_start()
            .split_once(char::is_whitespace)
            .unwrap_or_default();
        let value = value.trim_start();
        let quoted = ['"', '\'']
            .into_iter()
            .find_map(|quote| value.strip_prefix(quote)?.split_once(quote));
        match quoted.filter(|(value, _)| !value.contains(['&', '<'])) {
            Some((value, _)) if text.matches(keyword).take(MOST + 1).count() <= MOST => {
                longest = value.len().max(longest);
                names.push(name);
            }
            _ => {
                let message =
                    "fife expands only a few entities of plain text, and reads no other file";
                return Err(Diagnostic::error(codes::XML_ENTITY, message, span)
                    .with_hint("write out what it stands for"));
            }
        }
        if longest.saturating_mul(text.matches('&').count()) > MOST_ENTITY_BYTES {
            return Err(exceeded(MOST_ENTITY_BYTES, "bytes from entities", span));
        }
    }
    Ok(names)
}
