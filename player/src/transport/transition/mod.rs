//! The state machine that moves the music between places and between tracks.
//!
//! The music has three playbacks, and each has one job, so that no call takes another's:
//!
//! | Playback | Job |
//! | --- | --- |
//! | *current* | The track that the game's calls apply to, and that sends events. A seek fast-forwards it in place. |
//! | *outgoing* | The track that fades out during a cross-fade. |
//! | *spare* | A cache. It reads ahead to the target of a jump or the start of a loop region, so that the change takes no time. See [`state::Spare`]. |
//!
//! Beside them, one change can be [waiting](state::Waiting) for its beat, bar or end. These invariants hold
//! between calls:
//!
//! - A change waits only while the current playback is playing or seeking.
//! - Nothing depends on the spare. What it should hold is worked out from the rest of the state,
//!   and a playback that finds it unready fast-forwards itself.
//! - A playback that is seeking starts no notes and sends no events.
//!
//! `calls.rs` has the transitions that the game's calls cause, and `schedule.rs` those that time
//! causes. `prefetch.rs` does the reading for both, and `region.rs` takes a loop region back to its
//! start. The render loop calls in through `hooks.rs`. `docs/transport.md` has
//! the table of every call in every state.

mod calls;
pub(super) mod hooks;
mod prefetch;
mod region;
mod schedule;
pub(super) mod state;

pub(crate) use state::Relocation;
pub use state::When;
