//! The audio side of a channel.

use core::panic::AssertUnwindSafe;

use heapless::spsc::{Consumer, Producer};

use super::command::{Command, ReturnedBuffer};
use super::status::Status;
use crate::sequencer::marker::MarkerSearch;
use crate::{Event, EventKind, Frame, Player};

/// The operations that one block decodes in search of a jump's name. Most tracks have fewer.
const MAX_SEARCH_STEPS: u32 = 2_048;

/// The commands that one block has applied, and how many of them started a sound.
#[derive(Default)]
struct Applied {
    commands: u32,
    effects: u32,
    notes: u32,
}

/// Owns a player, applies the commands of a [`Controller`](super::Controller), and fills buffers.
///
/// A seek or a jump reads its way through the track while the music plays on, at about one note a
/// sample, and takes effect when it is there. So no block takes much longer than another. If the
/// music was not sounding, as right after `play`, it is silent until then.
pub struct Renderer<'c, 'a, const N: usize = 8, const EFFECTS: usize = 4> {
    commands: Consumer<'c, Command<'a>>,
    events: Producer<'c, Event<'a>>,
    returned_buffers: Producer<'c, ReturnedBuffer<'a>>,
    /// The track in which the jump at the head of the queue seeks its marker, and the byte reached.
    marker_search: (&'a [u8], usize),
    status: &'c Status<N, EFFECTS>,
    sends_note_events: bool,
    player: Player<'a, N, EFFECTS>,
}

impl<'c, 'a, const N: usize, const EFFECTS: usize> Renderer<'c, 'a, N, EFFECTS> {
    #[inline(always)]
    pub(super) fn new(
        player: Player<'a, N, EFFECTS>,
        commands: Consumer<'c, Command<'a>>,
        events: Producer<'c, Event<'a>>,
        returned_buffers: Producer<'c, ReturnedBuffer<'a>>,
        status: &'c Status<N, EFFECTS>,
    ) -> Self {
        let mut renderer = Self {
            commands,
            events,
            returned_buffers,
            marker_search: (&[], 0),
            status,
            sends_note_events: false,
            player,
        };
        #[cfg(feature = "transitions")]
        renderer.player.enable_incremental_seek();
        renderer.publish(Applied::default());
        renderer
    }

    /// The player, for calls on the audio side.
    pub fn player(&mut self) -> &mut Player<'a, N, EFFECTS> {
        &mut self.player
    }

    /// Sets whether the starts and ends of notes are sent as events. At first they are not, since
    /// they would crowd out the others.
    #[cfg(feature = "events")]
    pub fn send_note_events(&mut self, is_on: bool) {
        self.sends_note_events = is_on;
    }

    /// Applies the commands that are waiting, and fills `buffer` with [frames](Frame) of any kind.
    pub fn render<F: Frame>(&mut self, buffer: &mut [F]) {
        // Counted first, so that a busy sender cannot hold the block up.
        let applied = self.apply_commands(self.commands.len());
        let (status, start) = (self.status, self.status.frames.get());
        self.player.render_to(buffer, &mut |mut event: Event<'a>| {
            event.offset = start.wrapping_add(event.offset as u32) as usize;
            let is_of_note = matches!(event.kind, EventKind::NoteStart(_) | EventKind::NoteEnd(_));
            if (self.sends_note_events || !is_of_note) && self.events.enqueue(event).is_err() {
                status
                    .lost_events
                    .set(status.lost_events.get().wrapping_add(1));
            }
        });
        status.frames.set(start.wrapping_add(buffer.len() as u32));
        self.publish(applied);
    }

    /// As [`render`](Self::render), for a wrapper that counts frames and delivers events itself. It
    /// applies at most `max_commands`, and calls `render` with the player and the number applied.
    #[doc(hidden)]
    pub fn render_with(
        &mut self,
        max_commands: usize,
        render: impl FnOnce(&mut Player<'a, N, EFFECTS>, u32),
    ) {
        let applied = self.apply_commands(max_commands);
        render(&mut self.player, applied.commands);
        self.publish(applied);
    }

    fn apply_commands(&mut self, max_commands: usize) -> Applied {
        let mut applied = Applied::default();
        for _ in 0..max_commands {
            let Some(is_wanted) = self.check_next_command() else {
                break;
            };
            let Some(command) = self.commands.dequeue() else {
                break;
            };
            applied.commands += 1;
            match command {
                #[cfg(feature = "effects")]
                Command::play_effect_as(..) => applied.effects += 1,
                #[cfg(feature = "live")]
                Command::note_on_as(..) => applied.notes += 1,
                _ => {}
            }
            if is_wanted && let Some(buffer) = command.apply(&mut self.player) {
                // A game that never reclaims its buffers has no use for them.
                self.returned_buffers
                    .enqueue(AssertUnwindSafe(buffer))
                    .unwrap_or_default();
            }
        }
        applied
    }

    /// Whether the next command is to be applied. Only a jump to an unknown name is not.
    ///
    /// `None` means that the search for the name goes on in the next block. The commands behind the
    /// jump wait for it, so that they have the effect that they would have on a player.
    fn check_next_command(&mut self) -> Option<bool> {
        #[cfg(feature = "transitions")]
        if let Some(Command::jump_to_known(marker, _)) = self.commands.peek() {
            let streams = self.player.music_streams();
            let (searched, reached) = core::mem::take(&mut self.marker_search);
            let from = if core::ptr::eq(searched, streams) {
                reached
            } else {
                0
            };
            let search = marker.search(streams, from, MAX_SEARCH_STEPS);
            if let MarkerSearch::Unfinished(reached) = search {
                self.marker_search = (streams, reached);
                return None;
            }
            return Some(search == MarkerSearch::Found);
        }
        Some(true)
    }

    fn publish(&mut self, applied: Applied) {
        let (status, player) = (self.status, &mut self.player);
        status.is_playing.set(player.is_playing());
        status.has_track.set(player.has_track());
        status.is_silent.set(player.is_silent());
        #[cfg(feature = "controls")]
        status.is_paused.set(player.is_paused());
        #[cfg(feature = "transitions")]
        {
            status.position.set(player.position().fine());
            status.milliseconds.set(player.time().as_millis() as u32);
        }
        #[cfg(feature = "meters")]
        {
            let peak = player.take_peak().fine();
            status.peak.set(peak);
            let (held, taken) = (status.held_peak.get(), status.peaks_taken.get());
            let earlier = if held >> 16 == taken { held as u16 } else { 0 };
            status
                .held_peak
                .set(taken << 16 | u32::from(peak.max(earlier)));
            status.stolen.set(player.stolen_notes());
            for (layer, level) in status.levels.iter().enumerate() {
                level.set(player.layer_level(layer).fine());
            }
        }
        #[cfg(any(feature = "effects", feature = "live"))]
        {
            let mut sounds = player.sounds();
            status
                .sounds()
                .for_each(|cell| cell.set(sounds.next().map_or(0, |sound| sound.0)));
        }
        status.effects_started.add(applied.effects);
        status.notes_started.add(applied.notes);
        status.commands_applied.add(applied.commands);
    }
}

impl<const N: usize, const EFFECTS: usize> core::fmt::Debug for Renderer<'_, '_, N, EFFECTS> {
    fn fmt(&self, f: &mut core::fmt::Formatter) -> core::fmt::Result {
        f.debug_struct("Renderer")
            .field("player", &self.player)
            .finish_non_exhaustive()
    }
}
