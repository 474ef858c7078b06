//! Plays tracks in time: the music with its transitions, and the effects.
//!
//! The input is the sequencer's events in ticks, and the game's calls. The output is note-ons and
//! controls for the synth, and events for the game, each at its exact sample. Work is bounded by a
//! budget of operations, whatever the blob. Read `playhead.rs` first: it plays one track.

pub mod clock;
pub mod controls;
mod metronome;
mod monitor;
pub mod music;
pub mod playhead;
pub mod ramp;
pub mod sfx;
mod slot;
pub mod sound;
mod switch;
pub mod transition;
