//! A track that owns its blob.
#![expect(unsafe_code, reason = "a blob keeps a checked view of its own bytes")]

use std::borrow::Cow;
use std::sync::{Arc, Weak};
use std::time::Duration;
use std::{fmt, ptr};

use fife_player::{Beats, MusicTrack, TrackError};

use crate::timeline::{self, Timeline};

/// A song or a sound effect. Clones share one blob.
///
/// It may be dropped while it plays. The blob then lasts until the player has finished with it.
#[derive(Clone)]
pub struct Track {
    blob: Arc<Blob>,
    /// Its count is that of the game's clones. The count of `blob` includes the players too.
    _clones: Arc<()>,
}

/// The memory that tracks and players share.
pub(crate) struct Blob {
    /// It borrows from `bytes`, so it must not be handed out with this lifetime.
    view: MusicTrack<'static>,
    bytes: Cow<'static, [u8]>,
    clones: Weak<()>,
}

impl Track {
    /// Checks a blob: a `Vec<u8>` that was read from a file, or the result of `include_bytes!`.
    /// Neither is copied.
    ///
    /// # Errors
    ///
    /// The bytes are not a whole, undamaged blob, or the blob needs a newer player.
    pub fn new(bytes: impl Into<Cow<'static, [u8]>>) -> Result<Self, TrackError> {
        let bytes = bytes.into();
        // SAFETY: moving a `Cow` leaves its bytes in place, and nothing changes them. The view is
        // kept beside them, and `Blob::view` shortens its lifetime to theirs.
        let view = MusicTrack::from_bytes(unsafe { &*ptr::from_ref::<[u8]>(&bytes) })?;
        let clones = Arc::new(());
        Ok(Self {
            blob: Arc::new(Blob {
                view,
                bytes,
                clones: Arc::downgrade(&clones),
            }),
            _clones: clones,
        })
    }

    /// The player's view of the track, which has its title, its markers and its notes.
    pub fn view(&self) -> MusicTrack<'_> {
        self.blob.view()
    }

    /// The written time of the track played once through. Its last notes may ring on after that.
    ///
    /// It reads through the track. `None` means a forged blob, with millions of notes.
    pub fn duration(&self) -> Option<Duration> {
        Timeline::of(&self.view())?.duration(Some(1))
    }

    /// Where to resume in this track, when it replaces an `earlier` version that has played to
    /// `position`. That is the start of the bar with the same number, or of the track if it has no
    /// such bar. In free time each beat counts as a bar.
    pub fn start_of_same_bar(&self, earlier: &Self, position: Beats) -> Beats {
        let bars_begun = timeline::bar_starts(&earlier.view())
            .take_while(|&start| start <= position)
            .count();
        let start = bars_begun
            .checked_sub(1)
            .and_then(|index| timeline::bar_starts(&self.view()).nth(index));
        start.unwrap_or_default()
    }

    /// Whether the two are clones of one track.
    pub fn ptr_eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.blob, &other.blob)
    }

    /// The view, for a player that outlives this borrow.
    ///
    /// # Safety
    ///
    /// This track, or its [`owned_blob`](Self::owned_blob), must be kept while the view or anything
    /// borrowed from it may be read.
    pub(crate) unsafe fn unbounded_view(&self) -> MusicTrack<'static> {
        self.blob.view
    }

    /// The blob, unless its bytes are static and so need nothing to keep them.
    pub(crate) fn owned_blob(&self) -> Option<Arc<Blob>> {
        matches!(self.blob.bytes, Cow::Owned(_)).then(|| self.blob.clone())
    }
}

impl Blob {
    pub fn view(&self) -> MusicTrack<'_> {
        self.view
    }

    /// Whether the game has dropped every [`Track`] of this blob.
    pub fn is_abandoned(&self) -> bool {
        self.clones.strong_count() == 0
    }
}

impl fmt::Debug for Track {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Track")
            .field("title", &self.view().title())
            .field("bytes", &self.blob.bytes.len())
            .finish()
    }
}
