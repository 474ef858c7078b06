//! A player on the audio thread, controlled from the game's, with memory that either may outlive.
//!
//! The commands and the player's state go through the player's own `Channel`. That only borrows, so
//! this module adds ownership. Read `shared.rs` first.
//!
//! A blob stays alive through a *loan*, which is a clone of its `Arc`:
//!
//! 1. The controller sends a loan with each command that names the blob.
//! 2. The renderer holds it until every command has been applied and the player has forgotten the blob.
//! 3. The renderer sends it back, after any event that borrows a cue's name from the blob.
//! 4. The controller copies those events, and only then drops the loan.
//!
//! So the audio thread only ever moves an `Arc`, and the last one is dropped by the game.

mod commands;
mod controller;
mod renderer;
mod shared;

pub use controller::{CommandError, Controller};
pub use renderer::Renderer;
pub use shared::{MAX_EFFECTS, VOICES};

/// Makes a silent player, and the controller of it.
///
/// A rate outside [`fife_player::SAMPLE_RATES`] is taken as the nearest inside.
pub fn channel(sample_rate: u32) -> (Controller, Renderer) {
    let (shared, game_ends, audio_ends) = shared::Shared::new(sample_rate);
    (
        Controller::new(game_ends, shared.clone()),
        Renderer::new(audio_ends, shared),
    )
}
