//! The run-time limit that lets one large player stand in for a smaller one.

use core::num::NonZeroU8;

use crate::config::feature_field;

/// The `N` that a player acts as if it had. The default is no limit. Without the `simulation`
/// feature it has no size, and is never reached.
#[derive(Clone, Copy, Default)]
pub(crate) struct VoiceLimit(feature_field!(VOICE_LIMIT, Option<NonZeroU8>));

impl VoiceLimit {
    pub fn set(&mut self, voices: NonZeroU8) {
        self.0.set(Some(voices));
    }

    #[inline(always)]
    pub fn get(self) -> Option<usize> {
        self.0.or(None).map(|voices| voices.get().into())
    }

    /// Whether a list with an item for each voice would be full at this length.
    #[inline(always)]
    pub fn is_reached(self, length: usize) -> bool {
        self.get().is_some_and(|limit| length >= limit)
    }
}
