//! What the renderer publishes after each block.
//!
//! Each figure is one word, which needs only atomic loads and stores: a Cortex-M0+ has no more.

use core::sync::atomic::AtomicU32;
use core::sync::atomic::Ordering::{Acquire, Release};

pub struct StatusCell(AtomicU32);

impl StatusCell {
    const fn zero() -> Self {
        Self(AtomicU32::new(0))
    }

    pub fn get(&self) -> u32 {
        self.0.load(Acquire)
    }

    pub fn set(&self, value: impl Into<u32>) {
        self.0.store(value.into(), Release);
    }

    /// Adds to a count, which wraps. Only one side writes a cell, so it need not be one operation.
    pub fn add(&self, count: u32) {
        self.set(self.get().wrapping_add(count));
    }
}

pub struct Status<const N: usize, const EFFECTS: usize> {
    /// How many commands have been applied. It is written last.
    pub commands_applied: StatusCell,
    /// How many of those started an effect, and how many a live note. They follow the sounds.
    pub effects_started: StatusCell,
    pub notes_started: StatusCell,
    pub has_track: StatusCell,
    pub is_playing: StatusCell,
    pub is_paused: StatusCell,
    pub is_silent: StatusCell,
    pub frames: StatusCell,
    pub lost_events: StatusCell,
    pub position: StatusCell,
    pub milliseconds: StatusCell,
    pub peak: StatusCell,
    /// The largest sample since the controller last took it, under the value of `peaks_taken` that
    /// it counts from, in the upper 16 bits.
    pub held_peak: StatusCell,
    /// How often the controller has taken the peak. It is the one cell that the controller writes.
    pub peaks_taken: StatusCell,
    pub stolen: StatusCell,
    pub levels: [StatusCell; N],
    /// The handles of sounds that are not over, or zero.
    sounds: ([StatusCell; N], [StatusCell; EFFECTS]),
}

impl<const N: usize, const EFFECTS: usize> Status<N, EFFECTS> {
    pub const fn new() -> Self {
        Self {
            commands_applied: StatusCell::zero(),
            effects_started: StatusCell::zero(),
            notes_started: StatusCell::zero(),
            has_track: StatusCell::zero(),
            held_peak: StatusCell::zero(),
            peaks_taken: StatusCell::zero(),
            is_playing: StatusCell::zero(),
            is_paused: StatusCell::zero(),
            is_silent: StatusCell::zero(),
            frames: StatusCell::zero(),
            lost_events: StatusCell::zero(),
            position: StatusCell::zero(),
            milliseconds: StatusCell::zero(),
            peak: StatusCell::zero(),
            stolen: StatusCell::zero(),
            levels: [const { StatusCell::zero() }; N],
            sounds: (
                [const { StatusCell::zero() }; N],
                [const { StatusCell::zero() }; EFFECTS],
            ),
        }
    }

    pub fn sounds(&self) -> impl Iterator<Item = &StatusCell> {
        self.sounds.0.iter().chain(&self.sounds.1)
    }
}
