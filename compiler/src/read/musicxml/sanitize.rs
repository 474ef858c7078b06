//! Prepares the text for the XML parser: enforces the limits, and repairs common faults.

use fife_abc::{Diagnostic, Span};

use super::diagnostics::check_limit;
use super::measure_index::MeasureIndex;
use super::node::AMPERSAND_PLACEHOLDER;
use crate::codes;

/// The deepest nesting of elements. The parser recurses, and real scores are about ten deep.
const MAX_XML_DEPTH: usize = 64;
/// The most elements in a file. Comments and declarations count too.
pub const MAX_XML_ELEMENTS: usize = 2_000_000;
/// The most attributes on one element. The parser's check for duplicates takes quadratic time.
const MAX_ATTRIBUTES: usize = 100;
/// The most `<!ENTITY` declarations in a file.
const MAX_ENTITIES: usize = 64;
/// The most text that all entity references together may expand to: 16 MiB.
const MAX_EXPANDED_ENTITY_BYTES: usize = 16 << 20;
/// How far after an `&` the `;` that ends a reference is searched for.
const MAX_REFERENCE_BYTES: usize = 64;

/// Returns a copy of `text` without the faults that notation programs commonly write. Every byte
/// keeps its offset, so a span into the copy is also valid for `text`.
///
/// Also records in `measure_index` where each part and measure starts.
pub fn sanitize(text: &str, measure_index: &mut MeasureIndex) -> Result<String, Diagnostic> {
    scan_tags(text, measure_index)?;
    let entities = declared_entities(text)?;
    // MusicXML's DTD, which is never read, declares the `xlink` prefix and entities such as
    // `&eacute;`. Without it the parser would refuse both.
    let mut bytes = text.replace(" xlink:", " xlink_").into_bytes();
    for (offset, byte) in bytes.iter_mut().enumerate() {
        match *byte {
            b'&' if !is_known_reference(&text[offset + 1..], &entities) => {
                *byte = AMPERSAND_PLACEHOLDER as u8;
            }
            // XML 1.0 forbids the C0 control characters, except tab, line feed and carriage return.
            0..=8 | 11 | 12 | 14..=31 => *byte = b' ',
            _ => {}
        }
    }
    // Erase the XML declaration. The text is already decoded, and the parser would refuse a
    // declaration that follows a blank line.
    if text.trim_start().starts_with("<?xml ")
        && let Some(end) = text.find("?>")
    {
        bytes[..end + 2].fill(b' ');
    }
    Ok(String::from_utf8(bytes).expect("whole characters were replaced"))
}

/// Whether the text after an `&` is a reference that the parser can expand: to a character by its
/// number, to an entity that XML predefines, or to one of `entities`.
fn is_known_reference(after_ampersand: &str, entities: &[&str]) -> bool {
    let searched = &after_ampersand[..after_ampersand.floor_char_boundary(MAX_REFERENCE_BYTES)];
    searched.split_once(';').is_some_and(|(name, _)| {
        name.starts_with('#')
            || ["amp", "lt", "gt", "quot", "apos"].contains(&name)
            || entities.contains(&name)
    })
}

/// Checks the limits on depth, elements and attributes before the parser spends memory on a tree,
/// and passes each opening tag to `measure_index`. An unterminated tag is left to the parser.
fn scan_tags(text: &str, measure_index: &mut MeasureIndex) -> Result<(), Diagnostic> {
    let mut offset = 0;
    let mut depth = 0usize;
    let mut elements = 0;
    while let Some(start) = text[offset..].find('<').map(|found| offset + found) {
        let Some(length) = markup_length(&text[start..]) else {
            break;
        };
        let span = Span::new(start, start + length);
        let tag = &text[span.range()];
        if tag.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else {
            let opens_element =
                !tag.ends_with("/>") && !tag.starts_with("<!") && !tag.starts_with("<?");
            depth += usize::from(opens_element);
            elements += 1;
            measure_index.record_tag(tag, start);
        }
        check_limit(depth, MAX_XML_DEPTH, "levels of XML", span)?;
        check_limit(elements, MAX_XML_ELEMENTS, "XML elements", span)?;
        // Each attribute has an `=`, so a short tag cannot have too many and is not searched.
        if length >= MAX_ATTRIBUTES && !tag.starts_with("<!") {
            check_limit(tag.matches('=').count(), MAX_ATTRIBUTES, "attributes", span)?;
        }
        offset = span.end;
    }
    Ok(())
}

/// The length in bytes of the tag, comment, CDATA section or processing instruction that `text`
/// starts with. `None` if it is not terminated.
fn markup_length(text: &str) -> Option<usize> {
    // Of a declaration such as `<!DOCTYPE`, only the `<!` is skipped, since it may nest others.
    const DELIMITERS: [(&str, &str); 4] = [
        ("<!--", "-->"),
        ("<![CDATA[", "]]>"),
        ("<?", "?>"),
        ("<!", "!"),
    ];
    match DELIMITERS.iter().find(|(open, _)| text.starts_with(open)) {
        Some((_, close)) => text.find(close).map(|found| found + close.len()),
        None => tag_length(text),
    }
}

/// The length in bytes up to and including the first `>` that is not inside quotes.
fn tag_length(text: &str) -> Option<usize> {
    let mut open_quote = None;
    let end = text.bytes().position(|byte| {
        match open_quote {
            None if matches!(byte, b'"' | b'\'') => open_quote = Some(byte),
            Some(quote) if quote == byte => open_quote = None,
            _ => {}
        }
        open_quote.is_none() && byte == b'>'
    });
    end.map(|end| end + 1)
}

/// The names of the entities that the file itself declares.
///
/// # Errors
/// If there are too many, or one is more than plain text. That rules out external entities (XXE)
/// and entities that refer to others (the "billion laughs" expansion).
fn declared_entities(text: &str) -> Result<Vec<&str>, Diagnostic> {
    let mut names = Vec::new();
    let mut max_value_bytes = 0;
    for (offset, keyword) in text.match_indices("<!ENTITY") {
        let span = Span::new(offset, offset + keyword.len());
        let declaration = text[span.end..].trim_start();
        let (name, rest) = declaration
            .split_once(char::is_whitespace)
            .unwrap_or_default();
        let plain_value =
            quoted_text(rest.trim_start()).filter(|value| !value.contains(['&', '<']));
        let has_too_many = text.matches(keyword).nth(MAX_ENTITIES).is_some();
        let Some(value) = plain_value.filter(|_| !has_too_many) else {
            let message = "fife expands only a few entities of plain text, and reads no other file";
            return Err(Diagnostic::error(codes::XML_ENTITY, message, span)
                .with_hint("write out what it stands for"));
        };
        names.push(name);
        max_value_bytes = value.len().max(max_value_bytes);
        // An upper bound: every `&` in the file might refer to the longest entity.
        let expanded_bytes = max_value_bytes.saturating_mul(text.matches('&').count());
        check_limit(
            expanded_bytes,
            MAX_EXPANDED_ENTITY_BYTES,
            "bytes from entities",
            span,
        )?;
    }
    Ok(names)
}

/// The content of the single- or double-quoted string that `text` starts with.
fn quoted_text(text: &str) -> Option<&str> {
    ['"', '\''].into_iter().find_map(|quote| {
        let (content, _) = text.strip_prefix(quote)?.split_once(quote)?;
        Some(content)
    })
}
