//! The `controls` feature.

use core::time::Duration;

use super::Player;
use crate::transport::controls::MusicControls;
use crate::transport::ramp::ControlSteps;
use crate::{Interval, Speed, Volume};

/// Controls of the music. Its volume, speed, transposition and layers carry over to the next track.
///
/// A layer is one of the tune's voices, counted from 0 as `fife info` lists the streams.
impl<const N: usize, const EFFECTS: usize> Player<'_, N, EFFECTS> {
    /// Holds the music where it is. Effects and live notes go on.
    pub fn pause(&mut self) {
        self.music.set_paused(true, &mut self.synth);
    }

    /// Goes on after a pause, with the notes that were held.
    pub fn resume(&mut self) {
        self.music.set_paused(false, &mut self.synth);
    }

    /// Whether the music is paused.
    pub fn is_paused(&self) -> bool {
        self.music.is_paused()
    }

    /// Sets the volume of the music alone.
    pub fn set_music_volume(&mut self, volume: Volume) {
        self.fade_music(volume, Duration::ZERO);
    }

    /// Takes the music's volume evenly to `volume`.
    pub fn fade_music(&mut self, volume: Volume, time: Duration) {
        let steps = ControlSteps::of(time, self.sample_rate());
        self.mix(|controls| controls.volume.ramp_to(volume, steps));
    }

    /// Fades this track out and stops it. The music's volume stays as it is, for the next.
    pub fn fade_out(&mut self, time: Duration) {
        self.music
            .current
            .fade_out(ControlSteps::of(time, self.sample_rate()), false);
    }

    /// Sets the tempo as a factor on the written one. The pitch stays.
    pub fn set_speed(&mut self, speed: Speed) {
        self.music.set_speed(speed);
    }

    /// Sets the speed that gives so many quarter notes a minute at this place in this track.
    /// Written changes of tempo keep their proportions.
    pub fn set_bpm(&mut self, bpm: u16) {
        let tempo = self.music.current.playhead.clock.tempo;
        let wanted = u64::from(tempo.denominator()) * u64::from(bpm.max(1));
        if let Some(stretch) = (u64::from(tempo.numerator()) << Speed::BITS).checked_div(wanted) {
            self.set_speed(Speed::stretched(stretch));
        }
    }

    /// Moves the music's pitch, held notes too. Drums stay.
    pub fn set_transpose(&mut self, interval: Interval) {
        self.mix(|controls| controls.transposition = interval);
    }

    /// Sets one layer's volume.
    pub fn set_layer_volume(&mut self, layer: usize, volume: Volume) {
        self.fade_layer(layer, volume, Duration::ZERO);
    }

    /// Takes one layer's volume evenly to `volume`.
    pub fn fade_layer(&mut self, layer: usize, volume: Volume, time: Duration) {
        let steps = ControlSteps::of(time, self.sample_rate());
        self.mix(|controls| {
            if let Some(layer) = controls.layers.get_mut(layer) {
                layer.volume.ramp_to(volume, steps);
            }
        });
    }

    /// Silences one layer, or brings it back at its volume, in the middle of a note too.
    pub fn set_layer_muted(&mut self, layer: usize, is_muted: bool) {
        self.mix(|controls| {
            if let Some(layer) = controls.layers.get_mut(layer) {
                layer.is_muted = is_muted;
            }
        });
    }

    fn mix(&mut self, change: impl FnOnce(&mut MusicControls<N>)) {
        if let Some(controls) = self.music.controls.get_mut() {
            change(controls);
            controls.is_fading = true;
        }
        self.music.apply_controls(&mut self.synth);
    }
}
