//! The part of a source line that a message shows.

use fife::text::sanitize;
use fife::{Source, Span};
use miette::{MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};

/// The most characters shown before the mark, under it and after it. miette never clips a line.
const REACH: usize = 44;
const CUT: &str = "…";

#[derive(Debug)]
pub struct Window {
    name: String,
    pub line: usize,
    column: usize,
    pub text: String,
    /// In `text`.
    pub mark: SourceSpan,
}

impl Window {
    /// A span of several lines is marked on its first.
    pub fn new(name: String, source: &Source, span: Span) -> Self {
        let place = source.locate(span.start);
        let length = (place.after).floor_char_boundary(span.end.saturating_sub(span.start));
        let marked = head(&place.after[..length]);
        let rest = &place.after[marked.len()..];

        let (before, after) = (tail(place.before), head(rest));
        let cut = |shown: &str, whole: &str| if shown.len() < whole.len() { CUT } else { "" };
        let start = cut(before, place.before);
        // The last space gives a mark at the end of the line something to stand under.
        let text = sanitize(format!(
            "{start}{before}{marked}{after}{} ",
            cut(after, rest)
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
    (text.char_indices().nth(REACH)).map_or(text, |(at, _)| &text[..at])
}

fn tail(text: &str) -> &str {
    (text.char_indices().nth_back(REACH - 1)).map_or(text, |(at, _)| &text[at..])
}

impl SourceCode for Window {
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
