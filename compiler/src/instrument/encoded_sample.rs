//! Converts an instrument's WAV file or wavetable to the sample that a blob stores.

use fife_player::format::sample::{ADPCM, PCM};

use super::model::Instrument;
use super::parameter::Parameter as P;
use super::sample::{DecodedWav, adpcm, resample};
use super::wave::Wave;

/// A sample that plays once fades out over this time, so that it ends without a click.
const END_FADE_SECONDS: f64 = 0.002;

/// The fields of a sample's record in the blob.
pub(crate) struct EncodedSample {
    /// The encoding: `PCM` or `ADPCM`.
    pub kind: u8,
    /// The sample rate in Hz.
    pub rate: u32,
    /// The pitch at which it plays at `rate`, in 1/256 semitone.
    pub root: u32,
    /// The number of samples.
    pub length: u32,
    /// How many of the last samples repeat, or 0 if it plays once.
    pub loop_length: u32,
    pub data: Vec<u8>,
}

/// A sample before it is normalised and quantised.
struct Signal {
    values: Vec<f64>,
    /// In Hz.
    rate: f64,
    /// How many of the last values repeat.
    loop_length: usize,
}

impl Instrument {
    /// The sample to store for this instrument, if its wave is a sample or a wavetable.
    pub fn encoded_sample(&self) -> Option<EncodedSample> {
        let (signal, root) = match self.waves[0] {
            Wave::Table => {
                // One looped cycle without its DC offset, at the rate that makes it A4 (MIDI 69).
                let mean = self.table.iter().sum::<f64>() / self.table.len() as f64;
                let signal = Signal {
                    values: self.table.iter().map(|value| value - mean).collect(),
                    rate: 440.0 * self.table.len() as f64,
                    loop_length: self.table.len(),
                };
                (signal, 69.0)
            }
            Wave::Sample => {
                let recording = self.recording()?;
                let root = self
                    .explicit(P::Root)
                    .or(recording.root)
                    .unwrap_or(self.get(P::Root));
                (self.resampled(recording), root)
            }
            _ => return None,
        };
        let Signal {
            values,
            rate,
            loop_length,
        } = signal;
        // Normalise to full scale, which gives the least quantisation noise. The instrument's
        // `level` sets the loudness.
        let peak = values
            .iter()
            .fold(f64::MIN_POSITIVE, |peak, value: &f64| peak.max(value.abs()));
        let values = values.iter().map(|value| value / peak);
        let length = values.len() as u32;
        let (kind, data) = if self.waves[0] == Wave::Sample && self.get(P::Encoding) == 0.0 {
            (ADPCM, adpcm::encode(values))
        } else {
            (
                PCM,
                values
                    .map(|value| (127.0 * value).round() as i8 as u8)
                    .collect(),
            )
        };
        Some(EncodedSample {
            kind,
            rate: rate.round() as u32,
            root: (256.0 * root).round() as u32,
            length,
            loop_length: loop_length as u32,
            data,
        })
    }

    /// Resamples `recording` to the instrument's `sample-rate`, unless its own rate is lower.
    /// Anything after the loop's end is dropped.
    fn resampled(&self, recording: &DecodedWav) -> Signal {
        let source_rate = f64::from(recording.rate);
        let at = |index: usize| {
            recording
                .samples
                .get(index)
                .map_or(0.0, |&value| value.into())
        };
        let step = source_rate / self.get(P::SampleRate).min(source_rate);
        let Some(looped) = self.sample_loop().filter(|range| !range.is_empty()) else {
            let count = (recording.samples.len() as f64 / step).ceil() as usize;
            let mut values = resample::resample(
                |index| usize::try_from(index).map_or(0.0, at),
                0.0,
                step,
                count,
            );
            let fade = (END_FADE_SECONDS * source_rate / step).min(count as f64 / 4.0);
            for (value, left) in values.iter_mut().rev().zip(1..fade as u32) {
                *value *= f64::from(left) / fade;
            }
            return Signal {
                values,
                rate: source_rate / step,
                loop_length: 0,
            };
        };
        // Adjust the rate slightly, so that the loop is a whole number of samples and stays in
        // tune.
        let length = (looped.len() as f64 / step).round().max(1.0);
        let step = looped.len() as f64 / length;
        let intro_length = (looped.start as f64 / step).floor();
        // The filter sees the loop repeated for ever, so that the seam is smooth.
        let signal = |index: i64| {
            let into_loop = index - looped.start as i64;
            if into_loop < 0 && intro_length > 0.0 {
                return usize::try_from(index).map_or(0.0, at);
            }
            at(looped.start + into_loop.rem_euclid(looped.len() as i64) as usize)
        };
        let values = resample::resample(
            signal,
            looped.start as f64 - intro_length * step,
            step,
            (intro_length + length) as usize,
        );
        Signal {
            values,
            rate: source_rate / step,
            loop_length: length as usize,
        }
    }
}
