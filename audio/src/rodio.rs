//! Sources for rodio 0.23: a player with a controller, and a single track.
//!
//! ```
//! use fife_audio::{Format, Track};
//!
//! fn play(mixer: &rodio::mixer::Mixer, theme: &Track) -> Result<(), fife_audio::CommandError> {
//!     let (source, mut controller) = fife_audio::rodio::source(Format::stereo(48_000));
//!     mixer.add(source);
//!     controller.play(theme)
//! }
//! ```
//!
//! Pass the sink's own sample rate, so that rodio need not resample. rodio drops a source that has
//! ended on its own thread, and that frees the source's memory.

use std::time::Duration;

use rodio::source::SeekError;
use rodio::{ChannelCount, Sample, SampleRate, Source};

use crate::channel::Controller;
use crate::samples::{Format, Samples};
use crate::track::Track;
use crate::track_samples::TrackSamples;

const FULL_SCALE: Sample = 32_768.0;

/// A player as a source. It ends once its controller has been dropped and it is silent.
pub type PlayerSource = PcmSource<Samples>;

/// Makes a silent source, and the controller of it.
pub fn source(format: Format) -> (PlayerSource, Controller) {
    let (samples, controller) = Samples::new(format);
    (PcmSource::new(samples, format), controller)
}

/// Any interleaved 16-bit samples as a source, of unknown length.
#[derive(Debug)]
pub struct PcmSource<I> {
    samples: I,
    format: Format,
}

impl<I: Iterator<Item = i16>> PcmSource<I> {
    /// Wraps `samples`, which are in `format`.
    pub fn new(samples: I, format: Format) -> Self {
        Self { samples, format }
    }
}

impl<I: Iterator<Item = i16>> Iterator for PcmSource<I> {
    type Item = Sample;

    fn next(&mut self) -> Option<Sample> {
        Some(Sample::from(self.samples.next()?) / FULL_SCALE)
    }
}

impl<I: Iterator<Item = i16>> Source for PcmSource<I> {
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
        None
    }
}

/// One track as a source, which can take the place of a decoder. `total_duration` is
/// [`TrackSamples::duration`], and `try_seek` is [`TrackSamples::seek`].
#[derive(Debug)]
pub struct TrackSource(PcmSource<TrackSamples>);

impl TrackSource {
    /// Starts `track`. One that marks a loop loops endlessly, and any other plays once.
    pub fn new(track: &Track, format: Format) -> Self {
        Self(PcmSource::new(TrackSamples::new(track, format), format))
    }

    /// Sets how often the track goes round its loop.
    #[must_use]
    pub fn looping(mut self, looping: fife_player::Looping) -> Self {
        self.0.samples = self.0.samples.looping(looping);
        self
    }
}

impl Iterator for TrackSource {
    type Item = Sample;

    fn next(&mut self) -> Option<Sample> {
        self.0.next()
    }
}

impl Source for TrackSource {
    fn current_span_len(&self) -> Option<usize> {
        self.0.current_span_len()
    }

    fn channels(&self) -> ChannelCount {
        self.0.channels()
    }

    fn sample_rate(&self) -> SampleRate {
        self.0.sample_rate()
    }

    fn total_duration(&self) -> Option<Duration> {
        self.0.samples.duration()
    }

    fn try_seek(&mut self, position: Duration) -> Result<(), SeekError> {
        self.0.samples.seek(position);
        Ok(())
    }
}
