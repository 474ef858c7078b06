//! A playback of the music, with its fade.

use super::controls::MusicControls;
use super::fade::Fade;
use super::playback::Playback;
use crate::Volume;
use crate::borrows::{BorrowVisitor, Usage};
use crate::config::feature_field;
use crate::synth::{Synth, VoiceControls};

#[repr(C)]
pub struct MusicSlot<'a, const N: usize> {
    pub fade: feature_field!(VOICE_CONTROLS, Fade),
    pub playback: Playback<'a, N>,
}

impl<const N: usize> Default for MusicSlot<'_, N> {
    #[cfg_attr(feature = "transitions", inline(never))] // See `Playback::default`.
    #[cfg_attr(not(feature = "transitions"), inline(always))]
    fn default() -> Self {
        Self {
            fade: Default::default(),
            playback: Default::default(),
        }
    }
}

impl<'a, const N: usize> MusicSlot<'a, N> {
    /// Gives this slot's voices its fade, and the game's volumes and transposition.
    pub fn apply_controls(&self, synth: &mut Synth<'a, N>, controls: Option<&MusicControls<N>>) {
        let Some(fade) = self.fade.get().map(Fade::volume) else {
            return;
        };
        synth.apply_controls(
            self.playback.playhead.owner,
            &|stream, voice| match controls {
                None => VoiceControls {
                    volume: fade,
                    ..voice
                },
                Some(controls) => VoiceControls {
                    volume: fade.times(controls.volume_of(stream)),
                    transposition: controls.transposition,
                    ..voice
                },
            },
        );
    }

    /// Advances the fade by one control step. Returns whether the level moved.
    pub fn step_fade(&mut self, is_music_waiting: bool) -> bool {
        self.fade
            .get_mut()
            .is_some_and(|fade| fade.step(is_music_waiting))
    }

    /// The level of the fade, or silence if the track has ended.
    #[inline(never)]
    pub fn level(&self) -> Volume {
        let fade = self.fade.get().filter(|_| self.playback.is_active());
        fade.map_or(Volume::SILENT, Fade::volume)
    }

    pub fn has_faded_out(&self) -> bool {
        self.fade.get().is_some_and(Fade::has_faded_out)
    }

    pub(crate) fn visit_borrows(&mut self, visitor: &mut BorrowVisitor, usage: Usage) {
        let Self { fade: _, playback } = self;
        playback.visit_borrows(visitor, usage);
    }
}
