//! The result of compiling one tune.

use crate::blob::{Blob, SourceMap};
use fife_abc::{Diagnostic, Span};

/// A tune's identity: its position in the file, its number and its title.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Heading {
    /// The tune's position in its file, from 0.
    pub index: usize,
    /// The number after `X:`. In a MIDI file it is 1, or for type 2 the number of the track.
    pub number: Option<u32>,
    /// The title, or an empty string if the tune has none.
    pub title: String,
    /// Where the tune starts in its source.
    pub span: Span,
}

impl Heading {
    /// Whether `wanted` is the tune's number, or its title in any letter case.
    pub fn matches(&self, wanted: &str) -> bool {
        let wanted = wanted.trim();
        wanted
            .parse()
            .is_ok_and(|number| self.number == Some(number))
            || self.title.to_lowercase() == wanted.to_lowercase()
    }
}

/// One tune: its blob, or the errors that stopped it.
#[derive(Clone, Debug)]
pub struct Tune {
    pub(crate) heading: Heading,
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) blob: Option<Blob>,
    pub(crate) source_map: Option<SourceMap>,
}

impl Tune {
    /// The tune's position, number and title.
    pub fn heading(&self) -> &Heading {
        &self.heading
    }

    /// Errors and warnings, in source order.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The compiled tune. None if, and only if, one of the [diagnostics](Self::diagnostics) is an
    /// error.
    pub fn blob(&self) -> Option<&Blob> {
        self.blob.as_ref()
    }

    /// Leads from the blob's notes back to the source. None if the tune failed, or was made from a
    /// bare blob.
    pub fn source_map(&self) -> Option<&SourceMap> {
        self.source_map.as_ref()
    }
}

impl From<Blob> for Tune {
    fn from(blob: Blob) -> Self {
        Self {
            heading: Heading {
                index: 0,
                number: None,
                span: Span::default(),
                title: blob.track().title().to_owned(),
            },
            diagnostics: Vec::new(),
            blob: Some(blob),
            source_map: None,
        }
    }
}
