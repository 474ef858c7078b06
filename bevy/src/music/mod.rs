//! Music as a component.
//!
//! `components.rs` is what the game sees. `roles.rs` follows which entity the player has as its
//! current and its queued track, and `sync.rs` turns changes of the components into commands.

mod components;
mod roles;
mod sync;

pub use components::{Music, MusicSettings, MusicState};
pub(crate) use roles::Roles;
pub(crate) use sync::{send_commands, update_states};
