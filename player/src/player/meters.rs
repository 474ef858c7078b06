//! The `meters` feature.

use super::Player;
use crate::Volume;

/// Levels, as shares of full scale.
impl<const N: usize, const EFFECTS: usize> Player<'_, N, EFFECTS> {
    /// The summed amplitude of one layer of the music, before the master volume.
    pub fn layer_level(&self, layer: usize) -> Volume {
        let own = self.synth.sounding().filter(|&(owner, stream, _)| {
            owner.priority().is_none() && usize::from(stream) == layer
        });
        Volume::from_fine(own.fold(0, |sum, (.., amplitude)| sum.saturating_add(amplitude)))
    }

    /// The largest sample that came out since this was last called.
    pub fn take_peak(&mut self) -> Volume {
        Volume::from_fine(self.output.peak.get_mut().map_or(0, core::mem::take))
    }

    /// How many notes have lost their voice while they were held, or have found none. It wraps.
    pub fn stolen_notes(&self) -> u32 {
        self.synth.stolen.or(0)
    }
}
