//! The input of a compilation: a file's content, and the way to its samples.
//!
//! The input is a file's bytes, which `archive` unzips if they are compressed MusicXML and
//! `encoding` decodes. The output is a [`Source`]. Its text never changes, and every span in a
//! diagnostic or a source map is a range of bytes in that text. A MIDI file, which `midi` recognises,
//! stays bytes and has no text. The stages reach sample files only
//! through the source's [`SampleLoader`], so they also run where there is no file system.
//!
//! Read [`Source::from_bytes`] first.

mod archive;
mod encoding;
mod midi;
mod sample_loader;

pub(crate) use sample_loader::SampleLoader;

use crate::text::sanitize;
use fife_abc::Diagnostic;
use sample_loader::{DiskLoader, MemoryLoader};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

/// One file of music: the decoded text of ABC or MusicXML, or the bytes of a MIDI file.
#[derive(Clone, Debug)]
pub struct Source {
    text: String,
    midi: Option<Arc<[u8]>>,
    /// The byte offset of each line, computed on the first call of [`Self::locate`].
    line_starts: OnceLock<Vec<usize>>,
    sample_loader: Arc<dyn SampleLoader>,
}

/// A place in a [`Source`], as an editor shows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location<'a> {
    /// The line's number, from 1.
    pub line: usize,
    /// The line's text before the place.
    pub before: &'a str,
    /// The line's text from the place on, without the line end.
    pub after: &'a str,
}

impl Location<'_> {
    /// The column, counted in characters from 1.
    pub fn column(&self) -> usize {
        self.before.chars().count() + 1
    }
}

impl Source {
    /// Takes text that is already decoded.
    pub fn new(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            midi: None,
            line_starts: OnceLock::new(),
            sample_loader: Arc::new(DiskLoader::default()),
        }
    }

    /// Decodes a file's bytes, whose content tells their format. From a compressed MusicXML file, it
    /// extracts the score.
    ///
    /// # Errors
    /// If the bytes are neither text nor MIDI, are too large, or are an archive without a readable score.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Diagnostic> {
        if let Some(midi) = midi::unwrap(bytes) {
            return Ok(Self {
                midi: Some(midi.into()),
                ..Self::new("")
            });
        }
        let text = if archive::is_archive(bytes) {
            encoding::decode(&archive::score(bytes)?)
        } else {
            encoding::decode(bytes)
        };
        text.map(Self::new)
    }

    /// Sets the folder that holds the file, from which its samples are read. Without a folder, a
    /// source can only name samples in [`Options::allowed_paths`](crate::Options::allowed_paths).
    #[must_use]
    pub fn in_folder(self, folder: impl Into<PathBuf>) -> Self {
        // The parent of a bare file name is empty.
        let folder = Some(folder.into()).filter(|folder| !folder.as_os_str().is_empty());
        let folder = folder.or(Some(".".into()));
        Self {
            sample_loader: Arc::new(DiskLoader { folder }),
            ..self
        }
    }

    /// Supplies the source's samples from memory, as the name and bytes of each WAV file. A name is
    /// the one that a definition writes, such as `drums/kick.wav`.
    ///
    /// This replaces [`Self::in_folder`]: nothing is read from the disk, even in an allowed path.
    #[must_use]
    pub fn with_samples(
        self,
        files: impl IntoIterator<Item = (impl Into<String>, impl Into<Vec<u8>>)>,
    ) -> Self {
        let files = files
            .into_iter()
            .map(|(name, bytes)| (name.into(), bytes.into()));
        Self {
            sample_loader: Arc::new(MemoryLoader::new(files)),
            ..self
        }
    }

    /// A source with other text that finds its samples in the same way as this one.
    pub(crate) fn with_text(&self, text: &str) -> Self {
        Self {
            sample_loader: self.sample_loader(),
            ..Self::new(text)
        }
    }

    pub(crate) fn sample_loader(&self) -> Arc<dyn SampleLoader> {
        self.sample_loader.clone()
    }

    /// The text that every [`Span`](crate::Span) from this source indexes. It is empty for a MIDI file.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether this is a MIDI file. Its spans are all empty, and its messages name the track and the bar.
    pub fn is_midi(&self) -> bool {
        self.midi.is_some()
    }

    pub(crate) fn midi_bytes(&self) -> Option<&[u8]> {
        self.midi.as_deref()
    }

    /// Formats a diagnostic on one line, as `file:line:column: error[code]: message (hint)`. A MIDI
    /// file has no line or column.
    pub fn describe(&self, file: &Path, diagnostic: &Diagnostic) -> String {
        let place = self.locate(diagnostic.span.start);
        let Diagnostic {
            severity,
            code,
            message,
            hint,
            ..
        } = diagnostic;
        let hint = hint
            .as_ref()
            .map_or(String::new(), |hint| format!(" ({hint})"));
        let place = match self.midi {
            Some(_) => String::new(),
            None => format!(":{}:{}", place.line, place.column()),
        };
        sanitize(format!(
            "{}{place}: {severity}[{code}]: {message}{hint}",
            file.display(),
        ))
    }

    /// Finds the line and column of a byte offset. An offset past the end is taken as the end.
    pub fn locate(&self, offset: usize) -> Location<'_> {
        let offset = self.text.floor_char_boundary(offset);
        let line_starts = self.line_starts.get_or_init(|| line_starts(&self.text));
        let line = line_starts.partition_point(|&start| start <= offset);
        let start = line_starts[line - 1];
        let end = line_starts.get(line).map_or(self.text.len(), |&at| at);
        let text = self.text[start..end].trim_end_matches(['\n', '\r']);
        let (before, after) = text.split_at((offset - start).min(text.len()));
        Location {
            line,
            before,
            after,
        }
    }
}

fn line_starts(text: &str) -> Vec<usize> {
    let line_ends = text
        .match_indices(['\n', '\r'])
        .filter(|&(at, _)| !text[at..].starts_with("\r\n"));
    std::iter::once(0)
        .chain(line_ends.map(|(at, _)| at + 1))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_lines_with_any_line_end() {
        let source = Source::new("a\nb\r\nc\rdéf\n");
        let place = source.locate(source.text().find('f').unwrap());
        assert_eq!((place.line, place.column()), (4, 3));
        assert_eq!((place.before, place.after), ("dé", "f"));
    }

    #[test]
    fn locates_any_offset() {
        let source = Source::new("é\r\nb");
        assert_eq!(source.locate(1).column(), 1);
        assert_eq!(source.locate(3).before, "é");
        assert_eq!(source.locate(99).before, "b");
    }
}
