//! A compiled tune's bytes.

pub(crate) mod analysis;
mod source_map;

pub use source_map::{NoteOrigin, SoundMap, SourceMap, VoiceMap};

use fife_abc::{Diagnostic, Span};
use fife_player::{MusicTrack, TrackError, format::MAGIC};

use crate::blob::analysis::TempoMap;
use crate::codes;

/// Both are above anything that compiles. Calls let a few forged bytes claim billions of notes.
const MOST_ENTRIES: usize = 4_000_000;
const MOST_HOURS: f64 = 7.0;

/// The contents of a `.fife` file, known to be valid.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Blob(Vec<u8>);

impl Blob {
    /// Whether `bytes` claim to be a blob, sound or damaged, rather than the source of a tune.
    #[doc(hidden)]
    pub fn has_magic(bytes: &[u8]) -> bool {
        // A tunebook may open with the word too, but then text follows it and not a version.
        bytes
            .strip_prefix(&MAGIC[..])
            .is_some_and(|rest| rest.is_empty() || rest.iter().take(16).any(|&byte| byte < b'\t'))
    }

    /// Takes the bytes of a `.fife` file.
    ///
    /// # Errors
    /// If the player would refuse them, or they hold more music than any source compiles to.
    pub fn from_bytes(bytes: Vec<u8>) -> Result<Self, Diagnostic> {
        let refusal = |code, message: String| {
            Diagnostic::error(code, message, Span::default())
                .with_hint("build the blob again from its source")
        };
        let over = |limit: String| {
            refusal(
                codes::LIMIT_EXCEEDED,
                format!("the blob passes the limit of {limit}"),
            )
        };
        let blob =
            Self::encoded(bytes).map_err(|error| refusal(codes::BAD_BLOB, error.to_string()))?;
        let track = blob.track();
        if track.score().nth(MOST_ENTRIES).is_some() {
            return Err(over(format!("{MOST_ENTRIES} notes and marks")));
        }
        if TempoMap::new(&track).seconds(track.length()) > MOST_HOURS * 3_600.0 {
            return Err(over(format!("{MOST_HOURS} hours")));
        }
        Ok(blob)
    }

    /// For the encoder's bytes, whose music has been held to the limits.
    pub(crate) fn encoded(bytes: Vec<u8>) -> Result<Self, TrackError> {
        MusicTrack::from_bytes(&bytes)?;
        Ok(Self(bytes))
    }

    /// The bytes to store or embed.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// The `N` that a [`Player`](fife_player::Player) needs to play every note in full: the most
    /// that are held at once, or the number of streams if that is more.
    pub fn voices(&self) -> usize {
        let track = self.track();
        crate::blob::analysis::voices_needed(&track).max(track.streams())
    }

    /// The view that a [`Player`](fife_player::Player) plays.
    pub fn track(&self) -> MusicTrack<'_> {
        MusicTrack::from_bytes(&self.0).expect("checked when the blob was made")
    }
}
