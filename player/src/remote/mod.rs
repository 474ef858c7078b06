//! The `queue` feature: a player on one thread, core or interrupt, controlled from another.
//!
//! The [`Controller`] turns each call into a command in a single-producer, single-consumer queue.
//! The [`Renderer`] applies the commands before each block, and afterwards publishes the player's
//! state in atomics and its events in a second queue. Neither side ever waits. Read `command.rs`
//! first: it lists what can be sent.

mod command;
mod controller;
mod renderer;
mod status;

use core::fmt;

use heapless::spsc::Queue;

use crate::{Event, Player};
use command::{Command, ReturnedBuffer};
pub use controller::Controller;
pub use renderer::Renderer;
use status::Status;

/// The memory that a [`Controller`] and a [`Renderer`] share. Neither ever waits for the other.
///
/// It holds `DEPTH - 1` commands, and as many events.
///
/// ```
/// use fife_player::{Channel, Player, Volume};
///
/// let mut channel: Channel = Channel::new();
/// let (mut controller, mut renderer) = channel.split(Player::new(22_050));
/// std::thread::scope(|scope| {
///     scope.spawn(move || renderer.render(&mut [0i16; 256]));
///     controller.set_volume(Volume::percent(50))
/// })?;
/// # Ok::<(), fife_player::QueueFull>(())
/// ```
pub struct Channel<'a, const N: usize = 8, const EFFECTS: usize = 4, const DEPTH: usize = 16> {
    commands: Queue<Command<'a>, DEPTH>,
    events: Queue<Event<'a>, DEPTH>,
    returned_buffers: Queue<ReturnedBuffer<'a>, DEPTH>,
    status: Status<N, EFFECTS>,
}

impl<'a, const N: usize, const EFFECTS: usize, const DEPTH: usize> Channel<'a, N, EFFECTS, DEPTH> {
    /// An empty channel.
    pub const fn new() -> Self {
        Self {
            commands: Queue::new(),
            events: Queue::new(),
            returned_buffers: Queue::new(),
            status: Status::new(),
        }
    }

    /// Gives `player` to a renderer, and joins a controller to that.
    pub fn split(
        &mut self,
        player: Player<'a, N, EFFECTS>,
    ) -> (Controller<'_, 'a, N, EFFECTS>, Renderer<'_, 'a, N, EFFECTS>) {
        *self = Self::new();
        let (command_sender, command_receiver) = self.commands.split();
        let (event_sender, event_receiver) = self.events.split();
        let (buffer_sender, buffer_receiver) = self.returned_buffers.split();
        let controller = Controller::new(
            player.sample_rate(),
            command_sender,
            event_receiver,
            buffer_receiver,
            &self.status,
        );
        let renderer = Renderer::new(
            player,
            command_receiver,
            event_sender,
            buffer_sender,
            &self.status,
        );
        (controller, renderer)
    }
}

impl<const N: usize, const EFFECTS: usize, const DEPTH: usize> Default
    for Channel<'_, N, EFFECTS, DEPTH>
{
    fn default() -> Self {
        Self::new()
    }
}

/// A command was not sent, because the renderer has yet to take the ones before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct QueueFull;

impl fmt::Display for QueueFull {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("the command queue is full: send it again after the next block")
    }
}

impl core::error::Error for QueueFull {}

impl<const N: usize, const EFFECTS: usize, const DEPTH: usize> core::fmt::Debug
    for Channel<'_, N, EFFECTS, DEPTH>
{
    fn fmt(&self, f: &mut core::fmt::Formatter) -> core::fmt::Result {
        f.debug_struct("Channel").finish_non_exhaustive()
    }
}
