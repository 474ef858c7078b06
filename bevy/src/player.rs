//! The resource that holds the player's controller.

use bevy_ecs::prelude::*;
use fife_audio::{Beats, Controller, When};

use crate::music::Roles;

/// The player that all [`Music`](crate::Music) and [`SoundEffect`](crate::SoundEffect) entities
/// share. It has the controls that are not components.
#[derive(Debug, Resource)]
pub struct FifePlayer {
    pub(crate) controller: Controller,
    pub(crate) roles: Roles,
}

impl FifePlayer {
    /// The controller, for the master volume, layers, seeks, loop regions, reverb and live notes.
    ///
    /// Leave starting, stopping and pausing the music to its components, and the events to the
    /// plugin. For a jump, use [`jump`](Self::jump).
    pub fn controller(&mut self) -> &mut Controller {
        &mut self.controller
    }

    /// The entity whose music is playing or paused.
    pub fn current_music(&self) -> Option<Entity> {
        Some(self.roles.current.as_ref()?.entity)
    }

    /// The place in the music, in quarter notes.
    pub fn position(&self) -> Beats {
        self.controller.position()
    }

    /// Has the music go on from a cue or a `P:` label at `when`.
    ///
    /// It returns false, and changes nothing, if no music is playing, the track has no such name,
    /// other music is about to take over, or the queue of commands is full.
    pub fn jump(&mut self, name: &str, when: When) -> bool {
        let current = self.roles.current.as_ref();
        current.is_some_and(|current| current.track.view().has_marker(name))
            && !self.roles.is_changing()
            && self.controller.jump(name, when).is_ok()
    }
}
