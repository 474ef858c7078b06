//! A compiled tune's bytes, and what is known about them.
//!
//! The input is bytes from the encoder or from a `.fife` file. The output is a [`Blob`], which the
//! player is certain to accept and which is within the limits on notes and duration, so that code
//! which walks through one always finishes. A [`SourceMap`] goes beside a blob and leads from its
//! notes back to the text. `analysis` computes times and polyphony from the bytes alone.
//!
//! Read [`Blob::from_bytes`] first.

pub(crate) mod analysis;
pub(crate) mod source_map;

pub use source_map::{NoteOrigin, SoundMap, SourceMap, VoiceMap};

use fife_abc::{Diagnostic, Span};
use fife_player::{Features, MusicTrack, TrackError, format::MAGIC};

use crate::arrange::Arrangement;
use crate::{codes, encode};
use analysis::TempoMap;

/// The most notes and other entries in a loaded blob. No source compiles to so many, but with
/// nested phrase calls a few forged bytes can expand to billions.
const MAX_ENTRIES: usize = 4_000_000;
/// The longest duration of a loaded blob, which is also more than any source compiles to.
const MAX_HOURS: f64 = 7.0;

/// The contents of a `.fife` file, known to be valid.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Blob {
    bytes: Vec<u8>,
    optional_features: Features,
}

impl Blob {
    /// Whether `bytes` start like a blob, even a damaged one, rather than like a tune's source.
    #[doc(hidden)]
    pub fn has_magic(bytes: &[u8]) -> bool {
        // A text file may also start with "FIFE". In a blob, a version byte follows, which is a
        // control character.
        bytes
            .strip_prefix(&MAGIC[..])
            .is_some_and(|rest| rest.is_empty() || rest.iter().take(16).any(|&byte| byte < b'\t'))
    }

    /// Checks the bytes of a `.fife` file, and takes ownership of them.
    ///
    /// # Errors
    /// If the player would refuse them, or they hold more music than any source compiles to.
    pub fn from_bytes(bytes: Vec<u8>) -> Result<Self, Diagnostic> {
        let refusal = |code, message: String| {
            Diagnostic::error(code, message, Span::default())
                .with_hint("build the blob again from its source")
        };
        let limit_error = |limit: String| {
            refusal(
                codes::LIMIT_EXCEEDED,
                format!("the blob passes the limit of {limit}"),
            )
        };
        let blob = Self::from_encoder(bytes)
            .map_err(|error| refusal(codes::BAD_BLOB, error.to_string()))?;
        let track = blob.track();
        if track.score().nth(MAX_ENTRIES).is_some() {
            return Err(limit_error(format!("{MAX_ENTRIES} notes and marks")));
        }
        if TempoMap::new(&track).seconds(track.length()) > MAX_HOURS * 3_600.0 {
            return Err(limit_error(format!("{MAX_HOURS} hours")));
        }
        Ok(blob)
    }

    /// Runs the `encode` stage, and checks its output.
    pub(crate) fn encode(arrangement: &Arrangement) -> Result<Self, Diagnostic> {
        Self::from_encoder(encode::encode(arrangement)?).map_err(|refusal| {
            let message = format!("the player refuses this tune's blob: {refusal}");
            Diagnostic::error(codes::INTERNAL, message, arrangement.performance.span)
                .with_hint("this is a fault in fife: please report it, with the tune")
        })
    }

    /// Wraps the encoder's output. It skips the limits, which the earlier stages have enforced.
    pub(crate) fn from_encoder(bytes: Vec<u8>) -> Result<Self, TrackError> {
        let optional_features = MusicTrack::from_bytes(&bytes)?.optional_features();
        Ok(Self {
            bytes,
            optional_features,
        })
    }

    /// As [`MusicTrack::optional_features`], without checking the bytes again.
    #[doc(hidden)]
    pub fn optional_features(&self) -> Features {
        self.optional_features
    }

    /// The bytes to store or embed.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The `N` that a [`Player`](fife_player::Player) needs to play every note in full: the most
    /// notes that are held at once, or the number of streams if that is more.
    pub fn voices(&self) -> usize {
        let track = self.track();
        analysis::voices_needed(&track).max(track.streams())
    }

    /// The view that a [`Player`](fife_player::Player) plays.
    pub fn track(&self) -> MusicTrack<'_> {
        MusicTrack::from_bytes(&self.bytes).expect("checked when the blob was made")
    }
}
