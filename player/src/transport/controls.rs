//! The game's settings for the music. They outlast any one track.

use super::ramp::Ramp;
use crate::{Interval, Volume};

#[derive(Clone, Copy, Default)]
pub struct Layer {
    pub is_muted: bool,
    pub volume: Ramp,
}

pub struct MusicControls<const N: usize> {
    /// False when no ramp is moving, so that `step` can skip them all.
    pub is_fading: bool,
    pub transposition: Interval,
    pub volume: Ramp,
    /// One for each stream.
    pub layers: [Layer; N],
}

impl<const N: usize> Default for MusicControls<N> {
    #[inline(never)]
    fn default() -> Self {
        Self {
            is_fading: false,
            transposition: Interval::UNISON,
            volume: Ramp::default(),
            layers: [Layer::default(); N],
        }
    }
}

impl<const N: usize> MusicControls<N> {
    /// The product of a layer's volume and the music's.
    pub fn volume_of(&self, stream: u8) -> Volume {
        let layer = self
            .layers
            .get(usize::from(stream))
            .filter(|layer| !layer.is_muted);
        layer.map_or(Volume::SILENT, |layer| {
            layer.volume.volume().times(self.volume.volume())
        })
    }

    /// Advances every ramp by one control step. Returns whether any moved.
    #[inline(never)]
    pub fn step(&mut self) -> bool {
        if self.is_fading {
            self.is_fading = self.volume.step();
            for layer in &mut self.layers {
                self.is_fading |= layer.volume.step();
            }
        }
        self.is_fading
    }
}
