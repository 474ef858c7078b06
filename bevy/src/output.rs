//! Sends the samples through Bevy's own audio, as one endless source beside the game's other sounds.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use bevy_app::{App, Update};
use bevy_asset::{Asset, Assets, Handle};
use bevy_audio::{
    AddAudioSource, AudioPlayer, ChannelCount, Decodable, Sample, SampleRate, Source,
};
use bevy_ecs::prelude::*;
use bevy_reflect::TypePath;
use fife_audio::{Format, Looping, Samples, TrackSamples};

use crate::asset::FifeTrack;

const FULL_SCALE: Sample = 32_768.0;
/// The rate of a track that Bevy's own `AudioPlayer` plays.
const TRACK_RATE: u32 = 48_000;

/// Marks the entity whose `AudioSink` carries all of the plugin's sound. If it is despawned, the
/// plugin spawns another, and the sound goes on.
#[derive(Clone, Component, Copy, Debug, Default)]
pub struct FifeOutput;

/// Holds the player's samples while no sink has them. It is locked only as a sink starts or ends.
#[derive(Clone, Debug)]
struct Slot(Arc<Mutex<Option<Samples>>>);

impl Slot {
    fn lock(&self) -> MutexGuard<'_, Option<Samples>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Asset, TypePath)]
struct Stream {
    slot: Slot,
    format: Format,
}

#[derive(Resource)]
struct Connection {
    slot: Slot,
    stream: Handle<Stream>,
}

pub(crate) fn connect(app: &mut App, samples: Samples) {
    app.add_audio_source::<Stream>()
        .add_audio_source::<FifeTrack>();
    let format = samples.format();
    let slot = Slot(Arc::new(Mutex::new(Some(samples))));
    let stream = (app.world_mut().resource_mut::<Assets<Stream>>()).add(Stream {
        slot: slot.clone(),
        format,
    });
    app.insert_resource(Connection { slot, stream })
        .add_systems(Update, spawn_output);
}

fn spawn_output(
    outputs: Query<(), With<FifeOutput>>,
    connection: Res<Connection>,
    mut commands: Commands,
) {
    if outputs.is_empty() && connection.slot.lock().is_some() {
        commands.spawn((
            FifeOutput,
            Name::new("fife output"),
            AudioPlayer(connection.stream.clone()),
        ));
    }
}

/// The source that Bevy's audio pulls samples from.
#[derive(Debug)]
pub struct FifeDecoder {
    input: Input,
    format: Format,
}

#[derive(Debug)]
enum Input {
    Track(TrackSamples),
    /// The shared player. It is `None` in a second sink of the same stream.
    Player {
        samples: Option<Samples>,
        is_mid_frame: bool,
        home: Slot,
    },
}

impl Decodable for Stream {
    type Decoder = FifeDecoder;

    fn decoder(&self) -> FifeDecoder {
        let input = Input::Player {
            samples: self.slot.lock().take(),
            is_mid_frame: false,
            home: self.slot.clone(),
        };
        FifeDecoder {
            input,
            format: self.format,
        }
    }
}

impl Decodable for FifeTrack {
    type Decoder = FifeDecoder;

    fn decoder(&self) -> FifeDecoder {
        // `PlaybackMode::Loop` keeps every sample of its source, so this one must end.
        let format = Format::stereo(TRACK_RATE);
        let input = Input::Track(TrackSamples::new(&self.0, format).looping(Looping::Once));
        FifeDecoder { input, format }
    }
}

impl Iterator for FifeDecoder {
    type Item = Sample;

    fn next(&mut self) -> Option<Sample> {
        let sample = match &mut self.input {
            Input::Track(samples) => samples.next(),
            Input::Player {
                samples,
                is_mid_frame,
                ..
            } => {
                *is_mid_frame = !*is_mid_frame;
                samples.as_mut()?.next()
            }
        };
        Some(Sample::from(sample?) / FULL_SCALE)
    }
}

// Bevy has its own version of rodio, so fife-audio's sources do not fit.
impl Source for FifeDecoder {
    fn current_span_len(&self) -> Option<usize> {
        None
    }

    fn channels(&self) -> ChannelCount {
        ChannelCount::new(self.format.channels()).unwrap_or(ChannelCount::MIN)
    }

    fn sample_rate(&self) -> SampleRate {
        SampleRate::new(self.format.sample_rate()).unwrap_or(SampleRate::MIN)
    }

    fn total_duration(&self) -> Option<Duration> {
        match &self.input {
            Input::Track(samples) => samples.duration(),
            Input::Player { .. } => None,
        }
    }
}

impl Drop for FifeDecoder {
    fn drop(&mut self) {
        if let Input::Player {
            samples,
            is_mid_frame,
            home,
        } = &mut self.input
            && let Some(mut samples) = samples.take()
        {
            // The next sink must start with a left sample.
            if *is_mid_frame {
                samples.next();
            }
            *home.lock() = Some(samples);
        }
    }
}

#[cfg(test)]
mod tests {
    use bevy_ecs::system::RunSystemOnce;
    use fife_audio::{Instrument, Pan, Pitch, Sound, Waveform};

    use super::*;

    #[test]
    fn a_despawned_output_is_replaced_once_its_sink_has_gone_and_left_stays_left() {
        let format = Format::stereo(8_000);
        let (samples, mut controller) = Samples::new(format);
        let (saw, left) = (Instrument::new(Waveform::Saw), Sound::new().pan(Pan::LEFT));
        controller.note_on(saw, Pitch::from_midi(60), left).unwrap();
        let slot = Slot(Arc::new(Mutex::new(Some(samples))));
        let stream = Stream {
            slot: slot.clone(),
            format,
        };
        let mut world = World::new();
        world.insert_resource(Connection {
            slot,
            stream: Handle::default(),
        });
        let mut outputs = || {
            world.run_system_once(spawn_output).unwrap();
            world.query::<&FifeOutput>().iter(&world).count()
        };

        let mut decoder = stream.decoder();
        decoder.nth(1_000);
        assert_eq!((outputs(), stream.decoder().next()), (0, None));
        drop(decoder);
        assert_eq!([outputs(), outputs()], [1, 1]);

        let samples: Vec<_> = stream.decoder().take(400).collect();
        let level = |first| {
            samples[first..]
                .iter()
                .step_by(2)
                .map(|sample| sample.abs())
                .sum::<f32>()
        };
        assert!(level(0) > 10.0 && level(1) < 0.1);
    }
}
