//! The game's end of a sound.

use std::fmt;
use std::sync::Arc;

use kira::command::{CommandWriter, ValueChangeCommand};
use kira::sound::PlaybackState;
use kira::{Decibels, Tween, Value};

use super::sound::{Fade, SharedState};
use crate::channel::Controller;

/// Controls a playing [`FifeSoundData`](super::FifeSoundData). If it is dropped, the sound plays on.
///
/// Its own methods act on the whole sound, as those of kira's handles do. The music, the effects and
/// the events are on its [`controller`](Self::controller).
pub struct FifeSoundHandle {
    controller: Controller,
    state: Arc<SharedState>,
    volume: CommandWriter<ValueChangeCommand<Decibels>>,
    fade: CommandWriter<(Fade, Tween)>,
    /// The sound reads only the latest fade, so none may follow a stop.
    is_stopping: bool,
}

impl FifeSoundHandle {
    pub(super) fn new(
        controller: Controller,
        state: Arc<SharedState>,
        volume: CommandWriter<ValueChangeCommand<Decibels>>,
        fade: CommandWriter<(Fade, Tween)>,
    ) -> Self {
        Self {
            controller,
            state,
            volume,
            fade,
            is_stopping: false,
        }
    }

    /// The controller of the player. Its commands wait while the sound is paused or yet to start.
    pub fn controller(&mut self) -> &mut Controller {
        &mut self.controller
    }

    /// Whether the sound is playing, paused or stopped. A player with no music is still `Playing`.
    pub fn state(&self) -> PlaybackState {
        self.state.get()
    }

    /// Moves the volume of the whole sound.
    pub fn set_volume(&mut self, volume: impl Into<Value<Decibels>>, tween: Tween) {
        let target = volume.into();
        self.volume.write(ValueChangeCommand { target, tween });
    }

    /// Fades out, and then pauses the music, the effects and every tail.
    pub fn pause(&mut self, tween: Tween) {
        self.start_fade(Fade::Pause, tween);
    }

    /// Resumes, and fades in.
    pub fn resume(&mut self, tween: Tween) {
        self.start_fade(Fade::Resume, tween);
    }

    /// Fades out, and then stops for good.
    pub fn stop(&mut self, tween: Tween) {
        self.start_fade(Fade::Stop, tween);
    }

    fn start_fade(&mut self, fade: Fade, tween: Tween) {
        if !self.is_stopping || fade == Fade::Stop {
            self.is_stopping = fade == Fade::Stop;
            self.fade.write((fade, tween));
        }
    }
}

impl fmt::Debug for FifeSoundHandle {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("FifeSoundHandle")
            .field("state", &self.state())
            .finish_non_exhaustive()
    }
}
