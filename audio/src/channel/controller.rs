//! The game's end of a channel: how a command is sent, and what comes back.
#![expect(
    unsafe_code,
    reason = "it lends owned memory to a player that only borrows"
)]

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::time::Duration;
use std::{fmt, iter, mem, ptr};

use fife_player::{Beats, Handle, MusicTrack, QueueFull, Volume};

use super::shared::{GameEnds, Loan, MAX_EFFECTS, MAX_LOANS, MAX_PENDING_COMMANDS, Shared, VOICES};
use crate::event::{Event, EventKind};
use crate::track::Track;

/// The most events that wait for [`Controller::next_event`]. Beyond this, the oldest are dropped.
const MAX_KEPT_EVENTS: usize = 4_096;

pub(super) type Remote = fife_player::Controller<'static, 'static, VOICES, MAX_EFFECTS>;

/// Why a command was not sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CommandError {
    /// The renderer has yet to apply the 255 commands before it.
    QueueFull,
    /// The renderer has been dropped.
    Disconnected,
}

impl fmt::Display for CommandError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::QueueFull => "the command queue is full: send it again after the next block",
            Self::Disconnected => "the renderer has been dropped, so nothing more can be played",
        })
    }
}

impl std::error::Error for CommandError {}

/// Controls a [`Renderer`](crate::Renderer), and never waits for it.
///
/// A command takes effect at the start of the next block. What the controller reports is at most a
/// block old, and `is_playing` and `is_sounding` count commands that are still on their way. If it is
/// dropped, whatever is playing plays on.
///
/// Each command, and [`next_event`](Self::next_event), also frees the memory that the player has
/// finished with.
pub struct Controller {
    /// It borrows from `shared`, and so is dropped first.
    ends: Box<GameEnds>,
    events: VecDeque<Event>,
    dropped_events: u32,
    commands_sent: u64,
    /// The loans that have been sent and have not come back.
    loans: usize,
    is_in_batch: bool,
    shared: Arc<Shared>,
}

impl Controller {
    pub(super) fn new(ends: Box<GameEnds>, shared: Arc<Shared>) -> Self {
        Self {
            ends,
            events: VecDeque::new(),
            dropped_events: 0,
            commands_sent: 0,
            loans: 0,
            is_in_batch: false,
            shared,
        }
    }

    /// Has the renderer get the commands of `send` all at once, so that no sample falls between a
    /// `play` and the `seek` after it. Only a jump in a long track holds up the commands behind it.
    pub fn batch<R>(&mut self, send: impl FnOnce(&mut Self) -> R) -> R {
        /// Ends the batch, even on a panic.
        struct Batch<'c> {
            controller: &'c mut Controller,
            is_nested: bool,
        }

        impl Drop for Batch<'_> {
            fn drop(&mut self) {
                self.controller.is_in_batch = self.is_nested;
                self.controller.commit();
            }
        }

        let batch = Batch {
            is_nested: mem::replace(&mut self.is_in_batch, true),
            controller: self,
        };
        send(batch.controller)
    }

    /// The oldest event not yet taken.
    pub fn next_event(&mut self) -> Option<Event> {
        self.free_unused();
        self.events.pop_front()
    }

    /// Frees the dropped tracks, echoes and reverbs that the player has finished with. A game that
    /// sends commands or takes events has no need to call it.
    pub fn free_unused(&mut self) {
        // These are dropped last: an event that was sent before one came back may borrow from it.
        let returned: Vec<_> = iter::from_fn(|| self.ends.returns.dequeue()).collect();
        while let Some(event) = self.ends.events.dequeue() {
            if self.events.len() == MAX_KEPT_EVENTS {
                self.events.pop_front();
                self.dropped_events = self.dropped_events.wrapping_add(1);
            }
            self.events
                .extend(EventKind::copy_of(event.kind).map(|kind| Event {
                    frame: event.frame,
                    commands_applied: event.commands_applied,
                    kind,
                }));
        }
        self.loans -= returned.len();
        while let Some(line) = self.ends.remote.reclaim_buffer() {
            // SAFETY: the player has given up the only reference, and it ends here.
            unsafe { self.shared.free_delay_line(ptr::from_ref(line)) };
        }
    }

    /// Sets whether the starts and ends of notes are sent as events. At first they are not.
    pub fn send_note_events(&mut self, is_on: bool) {
        self.shared.progress.sends_note_events.store(is_on, Relaxed);
    }

    /// Sends the one command that `send` gives to the player's controller.
    pub(super) fn send<R>(
        &mut self,
        send: impl FnOnce(&mut Remote) -> Result<R, QueueFull>,
    ) -> Result<R, CommandError> {
        self.reserve()?;
        let result = send(&mut self.ends.remote).map_err(|_| CommandError::QueueFull)?;
        self.commands_sent += 1;
        self.commit();
        Ok(result)
    }

    /// As [`send`](Self::send), for a command that names `track`.
    ///
    /// # Safety
    ///
    /// `send` must give the view, and anything borrowed from it, to that command alone.
    pub(super) unsafe fn send_with_track<R>(
        &mut self,
        track: &Track,
        send: impl FnOnce(&mut Remote, MusicTrack<'static>) -> Result<R, QueueFull>,
    ) -> Result<R, CommandError> {
        // The batch keeps the renderer from the command until its loan has been sent.
        self.batch(|this| {
            // SAFETY: the loan keeps the blob until the player has forgotten it.
            let result = this.send(|remote| send(remote, unsafe { track.unbounded_view() }))?;
            if let Some(blob) = track.owned_blob() {
                let command = this.commands_sent;
                this.loans += 1;
                // `reserve` has found room. Were there none, a leak would still be safe.
                (this.ends.loans.enqueue(Loan { blob, command })).unwrap_or_else(mem::forget);
            }
            Ok(result)
        })
    }

    /// As [`send`](Self::send), for a command that needs a delay line of `length` samples.
    ///
    /// # Safety
    ///
    /// `send` must give the line to that command alone.
    pub(super) unsafe fn send_with_delay_line(
        &mut self,
        length: usize,
        send: impl FnOnce(&mut Remote, &'static mut [i16]) -> Result<(), QueueFull>,
    ) -> Result<(), CommandError> {
        let shared = self.shared.clone();
        // SAFETY: the caller gives it to the player. An empty line would have no address of its own.
        self.send(|remote| send(remote, unsafe { shared.new_delay_line(length.max(1)) }))
    }

    fn reserve(&mut self) -> Result<(), CommandError> {
        self.free_unused();
        match self.room() {
            _ if !self.is_connected() => Err(CommandError::Disconnected),
            0 => Err(CommandError::QueueFull),
            _ => Ok(()),
        }
    }

    fn commit(&self) {
        if !self.is_in_batch {
            let committed = &self.shared.progress.commands_committed;
            committed.store(self.commands_sent, Release);
        }
    }
}

/// The state of the channel.
impl Controller {
    /// Whether the renderer still exists.
    pub fn is_connected(&self) -> bool {
        !self.shared.progress.is_renderer_dropped.load(Acquire)
    }

    /// How many more commands are certain not to meet a full queue.
    pub fn room(&self) -> usize {
        let pending = (self.commands_sent - self.commands_applied()) as usize;
        (MAX_PENDING_COMMANDS - pending).min(MAX_LOANS - self.loans)
    }

    /// How many commands have been sent.
    pub fn commands_sent(&self) -> u64 {
        self.commands_sent
    }

    /// How many commands the renderer has applied. The events of their blocks are ready to take.
    pub fn commands_applied(&self) -> u64 {
        self.shared.progress.commands_applied.load(Acquire)
    }

    /// How many frames have been rendered.
    pub fn frames(&self) -> u64 {
        self.shared.progress.frames.load(Acquire)
    }

    /// How many events were dropped because the game did not take them. It wraps.
    pub fn lost_events(&self) -> u32 {
        let refused = self.shared.progress.lost_events.load(Relaxed);
        refused.wrapping_add(self.dropped_events)
    }
}

/// The state of the player. Once the renderer has been dropped, the player counts as silent.
impl Controller {
    /// The sample rate, in Hz.
    pub fn sample_rate(&self) -> u32 {
        self.ends.remote.sample_rate()
    }

    /// Whether music has started, is not paused, and has not reached its written end.
    pub fn is_playing(&self) -> bool {
        self.is_connected() && self.ends.remote.is_playing()
    }

    /// Whether the music is paused.
    pub fn is_paused(&self) -> bool {
        self.is_connected() && self.ends.remote.is_paused()
    }

    /// Whether nothing is playing, no command is on its way, and the last sound has died away.
    pub fn is_silent(&self) -> bool {
        !self.is_connected() || self.ends.remote.is_silent()
    }

    /// Whether an effect or a live note is playing, or has yet to die away.
    pub fn is_sounding(&self, handle: Handle) -> bool {
        self.is_connected() && self.ends.remote.is_sounding(handle)
    }

    /// The place in the music, in quarter notes.
    pub fn position(&self) -> Beats {
        self.ends.remote.position()
    }

    /// The same place as a time at the written tempo, in whole milliseconds.
    pub fn time(&self) -> Duration {
        self.ends.remote.time()
    }

    /// See [`Player::layer_level`](fife_player::Player::layer_level).
    pub fn layer_level(&self, layer: usize) -> Volume {
        self.ends.remote.layer_level(layer)
    }

    /// The largest sample since this was last called.
    pub fn take_peak(&mut self) -> Volume {
        self.ends.remote.take_peak()
    }

    /// See [`Player::stolen_notes`](fife_player::Player::stolen_notes).
    pub fn stolen_notes(&self) -> u32 {
        self.ends.remote.stolen_notes()
    }
}

impl Drop for Controller {
    fn drop(&mut self) {
        self.free_unused();
        self.is_in_batch = false;
        self.commit();
        self.shared
            .progress
            .is_controller_dropped
            .store(true, Release);
    }
}

impl fmt::Debug for Controller {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Controller")
            .field("is_playing", &self.is_playing())
            .finish_non_exhaustive()
    }
}
