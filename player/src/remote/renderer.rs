//! The audio side of a channel.

use heapless::spsc::{Consumer, Producer};

use super::command::Command;
use super::status::Status;
use crate::{Event, EventKind, Frame, Player};

/// Owns a player, applies the commands of a [`Controller`](super::Controller), and fills buffers.
///
/// A seek or a jump reads its way through the track while the music plays on, at about one note a
/// sample, and takes effect when it is there. So no block takes much longer than another.
pub struct Renderer<'c, 'a, const N: usize = 8, const EFFECTS: usize = 4> {
    commands: Consumer<'c, Command<'a>>,
    events: Producer<'c, Event<'a>>,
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
        status: &'c Status<N, EFFECTS>,
    ) -> Self {
        let mut renderer = Self {
            commands,
            events,
            status,
            sends_note_events: false,
            player,
        };
        #[cfg(feature = "transitions")]
        renderer.player.enable_incremental_seek();
        renderer.publish(0);
        renderer
    }

    /// The player, for what cannot be sent, such as an echo's buffer.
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
        let waiting = self.commands.len();
        for command in (0..waiting).map_while(|_| self.commands.dequeue()) {
            command.apply(&mut self.player);
        }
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
        self.publish(waiting as u32);
    }

    fn publish(&mut self, commands_applied: u32) {
        let (status, player) = (self.status, &mut self.player);
        status.is_playing.set(player.is_playing());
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
            status.peak.set(player.take_peak().fine());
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
        status
            .commands_applied
            .set(status.commands_applied.get().wrapping_add(commands_applied));
    }
}

impl<const N: usize, const EFFECTS: usize> core::fmt::Debug for Renderer<'_, '_, N, EFFECTS> {
    fn fmt(&self, f: &mut core::fmt::Formatter) -> core::fmt::Result {
        f.debug_struct("Renderer")
            .field("player", &self.player)
            .finish_non_exhaustive()
    }
}
