//! The game's end of a channel.

use heapless::spsc::{Consumer, Producer};

use super::QueueFull;
use super::command::Command;
use super::status::Status;
use crate::{Event, Handle};

/// Handles from a controller have this bit, and the number of the command that started them.
const REMOTE_HANDLE_BIT: u32 = 1 << 31;

/// Sends commands to a [`Renderer`](super::Renderer), and reads how its last block ended.
///
/// Commands that are still on their way count as done, so `is_playing` is true right after `play`.
pub struct Controller<'c, 'a, const N: usize = 8, const EFFECTS: usize = 4> {
    commands: Producer<'c, Command<'a>>,
    events: Consumer<'c, Event<'a>>,
    status: &'c Status<N, EFFECTS>,
    sent: u32,
    refused: u32,
    /// Whether the music will be playing, and paused, once the command of this number is applied.
    expected: Option<(u32, bool, bool)>,
}

impl<'c, 'a, const N: usize, const EFFECTS: usize> Controller<'c, 'a, N, EFFECTS> {
    pub(super) fn new(
        commands: Producer<'c, Command<'a>>,
        events: Consumer<'c, Event<'a>>,
        status: &'c Status<N, EFFECTS>,
    ) -> Self {
        Self {
            commands,
            events,
            status,
            sent: 0,
            refused: 0,
            expected: None,
        }
    }

    pub(super) fn send(&mut self, command: Command<'a>) -> Result<(), QueueFull> {
        let (is_playing, is_paused) = self.state();
        let expected = match command {
            Command::play(_) => Some((true, false)),
            Command::stop() => Some((false, false)),
            #[cfg(feature = "controls")]
            Command::pause() => Some((false, is_playing || is_paused)),
            #[cfg(feature = "controls")]
            Command::resume() => Some((is_playing || is_paused, false)),
            #[cfg(feature = "transitions")]
            Command::queue(..) | Command::cross_fade(..) => Some((!is_paused, is_paused)),
            _ => self
                .has_predicted_state()
                .then_some((is_playing, is_paused)),
        };
        if self.commands.enqueue(command).is_err() {
            self.refused = self.refused.wrapping_add(1);
            return Err(QueueFull);
        }
        self.sent = self.sent.wrapping_add(1);
        self.expected = expected.map(|(is_playing, is_paused)| (self.sent, is_playing, is_paused));
        Ok(())
    }

    /// Whether the command of this number, modulo 2^31, is still on its way.
    fn is_pending(&self, number: u32) -> bool {
        let commands_applied = self.status.commands_applied.get();
        (1..=self.sent.wrapping_sub(commands_applied))
            .contains(&(number.wrapping_sub(commands_applied) & !REMOTE_HANDLE_BIT))
    }

    fn has_predicted_state(&self) -> bool {
        self.expected
            .is_some_and(|(number, ..)| self.is_pending(number))
    }

    fn state(&self) -> (bool, bool) {
        match self.expected.filter(|_| self.has_predicted_state()) {
            Some((_, is_playing, is_paused)) => (is_playing, is_paused),
            None => (
                self.status.is_playing.get() != 0,
                self.status.is_paused.get() != 0,
            ),
        }
    }

    fn start(&mut self, command: impl FnOnce(Handle) -> Command<'a>) -> Result<Handle, QueueFull> {
        let handle = Handle(self.sent.wrapping_add(1) | REMOTE_HANDLE_BIT);
        self.send(command(handle)).map(|()| handle)
    }

    /// Sends [`Player::jump`](crate::Player::jump). A name that the track lacks only cancels any
    /// change that is waiting.
    #[cfg(feature = "transitions")]
    pub fn jump(&mut self, name: &str, when: crate::When) -> Result<(), QueueFull> {
        self.send(Command::jump_to(
            crate::transport::transition::MarkerHash::of(name.as_bytes()),
            when,
        ))
    }

    /// Sends [`Player::play_effect`](crate::Player::play_effect).
    #[cfg(feature = "effects")]
    pub fn play_effect(
        &mut self,
        track: crate::MusicTrack<'a>,
        sound: crate::Sound,
    ) -> Result<Handle, QueueFull> {
        self.start(|handle| Command::play_effect_as(handle, track, sound))
    }

    /// Sends [`Player::note_on`](crate::Player::note_on).
    #[cfg(feature = "live")]
    pub fn note_on(
        &mut self,
        instrument: crate::Instrument<'a>,
        pitch: crate::Pitch,
        sound: crate::Sound,
    ) -> Result<Handle, QueueFull> {
        self.start(|handle| Command::note_on_as(handle, instrument, pitch, sound))
    }

    /// How many commands met a full queue. It wraps.
    pub fn refused_commands(&self) -> u32 {
        self.refused
    }

    /// How many frames have been rendered. It wraps.
    pub fn frames(&self) -> u32 {
        self.status.frames.get()
    }

    /// The oldest event not yet taken. Its offset counts as [`frames`](Self::frames) does.
    #[cfg(feature = "events")]
    pub fn next_event(&mut self) -> Option<Event<'a>> {
        self.events.dequeue()
    }

    /// How many events met a full queue. It wraps.
    #[cfg(feature = "events")]
    pub fn lost_events(&self) -> u32 {
        self.status.lost_events.get()
    }

    /// See [`Player::is_playing`](crate::Player::is_playing).
    pub fn is_playing(&self) -> bool {
        self.state().0
    }

    /// See [`Player::is_silent`](crate::Player::is_silent). It is false while a command is on its way.
    pub fn is_silent(&self) -> bool {
        !self.is_pending(self.sent) && self.status.is_silent.get() != 0
    }

    /// See [`Player::is_paused`](crate::Player::is_paused).
    #[cfg(feature = "controls")]
    pub fn is_paused(&self) -> bool {
        self.state().1
    }

    /// See [`Player::is_sounding`](crate::Player::is_sounding).
    #[cfg(any(feature = "effects", feature = "live"))]
    pub fn is_sounding(&self, handle: Handle) -> bool {
        handle.0 & REMOTE_HANDLE_BIT != 0 && self.is_pending(handle.0)
            || handle.0 != 0 && self.status.sounds().any(|sound| sound.get() == handle.0)
    }

    /// See [`Player::position`](crate::Player::position).
    #[cfg(feature = "transitions")]
    pub fn position(&self) -> crate::Beats {
        crate::Beats::from_fine(self.status.position.get())
    }

    /// See [`Player::time`](crate::Player::time). It is in whole milliseconds.
    #[cfg(feature = "transitions")]
    pub fn time(&self) -> core::time::Duration {
        core::time::Duration::from_millis(self.status.milliseconds.get().into())
    }

    /// See [`Player::layer_level`](crate::Player::layer_level).
    #[cfg(feature = "meters")]
    pub fn layer_level(&self, layer: usize) -> crate::Volume {
        crate::Volume(
            self.status
                .levels
                .get(layer)
                .map_or(0, |level| level.get() as u16),
        )
    }

    /// The largest sample of the last block.
    #[cfg(feature = "meters")]
    pub fn peak(&self) -> crate::Volume {
        crate::Volume(self.status.peak.get() as u16)
    }

    /// See [`Player::stolen_notes`](crate::Player::stolen_notes).
    #[cfg(feature = "meters")]
    pub fn stolen_notes(&self) -> u32 {
        self.status.stolen.get()
    }
}

impl<const N: usize, const EFFECTS: usize> core::fmt::Debug for Controller<'_, '_, N, EFFECTS> {
    fn fmt(&self, f: &mut core::fmt::Formatter) -> core::fmt::Result {
        f.debug_struct("Controller")
            .field("is_playing", &self.is_playing())
            .finish_non_exhaustive()
    }
}
