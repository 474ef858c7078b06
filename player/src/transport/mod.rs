//! Plays tracks in time: the music with its transitions, and the effects.
//!
//! The input is the sequencer's events in ticks, and the game's calls. The output is note-ons and
//! controls for the synth, and events for the game, each at its exact sample. Work is bounded by a
//! budget of operations, whatever the blob.
//!
//! Each layer wraps the one before. Read them in this order:
//!
//! | File | Adds |
//! | --- | --- |
//! | `playhead.rs` | one track's sequencer and clock, which is all that an effect needs |
//! | `playback.rs` | beats, held notes, seeking and a loop region |
//! | `slot.rs` | a fade |
//! | `transition/` | the state machine that moves between places and tracks |
//! | `music.rs` | the game's controls, and the entry points of the render loop |

pub mod clock;
pub mod controls;
mod fade;
mod finished;
pub mod live;
mod metronome;
mod monitor;
pub mod music;
pub mod playback;
pub mod playhead;
pub mod ramp;
pub mod seek;
pub mod sfx;
mod slot;
pub mod sound;
pub mod transition;
