//! A compiled tune's bytes.

use fife_player::{MusicTrack, TrackError, format::MAGIC};

/// The contents of a `.fife` file, known to be valid.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Blob(Vec<u8>);

impl Blob {
    /// Whether `bytes` claim to be a blob, sound or damaged, rather than the source of a tune.
    pub fn is_claimed_by(bytes: &[u8]) -> bool {
        // A tunebook may open with the word too, but then text follows it and not a version.
        bytes
            .strip_prefix(&MAGIC[..])
            .is_some_and(|rest| rest.is_empty() || rest.iter().take(16).any(|&byte| byte < b'\t'))
    }

    /// Checks `bytes` as the player does.
    ///
    /// # Errors
    /// If the player would refuse them.
    pub fn from_bytes(bytes: Vec<u8>) -> Result<Self, TrackError> {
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
        crate::analyse::voices_needed(&track).max(track.streams())
    }

    /// The view that a [`Player`](fife_player::Player) plays.
    pub fn track(&self) -> MusicTrack<'_> {
        MusicTrack::from_bytes(&self.0).expect("checked when the blob was made")
    }
}
