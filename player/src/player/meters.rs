//! Level meters and the count of stolen notes: the `meters` feature.

use super::Player;
use crate::Volume;

/// Meters. Levels are fractions of full scale.
///
/// ```
#[doc = include_str!("../../doc/setup.txt")]
/// let mut player: Player = Player::new(22_050);
/// player.play(theme);
/// player.render(&mut one_second);
///
/// assert!(player.layer_level(1) > Volume::SILENT);
/// assert!(player.take_peak() > Volume::SILENT);
/// assert_eq!(player.stolen_notes(), 0);
/// ```
impl<const N: usize, const EFFECTS: usize> Player<'_, N, EFFECTS> {
    /// The summed amplitude of one layer of the music, before the master volume.
    ///
    /// Suits an audio callback.
    pub fn layer_level(&self, layer: usize) -> Volume {
        let voices = self.synth.sounding().filter(|&(owner, stream, _)| {
            owner.priority().is_none() && usize::from(stream) == layer
        });
        Volume::from_fine(voices.fold(0, |sum, (.., amplitude)| sum.saturating_add(amplitude)))
    }

    /// The largest sample that came out since this was last called.
    ///
    /// Suits an audio callback.
    pub fn take_peak(&mut self) -> Volume {
        Volume::from_fine(self.output.peak.get_mut().map_or(0, core::mem::take))
    }

    /// How many notes have lost their voice while they were held, or have found none. The count wraps.
    ///
    /// Suits an audio callback.
    pub fn stolen_notes(&self) -> u32 {
        self.synth.stolen.or(0)
    }
}
