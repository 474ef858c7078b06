//! What the renderer publishes after each block.
//!
//! Each figure is one word, which needs only atomic loads and stores: a Cortex-M0+ has no more.

use core::sync::atomic::AtomicU32;
use core::sync::atomic::Ordering::{Acquire, Release};

pub struct Word(AtomicU32);

impl Word {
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
    /// How many commands have been obeyed. It is written last.
    pub obeyed: Word,
    pub is_playing: Word,
    pub is_paused: Word,
    pub is_silent: Word,
    pub frames: Word,
    pub lost_events: Word,
    pub position: Word,
    pub milliseconds: Word,
    pub peak: Word,
    pub stolen: Word,
    pub levels: [Word; N],
    /// The handles of sounds that are not over, or zero.
    sounds: ([Word; N], [Word; EFFECTS]),
}

impl<const N: usize, const EFFECTS: usize> Status<N, EFFECTS> {
    pub const fn new() -> Self {
        Self {
            obeyed: Word::zero(),
            is_playing: Word::zero(),
            is_paused: Word::zero(),
            is_silent: Word::zero(),
            frames: Word::zero(),
            lost_events: Word::zero(),
            position: Word::zero(),
            milliseconds: Word::zero(),
            peak: Word::zero(),
            stolen: Word::zero(),
            levels: [const { Word::zero() }; N],
            sounds: (
                [const { Word::zero() }; N],
                [const { Word::zero() }; EFFECTS],
            ),
        }
    }

    pub fn sounds(&self) -> impl Iterator<Item = &Word> {
        self.sounds.0.iter().chain(&self.sounds.1)
    }
}
