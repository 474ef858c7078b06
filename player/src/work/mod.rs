//! Counts the work that rendering does, so that a host can tell what a tune costs on a small CPU.
//!
//! The player calls `count` wherever it does something whose time on a Cortex-M0+ is nearly
//! constant. The output is the counts, their sum by weights that the compiler's `cost` module gives,
//! and a list of [`Record`]s. Read `kinds.rs` first: it lists what is counted.
//!
//! Without the `simulation` feature every function here is empty. With it, each is one test of a
//! global flag, until a `Recorder` is made. While it records, the player must do what a small CPU
//! does, so a faster path for desktops is guarded by `takes_desktop_path`.
//!
//! Even an empty call can sway the optimiser by a few bytes of flash, so some calls also stand under
//! `if SIMULATION`, which removes them before it runs.
//!
//! After changing a counter, or the speed of the code that it stands for, run `bench/run --refit`.

mod kinds;
#[cfg(all(feature = "simulation", not(target_os = "none")))]
mod recorder;

pub use kinds::Work;
#[cfg(all(feature = "simulation", not(target_os = "none")))]
pub use recorder::{Detail, Entry, Log, Recorder};

use crate::config::DESKTOP_CPU;
use crate::units::Pitch;

#[cfg(not(all(feature = "simulation", not(target_os = "none"))))]
mod recorder {
    #[inline(always)]
    pub fn is_recording() -> bool {
        false
    }

    pub fn add(_: super::Work, _: u32) {}

    pub fn push(_: super::Record) {}
}

/// Something that is logged in its place among the counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Record {
    /// The first frame is about to be written.
    FirstOutput,
    /// The counts that follow are for this note, or with `None` for the mix as a whole.
    Subject(Option<NoteId>),
    /// A new note has taken the voice of one that was sounding.
    Cut(Cut),
}

/// What the synth knows of the note on a voice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NoteId {
    /// The stream that holds it, from 0.
    pub stream: u8,
    /// Which of the track's instruments plays it.
    pub instrument: u8,
    /// Its written pitch. For a drum, its General MIDI number.
    pub pitch: Pitch,
}

/// A note that lost its voice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cut {
    /// The note.
    pub note: NoteId,
    /// Whether it was written to last longer. Otherwise only its tail is lost.
    pub is_held: bool,
    /// How long its tail would have lasted.
    pub tail_millis: u32,
    /// Its amplitude, in sample units.
    pub amplitude: u16,
    /// The amplitude of the loudest note that was sounding or starting, which may be this one.
    pub loudest: u16,
}

/// Whether this thread is inside `Recorder::record`.
#[inline(always)]
pub(crate) fn is_recording() -> bool {
    recorder::is_recording()
}

/// Whether to take a path that is faster on a desktop, and does other work than a small CPU.
#[inline(always)]
pub(crate) fn takes_desktop_path() -> bool {
    DESKTOP_CPU && !is_recording()
}

/// Logs what `make` returns. It is called only while recording.
#[inline(always)]
pub(crate) fn log(make: impl FnOnce() -> Record) {
    if is_recording() {
        recorder::push(make());
    }
}

/// Counts one unit of `work`.
#[inline(always)]
pub(crate) fn count(work: Work) {
    count_many(work, 1);
}

/// Counts `units` of `work`.
#[inline(always)]
pub(crate) fn count_many(work: Work, units: usize) {
    if is_recording() {
        recorder::add(work, units as u32);
    }
}

/// Counts the set-up of a loop, and its iterations.
#[inline(always)]
pub(crate) fn count_loop(set_up: Work, iteration: Work, iterations: usize) {
    if is_recording() {
        recorder::add(set_up, 1);
        recorder::add(iteration, iterations as u32);
    }
}
