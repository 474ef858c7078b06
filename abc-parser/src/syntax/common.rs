//! The result type, character classes and slice helpers that the grammar shares.

use crate::model::Span;

/// A nom result: the remaining input and a value. The error carries no detail, since the caller
/// knows better what was expected.
pub type Parsed<'a, T> = nom::IResult<&'a str, T, ()>;

/// The error of a parser that does not recognise its input.
pub const NO_MATCH: nom::Err<()> = nom::Err::Error(());

/// The position of `part` in `text`, found from its address. `part` must be a slice of `text`; for
/// any other string the result is only clamped to `text`.
pub fn span_in(text: &str, part: &str) -> Span {
    let start = part
        .as_ptr()
        .addr()
        .saturating_sub(text.as_ptr().addr())
        .min(text.len());
    Span::new(start, (start + part.len()).min(text.len()))
}

/// Whether `c` is `"`, or one of the typographic quotes that word processors turn it into.
pub fn is_quote(c: char) -> bool {
    matches!(c, '"' | '“' | '”' | '„' | '″')
}

/// Whether `c` is white space, a byte order mark, a zero-width space or the Ctrl-Z that ends a DOS
/// file.
pub fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1a}' | '\u{200b}')
}

/// Splits `text` into its first word and what follows the spaces after that.
pub fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_at(text.find(is_space).unwrap_or(text.len()));
    (word, rest.trim_start_matches(is_space))
}
