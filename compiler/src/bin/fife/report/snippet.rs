//! The part of a source line that a message shows.

use fife::text::sanitize;
use fife::{Source, Span};
use miette::{MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};

/// The most characters shown in each of three parts: before the span, in it and after it. miette
/// never clips a line itself, and a whole MusicXML score may be on one.
const MAX_PART_CHARACTERS: usize = 44;
const ELLIPSIS: &str = "…";

/// An excerpt of one line, around a span.
#[derive(Debug)]
pub struct Snippet {
    /// The file's name, as miette prints it.
    name: String,
    /// Where the span starts in the file, from 1.
    pub line: usize,
    column: usize,
    /// The sanitized excerpt.
    pub text: String,
    /// The bytes of `text` to underline.
    pub mark: SourceSpan,
}

impl Snippet {
    /// A span of several lines is marked on its first line only.
    pub fn new(name: String, source: &Source, span: Span) -> Self {
        let place = source.locate(span.start);
        let length = (place.after).floor_char_boundary(span.end.saturating_sub(span.start));
        let marked = head(&place.after[..length]);
        let rest = &place.after[marked.len()..];

        let (before, after) = (tail(place.before), head(rest));
        let ellipsis = |shown: &str, whole: &str| {
            if shown.len() < whole.len() {
                ELLIPSIS
            } else {
                ""
            }
        };
        let start = ellipsis(before, place.before);
        // The final space gives a span at the end of the line a character to underline.
        let text = sanitize(format!(
            "{start}{before}{marked}{after}{} ",
            ellipsis(after, rest)
        ));

        // `sanitize` keeps the number of characters, but not of bytes.
        let offset = |characters| (text.char_indices().nth(characters)).map_or(0, |(at, _)| at);
        let first = start.chars().count() + before.chars().count();
        let mark = offset(first)..offset(first + marked.chars().count());
        Self {
            name,
            line: place.line,
            column: place.column(),
            mark: mark.into(),
            text,
        }
    }
}

fn head(text: &str) -> &str {
    (text.char_indices().nth(MAX_PART_CHARACTERS)).map_or(text, |(at, _)| &text[..at])
}

fn tail(text: &str) -> &str {
    (text.char_indices().nth_back(MAX_PART_CHARACTERS - 1)).map_or(text, |(at, _)| &text[at..])
}

impl SourceCode for Snippet {
    fn read_span<'a>(
        &'a self,
        _span: &SourceSpan,
        _lines_before: usize,
        _lines_after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        Ok(Box::new(MietteSpanContents::new_named(
            self.name.clone(),
            self.text.as_bytes(),
            (0, self.text.len()).into(),
            self.line - 1,
            self.column - 1,
            1,
        )))
    }
}
