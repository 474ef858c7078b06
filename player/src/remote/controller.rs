//! The game's end of a channel.

use core::panic::AssertUnwindSafe;

use heapless::spsc::{Consumer, Producer};

use super::QueueFull;
use super::command::{Command, ReturnedBuffer};
use super::status::{Status, StatusCell};
use crate::transport::sound::IdKind;
use crate::{Event, Handle};

/// The part of the music's state that a controller predicts for commands on their way.
#[derive(Clone, Copy)]
struct MusicState {
    has_track: bool,
    is_playing: bool,
    is_paused: bool,
}

impl MusicState {
    /// The state after `command`. A jump is left out, since only the renderer knows the names.
    fn after(self, command: &Command) -> Self {
        let is_active = self.is_playing || self.is_paused;
        let (has_track, is_active, is_paused) = match command {
            Command::play(_) => (true, true, false),
            Command::stop() => (self.has_track, false, false),
            #[cfg(feature = "controls")]
            Command::pause() => (self.has_track, is_active, is_active),
            #[cfg(feature = "controls")]
            Command::resume() => (self.has_track, is_active, false),
            #[cfg(feature = "transitions")]
            Command::queue(..) | Command::cross_fade(..) => (true, true, self.is_paused),
            #[cfg(feature = "transitions")]
            Command::seek(_) | Command::seek_time(_) => {
                (self.has_track, self.has_track, self.is_paused)
            }
            _ => (self.has_track, is_active, self.is_paused),
        };
        Self {
            has_track,
            is_playing: is_active && !is_paused,
            is_paused,
        }
    }
}

/// Sends commands to a [`Renderer`](super::Renderer), and reads how its last block ended.
///
/// Commands that are still on their way count as done, so `is_playing` is true right after `play`.
pub struct Controller<'c, 'a, const N: usize = 8, const EFFECTS: usize = 4> {
    commands: Producer<'c, Command<'a>>,
    events: Consumer<'c, Event<'a>>,
    returned_buffers: Consumer<'c, ReturnedBuffer<'a>>,
    status: &'c Status<N, EFFECTS>,
    sample_rate: u32,
    /// The commands that have been sent, and how many of them start an effect or a live note.
    sent: u32,
    effects_sent: u32,
    notes_sent: u32,
    refused: u32,
    /// The state of the music once every command that has been sent is applied.
    predicted: MusicState,
}

impl<'c, 'a, const N: usize, const EFFECTS: usize> Controller<'c, 'a, N, EFFECTS> {
    pub(super) fn new(
        sample_rate: u32,
        commands: Producer<'c, Command<'a>>,
        events: Consumer<'c, Event<'a>>,
        returned_buffers: Consumer<'c, ReturnedBuffer<'a>>,
        status: &'c Status<N, EFFECTS>,
    ) -> Self {
        Self {
            commands,
            events,
            returned_buffers,
            status,
            sample_rate,
            sent: 0,
            effects_sent: 0,
            notes_sent: 0,
            refused: 0,
            predicted: MusicState {
                has_track: false,
                is_playing: false,
                is_paused: false,
            },
        }
    }

    pub(super) fn send(&mut self, command: Command<'a>) -> Result<(), QueueFull> {
        self.reserve()?;
        self.predicted = self.state().after(&command);
        self.sent = self.sent.wrapping_add(1);
        self.commands.enqueue(command).map_err(|_| QueueFull)
    }

    /// Checks that the queue has room for a command. Only this side fills it, so the room stays.
    fn reserve(&mut self) -> Result<(), QueueFull> {
        if self.commands.ready() {
            return Ok(());
        }
        self.refused = self.refused.wrapping_add(1);
        Err(QueueFull)
    }

    fn has_pending_commands(&self) -> bool {
        self.sent != self.status.commands_applied.get()
    }

    fn state(&self) -> MusicState {
        if self.has_pending_commands() {
            return self.predicted;
        }
        MusicState {
            has_track: self.status.has_track.get() != 0,
            is_playing: self.status.is_playing.get() != 0,
            is_paused: self.status.is_paused.get() != 0,
        }
    }

    /// See [`Player::sample_rate`](crate::Player::sample_rate).
    pub fn sample_rate(&self) -> u32 {
        self.sample_rate
    }

    /// Sends [`Player::jump`](crate::Player::jump). A name that the track lacks changes nothing.
    /// [`MusicTrack::has_marker`](crate::MusicTrack::has_marker) tells whether a track has a name.
    #[cfg(feature = "transitions")]
    pub fn jump(&mut self, name: &str, when: crate::When) -> Result<(), QueueFull> {
        let marker = crate::sequencer::marker::MarkerHash::of(name.as_bytes());
        self.send(Command::jump_to_known(marker, when))
    }

    /// Sends [`Player::set_echo`](crate::Player::set_echo), and clears `line` on this side. The
    /// line of an earlier echo comes back through [`reclaim_buffer`](Self::reclaim_buffer).
    ///
    /// # Errors
    ///
    /// If the queue is full, the error gives `line` back.
    #[cfg(feature = "echo")]
    pub fn set_echo(
        &mut self,
        line: &'a mut [i16],
        level: crate::Volume,
        feedback: crate::Volume,
    ) -> Result<(), (QueueFull, &'a mut [i16])> {
        if let Err(full) = self.reserve() {
            return Err((full, line));
        }
        let echo = crate::output::Echo::new(line, level, feedback);
        self.send(Command::replace_echo(AssertUnwindSafe(Some(echo))))
            .unwrap_or_default();
        Ok(())
    }

    /// Sends [`Player::take_echo`](crate::Player::take_echo). The line comes back through
    /// [`reclaim_buffer`](Self::reclaim_buffer).
    #[cfg(feature = "echo")]
    pub fn take_echo(&mut self) -> Result<(), QueueFull> {
        self.send(Command::replace_echo(AssertUnwindSafe(None)))
    }

    /// Sends [`Player::set_reverb`](crate::Player::set_reverb), and clears `memory` on this side. The
    /// memory of an earlier reverb comes back through [`reclaim_buffer`](Self::reclaim_buffer).
    ///
    /// # Errors
    ///
    /// If the queue is full, the error gives `memory` back.
    #[cfg(feature = "reverb")]
    pub fn set_reverb(
        &mut self,
        memory: &'a mut [i16],
        settings: crate::Reverb,
    ) -> Result<(), (QueueFull, &'a mut [i16])> {
        if let Err(full) = self.reserve() {
            return Err((full, memory));
        }
        let reverb = crate::output::PreparedReverb::new(memory, settings, self.sample_rate);
        self.send(Command::replace_reverb(AssertUnwindSafe(Some(reverb))))
            .unwrap_or_default();
        Ok(())
    }

    /// Sends [`Player::take_reverb`](crate::Player::take_reverb). The memory comes back through
    /// [`reclaim_buffer`](Self::reclaim_buffer).
    #[cfg(feature = "reverb")]
    pub fn take_reverb(&mut self) -> Result<(), QueueFull> {
        self.send(Command::replace_reverb(AssertUnwindSafe(None)))
    }

    /// The oldest buffer of an echo or a reverb that the renderer has finished with. They come back
    /// in the order of the commands that ended them, and the channel keeps up to `DEPTH - 1`.
    #[cfg(any(feature = "echo", feature = "reverb"))]
    pub fn reclaim_buffer(&mut self) -> Option<&'a mut [i16]> {
        self.returned_buffers.dequeue().map(|buffer| buffer.0)
    }

    /// Another name for [`reclaim_buffer`](Self::reclaim_buffer).
    #[cfg(feature = "echo")]
    pub fn reclaim_echo_line(&mut self) -> Option<&'a mut [i16]> {
        self.reclaim_buffer()
    }

    /// Sends [`Player::set_source`](crate::Player::set_source).
    ///
    /// # Errors
    ///
    /// If the queue is full, the error gives `source` back.
    #[cfg(feature = "live")]
    pub fn set_source(
        &mut self,
        source: &'a mut dyn crate::SampleSource,
    ) -> Result<(), (QueueFull, &'a mut dyn crate::SampleSource)> {
        if let Err(full) = self.reserve() {
            return Err((full, source));
        }
        self.send(Command::set_source(AssertUnwindSafe(source)))
            .unwrap_or_default();
        Ok(())
    }

    /// Sends [`Player::play_effect`](crate::Player::play_effect).
    #[cfg(feature = "effects")]
    pub fn play_effect(
        &mut self,
        track: crate::MusicTrack<'a>,
        sound: crate::Sound,
    ) -> Result<Handle, QueueFull> {
        self.reserve()?;
        let handle = IdKind::RemoteEffect.next_handle(&mut self.effects_sent);
        self.send(Command::play_effect_as(handle, track, sound))
            .map(|()| handle)
    }

    /// Sends [`Player::note_on`](crate::Player::note_on).
    #[cfg(feature = "live")]
    pub fn note_on(
        &mut self,
        instrument: crate::Instrument<'a>,
        pitch: crate::Pitch,
        sound: crate::Sound,
    ) -> Result<Handle, QueueFull> {
        self.reserve()?;
        let handle = IdKind::RemoteLiveNote.next_handle(&mut self.notes_sent);
        self.send(Command::note_on_as(handle, instrument, pitch, sound))
            .map(|()| handle)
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
        self.state().is_playing
    }

    /// See [`Player::is_silent`](crate::Player::is_silent). It is false while a command is on its way.
    pub fn is_silent(&self) -> bool {
        !self.has_pending_commands() && self.status.is_silent.get() != 0
    }

    /// See [`Player::is_paused`](crate::Player::is_paused).
    #[cfg(feature = "controls")]
    pub fn is_paused(&self) -> bool {
        self.state().is_paused
    }

    /// See [`Player::is_sounding`](crate::Player::is_sounding).
    #[cfg(any(feature = "effects", feature = "live"))]
    pub fn is_sounding(&self, handle: Handle) -> bool {
        let is_pending = |kind: IdKind, sent: u32, started: &StatusCell| {
            let started = started.get();
            let distance = handle.0.wrapping_sub(kind.id(started)) / IdKind::STEP;
            handle.kind_is(kind) && distance < sent.wrapping_sub(started)
        };
        is_pending(
            IdKind::RemoteEffect,
            self.effects_sent,
            &self.status.effects_started,
        ) || is_pending(
            IdKind::RemoteLiveNote,
            self.notes_sent,
            &self.status.notes_started,
        ) || handle.0 != 0 && self.status.sounds().any(|sound| sound.get() == handle.0)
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

    /// See [`Player::take_peak`](crate::Player::take_peak). It covers the blocks that have been
    /// rendered since it was last called.
    #[cfg(feature = "meters")]
    pub fn take_peak(&mut self) -> crate::Volume {
        let (held, taken) = (self.status.held_peak.get(), self.status.peaks_taken.get());
        if held >> 16 != taken {
            return crate::Volume::SILENT;
        }
        self.status.peaks_taken.set((taken as u16).wrapping_add(1));
        crate::Volume(held as u16)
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
