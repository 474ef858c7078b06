//! The settings of a sound that has yet to be played.

use kira::command::command_writer_and_reader;
use kira::sound::{Sound, SoundData};
use kira::{Decibels, StartTime, Value};

use super::handle::FifeSoundHandle;
use super::sound::{Ending, FifeSound};
use crate::channel::CommandError;
use crate::samples::{Format, Samples};
use crate::track::Track;

/// A player, for `AudioManager::play` or a mixer track's `play`. It is cheap to clone.
#[derive(Clone, Debug)]
#[must_use]
pub struct FifeSoundData {
    track: Option<Track>,
    sample_rate: u32,
    volume: Value<Decibels>,
    start_time: StartTime,
}

impl FifeSoundData {
    /// A silent player for all of a game's music and effects. The sound lasts until it is stopped,
    /// or until its handle has been dropped and it is silent.
    pub fn new() -> Self {
        Self {
            track: None,
            sample_rate: 48_000,
            volume: Value::Fixed(Decibels::IDENTITY),
            start_time: StartTime::Immediate,
        }
    }

    /// A player that starts with `track`, and stops as a recording would, when it has no more to
    /// play. A track that marks a loop loops endlessly.
    pub fn from_track(track: &Track) -> Self {
        Self {
            track: Some(track.clone()),
            ..Self::new()
        }
    }

    /// Sets the player's rate, which is 48,000 Hz at first. The device's own rate needs no resampling.
    pub fn sample_rate(self, sample_rate: u32) -> Self {
        Self {
            sample_rate,
            ..self
        }
    }

    /// Sets the volume of the whole sound.
    pub fn volume(self, volume: impl Into<Value<Decibels>>) -> Self {
        Self {
            volume: volume.into(),
            ..self
        }
    }

    /// Sets when the sound starts: after a delay, or at a tick of a clock.
    pub fn start_time(self, start_time: impl Into<StartTime>) -> Self {
        Self {
            start_time: start_time.into(),
            ..self
        }
    }
}

impl Default for FifeSoundData {
    fn default() -> Self {
        Self::new()
    }
}

impl SoundData for FifeSoundData {
    type Error = CommandError;
    type Handle = FifeSoundHandle;

    fn into_sound(self) -> Result<(Box<dyn Sound>, FifeSoundHandle), CommandError> {
        let (samples, mut controller) = Samples::new(Format::stereo(self.sample_rate));
        let ending = match &self.track {
            Some(track) => controller.play(track).map(|()| Ending::WhenIdle)?,
            None => Ending::WhenAbandoned,
        };
        let (volume_writer, volume_reader) = command_writer_and_reader();
        let (fade_writer, fade_reader) = command_writer_and_reader();
        let sound = FifeSound::new(
            samples,
            ending,
            self.start_time,
            self.volume,
            volume_reader,
            fade_reader,
        );
        let handle =
            FifeSoundHandle::new(controller, sound.shared_state(), volume_writer, fade_writer);
        Ok((Box::new(sound), handle))
    }
}
