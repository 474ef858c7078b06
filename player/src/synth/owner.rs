//! The owner of a voice, by which the transport addresses the notes that it started.

use crate::config::{FeatureField, feature_field};

/// The playback that a note belongs to: one playing of a track, or one live note.
///
/// Owners compare by id alone. A build without `VOICE_OWNERS` has a single owner, of no size.
#[derive(Clone, Copy, Debug, Default, Eq)]
pub(crate) struct VoiceOwner {
    id: feature_field!(VOICE_OWNERS, u32),
    priority: feature_field!(SFX, Option<u8>),
}

impl VoiceOwner {
    pub fn new(id: u32, priority: Option<u8>) -> Self {
        Self {
            id: FeatureField::with(|| id),
            priority: FeatureField::with(|| priority),
        }
    }

    pub fn id(self) -> u32 {
        self.id.or(0)
    }

    /// The priority of a sound effect or live note, where higher wins. `None` for music.
    pub fn priority(self) -> Option<u8> {
        self.priority.or(None)
    }
}

impl PartialEq for VoiceOwner {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}
