//! Plays tracks in time: the music with its transitions, and the effects.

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
