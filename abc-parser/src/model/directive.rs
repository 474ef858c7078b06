//! Directives, kept as they were written.

use super::span::{Span, Spanned};
use alloc::string::String;

/// A `%%name text` line or an `I:name text` field.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Directive {
    /// The first word, such as `MIDI` or `fife`.
    pub name: Spanned<String>,
    /// The text after the name, without any comment or surrounding white space.
    pub text: Spanned<String>,
}

impl Directive {
    /// A directive that is not in the source, such as one that a dialect implies. Messages about it
    /// point at `span`.
    pub fn new(name: &str, text: String, span: Span) -> Self {
        Self {
            name: Spanned::new(name.into(), span),
            text: Spanned::new(text, span),
        }
    }

    /// Splits the text into its first word and the arguments after that: `program` and `73` for
    /// `%%MIDI program 73`.
    pub fn command(&self) -> (Spanned<&str>, Spanned<&str>) {
        let Spanned { value, span } = &self.text;
        let (word, rest) = value.split_once(char::is_whitespace).unwrap_or((value, ""));
        let rest = rest.trim_start();
        (
            Spanned::new(
                word,
                Span::new(span.start, span.end.min(span.start + word.len())),
            ),
            Spanned::new(
                rest,
                Span::new(
                    span.start.max(span.end.saturating_sub(rest.len())),
                    span.end,
                ),
            ),
        )
    }
}
