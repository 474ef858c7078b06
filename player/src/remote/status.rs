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
}

pub struct Status<const N: usize, const EFFECTS: usize> {
    /// How many commands have been applied. It is written last.
    pub commands_applied: StatusCell,
    pub is_playing: StatusCell,
    pub is_paused: StatusCell,
    pub is_silent: StatusCell,
    pub frames: StatusCell,
    pub lost_events: StatusCell,
    pub position: StatusCell,
    pub milliseconds: StatusCell,
    pub peak: StatusCell,
    pub stolen: StatusCell,
    pub levels: [StatusCell; N],
    /// The handles of sounds that are not over, or zero.
    sounds: ([StatusCell; N], [StatusCell; EFFECTS]),
}

impl<const N: usize, const EFFECTS: usize> Status<N, EFFECTS> {
    pub const fn new() -> Self {
        Self {
            commands_applied: StatusCell::zero(),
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
