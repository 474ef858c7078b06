//! Converts the compiler's byte offsets to the UTF-16 offsets of a JavaScript string.

use fife::{Diagnostic, Source, Span};
use serde::Serialize;

#[derive(Clone, Default, Serialize)]
pub struct TextRange {
    start: usize,
    end: usize,
}

#[derive(Clone, Serialize)]
pub struct PlacedDiagnostic {
    severity: String,
    code: &'static str,
    message: String,
    hint: Option<String>,
    #[serde(flatten)]
    range: TextRange,
    line: usize,
    column: usize,
    pub bank: Option<usize>,
}

/// A source, with an index of its characters outside ASCII.
pub struct IndexedSource {
    pub source: Source,
    /// The code units that the caller's string has before the source's text: 1 for a byte order mark.
    skipped_units: usize,
    /// For each such character, its end in bytes, and how many more bytes than code units lead up to there.
    surplus: Vec<(usize, usize)>,
}

impl IndexedSource {
    pub fn new(source: Source, skipped_units: usize) -> Self {
        let wide = source.text().char_indices().filter(|(_, c)| !c.is_ascii());
        let surplus = wide.scan(0, |sum, (at, c)| {
            *sum += c.len_utf8() - c.len_utf16();
            Some((at + c.len_utf8(), *sum))
        });
        Self {
            surplus: surplus.collect(),
            source,
            skipped_units,
        }
    }

    /// For an input that has no text.
    pub fn empty() -> Self {
        Self::new(Source::new(""), 0)
    }

    pub fn range(&self, span: Span) -> TextRange {
        TextRange {
            start: self.units(span.start),
            end: self.units(span.end),
        }
    }

    pub fn place(&self, diagnostic: &Diagnostic) -> PlacedDiagnostic {
        let location = self.source.locate(diagnostic.span.start);
        let line_start = diagnostic.span.start.saturating_sub(location.before.len());
        PlacedDiagnostic {
            severity: diagnostic.severity.to_string(),
            code: diagnostic.code,
            message: diagnostic.message.clone(),
            hint: diagnostic.hint.clone(),
            range: self.range(diagnostic.span),
            line: location.line,
            // Counting the line's characters would take quadratic time on a score of one line.
            column: 1 + self.units(diagnostic.span.start) - self.units(line_start),
            bank: None,
        }
    }

    fn units(&self, offset: usize) -> usize {
        let offset = self.source.text().floor_char_boundary(offset);
        let before = &self.surplus[..self.surplus.partition_point(|&(end, _)| end <= offset)];
        self.skipped_units + offset - before.last().map_or(0, |&(_, surplus)| surplus)
    }
}
