//! The audio thread's end of a channel. Nothing here may lock, allocate or free, except `new`.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::{fmt, mem};

use fife_player::{EventKind, Frame};
use heapless::spsc::Producer;

use super::shared::{AudioEnds, BorrowedEvent, MAX_LOANS, MAX_PENDING_EVENTS, Shared};
use crate::track::Blob;

/// Beats, bars and notes leave this much of the queue free, so that a game that has not looked for
/// a long time still gets the cues and the ends.
const RESERVED_EVENTS: usize = 256;

/// Makes the samples that a [`Controller`](crate::Controller) asks for.
///
/// No method locks, allocates or frees. Dropping it frees the player, and if the controller has gone
/// already, everything else too.
pub struct Renderer {
    /// It borrows from `shared`, and so is dropped first.
    ends: Box<AudioEnds>,
    /// The blobs that the player may refer to, each once. It has room for every loan.
    held: Vec<Arc<Blob>>,
    commands_applied: u64,
    frames: u64,
    sample_rate: u32,
    shared: Arc<Shared>,
}

impl Renderer {
    pub(super) fn new(mut ends: Box<AudioEnds>, shared: Arc<Shared>) -> Self {
        Self {
            sample_rate: ends.remote.player().sample_rate(),
            ends,
            held: Vec::with_capacity(MAX_LOANS),
            commands_applied: 0,
            frames: 0,
            shared,
        }
    }

    /// The sample rate, in Hz.
    pub fn sample_rate(&self) -> u32 {
        self.sample_rate
    }

    /// Applies the commands that are waiting, and fills `buffer` with mono or stereo [frames](Frame).
    pub fn render<F: Frame>(&mut self, buffer: &mut [F]) {
        let committed = self.shared.progress.commands_committed.load(Acquire);
        self.take_loans(committed);

        let progress = &self.shared.progress;
        let sends_note_events = progress.sends_note_events.load(Relaxed);
        let AudioEnds { remote, events, .. } = &mut *self.ends;
        let pending = (committed - self.commands_applied) as usize;
        remote.render_with(pending, |player, applied| {
            self.commands_applied += u64::from(applied);
            player.render_with_events(buffer, |event| {
                let limit = match event.kind {
                    EventKind::NoteStart(_) | EventKind::NoteEnd(_) if !sends_note_events => return,
                    EventKind::NoteStart(_)
                    | EventKind::NoteEnd(_)
                    | EventKind::Beat(_)
                    | EventKind::Bar(_) => MAX_PENDING_EVENTS - RESERVED_EVENTS,
                    _ => MAX_PENDING_EVENTS,
                };
                let event = BorrowedEvent {
                    frame: self.frames + event.offset as u64,
                    commands_applied: self.commands_applied,
                    kind: event.kind,
                };
                if events.len() >= limit || events.enqueue(event).is_err() {
                    progress.lost_events.fetch_add(1, Relaxed);
                }
            });
        });
        self.frames += buffer.len() as u64;
        progress.frames.store(self.frames, Release);
        progress
            .commands_applied
            .store(self.commands_applied, Release);

        // A jump can hold commands up, and the player knows nothing of the blobs that those name.
        if self.commands_applied == committed {
            self.return_forgotten_blobs();
        }
    }

    /// Whether only silence can follow, because the controller has been dropped and the last sound
    /// has died away.
    pub fn is_finished(&mut self) -> bool {
        self.is_abandoned() && self.is_up_to_date() && self.ends.remote.player().is_silent()
    }

    /// Whether the controller has been dropped.
    pub(crate) fn is_abandoned(&self) -> bool {
        self.shared.progress.is_controller_dropped.load(Acquire)
    }

    /// Whether the player is silent, with no paused music and no command to apply.
    #[cfg(feature = "kira")]
    pub(crate) fn is_idle(&mut self) -> bool {
        let is_up_to_date = self.is_up_to_date();
        let player = self.ends.remote.player();
        is_up_to_date && player.is_silent() && !player.is_paused()
    }

    fn is_up_to_date(&self) -> bool {
        self.commands_applied == self.shared.progress.commands_committed.load(Acquire)
    }

    /// Takes the loans of the first `commands` commands.
    fn take_loans(&mut self, commands: u64) {
        let AudioEnds { loans, returns, .. } = &mut *self.ends;
        while loans.peek().is_some_and(|loan| loan.command <= commands)
            && let Some(loan) = loans.dequeue()
        {
            if self.held.iter().any(|blob| Arc::ptr_eq(blob, &loan.blob)) {
                give_back(loan.blob, returns);
            } else {
                self.held.push(loan.blob);
            }
        }
    }

    fn return_forgotten_blobs(&mut self) {
        let AudioEnds {
            remote, returns, ..
        } = &mut *self.ends;
        let player = remote.player();
        // Stopped music is kept for a seek only while the game has its track.
        let is_forgotten = |blob: &mut Arc<Blob>| {
            if blob.is_abandoned() {
                player.unload_track(&blob.view())
            } else {
                player.forget_track(&blob.view())
            }
        };
        for blob in self.held.extract_if(.., is_forgotten) {
            give_back(blob, returns);
        }
    }
}

fn give_back(blob: Arc<Blob>, returns: &mut Producer<Arc<Blob>>) {
    // The queue has room for every loan. Were it full, a leak would still be safe.
    returns.enqueue(blob).unwrap_or_else(mem::forget);
}

impl Drop for Renderer {
    fn drop(&mut self) {
        // Events that the controller has yet to copy may borrow from these.
        for blob in self.held.drain(..) {
            give_back(blob, &mut self.ends.returns);
        }
        self.shared
            .progress
            .is_renderer_dropped
            .store(true, Release);
    }
}

impl fmt::Debug for Renderer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Renderer")
            .field("sample_rate", &self.sample_rate)
            .field("frames", &self.frames)
            .finish_non_exhaustive()
    }
}
