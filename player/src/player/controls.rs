//! Pause, fades, speed, transposition and layers: the `controls` feature.

use core::time::Duration;

use super::Player;
use crate::transport::controls::MusicControls;
use crate::transport::ramp::ControlSteps;
use crate::{Interval, Speed, Volume};

/// Controls of the music. Its volume, speed, transposition and layers carry over to the next track.
///
/// A layer is one of the tune's voices, counted from 0 as `fife info` lists the streams.
///
/// ```
#[doc = include_str!("../../doc/setup.txt")]
/// let mut player: Player = Player::new(22_050);
/// player.play(theme);
///
/// // Take the bass out, and bring it back over two seconds.
/// player.set_layer_volume(1, Volume::percent(0));
/// player.fade_layer(1, Volume::percent(100), Duration::from_secs(2));
/// // Time is running out.
/// player.set_speed(Speed::percent(125));
/// player.set_transpose(Interval::semitones(1));
///
/// player.fade_out(Duration::from_millis(500));
/// player.render(&mut one_second);
/// assert!(!player.is_playing());
/// ```
impl<const N: usize, const EFFECTS: usize> Player<'_, N, EFFECTS> {
    /// Pauses the music, and any cross-fade. Effects and live notes go on.
    ///
    /// Suits an audio callback.
    pub fn pause(&mut self) {
        self.music.pause(&mut self.synth);
    }

    /// Resumes the music after a pause. The notes that were held sound again.
    ///
    /// Suits an audio callback.
    pub fn resume(&mut self) {
        self.music.resume();
    }

    /// Whether the music is paused.
    ///
    /// Suits an audio callback.
    pub fn is_paused(&self) -> bool {
        self.music.is_paused()
    }

    /// Sets the volume of the music alone.
    ///
    /// Suits an audio callback.
    pub fn set_music_volume(&mut self, volume: Volume) {
        self.fade_music(volume, Duration::ZERO);
    }

    /// Ramps the music's volume linearly to `volume` over `time`.
    ///
    /// Suits an audio callback.
    pub fn fade_music(&mut self, volume: Volume, time: Duration) {
        let steps = ControlSteps::of(time, self.sample_rate());
        self.change_controls(|controls| controls.volume.ramp_to(volume, steps));
    }

    /// Fades the music out and stops it, both tracks of a cross-fade included. The music's volume
    /// stays as it is, for the next track. A queued track still follows.
    ///
    /// Suits an audio callback.
    pub fn fade_out(&mut self, time: Duration) {
        let steps = ControlSteps::of(time, self.sample_rate());
        self.music.fade_out(steps, &mut self.synth);
    }

    /// Sets the tempo as a factor on the written one. The pitch stays.
    ///
    /// Suits an audio callback.
    pub fn set_speed(&mut self, speed: Speed) {
        self.music.set_speed(speed, &mut self.synth);
    }

    /// Sets the speed that gives `bpm` quarter notes a minute at this place in this track.
    /// Written changes of tempo keep their proportions.
    ///
    /// Suits an audio callback.
    pub fn set_bpm(&mut self, bpm: u16) {
        self.music.set_bpm(bpm, &mut self.synth);
    }

    /// Transposes the music, including the notes that are sounding. Drums keep their pitch.
    ///
    /// Suits an audio callback.
    pub fn set_transpose(&mut self, interval: Interval) {
        self.change_controls(|controls| controls.transposition = interval);
    }

    /// Sets one layer's volume.
    ///
    /// Suits an audio callback.
    pub fn set_layer_volume(&mut self, layer: usize, volume: Volume) {
        self.fade_layer(layer, volume, Duration::ZERO);
    }

    /// Ramps one layer's volume linearly to `volume` over `time`.
    ///
    /// Suits an audio callback.
    pub fn fade_layer(&mut self, layer: usize, volume: Volume, time: Duration) {
        let steps = ControlSteps::of(time, self.sample_rate());
        self.change_controls(|controls| {
            if let Some(layer) = controls.layers.get_mut(layer) {
                layer.volume.ramp_to(volume, steps);
            }
        });
    }

    /// Silences one layer, or brings it back at its volume, in the middle of a note too.
    ///
    /// Suits an audio callback.
    pub fn set_layer_muted(&mut self, layer: usize, is_muted: bool) {
        self.change_controls(|controls| {
            if let Some(layer) = controls.layers.get_mut(layer) {
                layer.is_muted = is_muted;
            }
        });
    }

    fn change_controls(&mut self, change: impl FnOnce(&mut MusicControls<N>)) {
        if let Some(controls) = self.music.controls.get_mut() {
            change(controls);
            controls.is_fading = true;
        }
        self.music.apply_controls(&mut self.synth);
    }
}
