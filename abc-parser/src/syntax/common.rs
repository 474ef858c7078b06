//! The grammar of ABC: functions from text to values, which know nothing of what came before.

use crate::model::Span;

/// A failed parser says no more than that: the caller knows better what was expected.
pub type Parsed<'a, T> = nom::IResult<&'a str, T, ()>;

pub const NO_MATCH: nom::Err<()> = nom::Err::Error(());

/// Where `part`, a slice of `text`, lies in it.
pub fn span_in(text: &str, part: &str) -> Span {
    let start = part
        .as_ptr()
        .addr()
        .saturating_sub(text.as_ptr().addr())
        .min(text.len());
    Span::new(start, (start + part.len()).min(text.len()))
}

/// Word processors turn `"` into these.
pub fn is_quote(c: char) -> bool {
    matches!(c, '"' | '“' | '”' | '„' | '″')
}

/// White space, a byte order mark or the Ctrl-Z that once ended a file.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1a}' | '\u{200b}')
}

/// Splits `text` before its first blank, and drops the blanks there.
pub fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_at(text.find(is_blank).unwrap_or(text.len()));
    (word, rest.trim_start_matches(is_blank))
}
