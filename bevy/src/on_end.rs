//! What becomes of an entity when its sound has ended.

use bevy_ecs::prelude::*;

/// What becomes of an entity when its sound has ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OnEnd {
    /// Nothing. Inserting its component again plays it again.
    #[default]
    Keep,
    /// It is despawned.
    Despawn,
    /// It loses the sound's components, and keeps its others.
    Remove,
}

impl OnEnd {
    /// `Sound` is the components that `Remove` removes.
    pub(crate) fn apply<Sound: Bundle>(self, mut entity: EntityCommands) {
        match self {
            Self::Keep => {}
            Self::Despawn => entity.try_despawn(),
            Self::Remove => _ = entity.try_remove::<Sound>(),
        }
    }
}
