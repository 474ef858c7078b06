//! From a WAV file or a wavetable to the samples that a blob stores.

mod files;
mod recording;
mod resample;

use std::ops::Range;

use fife_player::format::sample::{ADPCM, Adpcm, PCM};

pub(crate) use files::SampleCache;
pub(super) use recording::Recording;

use super::{Instrument, Parameter as P, Wave};

/// A sample that plays once is faded over its last so many seconds, so that it ends without a click.
const LAST_FADE: f64 = 0.002;

/// What a sample's record holds.
pub(crate) struct Stored {
    pub kind: u8,
    pub rate: u32,
    /// In 1/256 semitone.
    pub root: u32,
    pub length: u32,
    pub looped: u32,
    pub data: Vec<u8>,
}

impl Instrument {
    pub fn stored_sample(&self) -> Option<Stored> {
        let (values, rate, root, looped) = match self.waves[0] {
            Wave::Table => {
                let mean = self.table.iter().sum::<f64>() / self.table.len() as f64;
                let values = self.table.iter().map(|value| value - mean).collect();
                (
                    values,
                    440.0 * self.table.len() as f64,
                    69.0,
                    self.table.len(),
                )
            }
            Wave::Sample => {
                let recording = self.recording()?;
                let root = self
                    .given(P::Root)
                    .or(recording.root)
                    .unwrap_or(self.get(P::Root));
                let (values, rate, looped) = self.resampled(recording);
                (values, rate, root, looped)
            }
            _ => return None,
        };
        // At full scale the few bits go furthest. `level` sets the loudness.
        let peak = values
            .iter()
            .fold(f64::MIN_POSITIVE, |peak, value: &f64| peak.max(value.abs()));
        let values = values.iter().map(|value| value / peak);
        let length = values.len() as u32;
        let (kind, data) = if self.waves[0] == Wave::Sample && self.get(P::Encoding) == 0.0 {
            (ADPCM, adpcm(values))
        } else {
            (
                PCM,
                values
                    .map(|value| (127.0 * value).round() as i8 as u8)
                    .collect(),
            )
        };
        Some(Stored {
            kind,
            rate: rate.round() as u32,
            root: (256.0 * root).round() as u32,
            length,
            looped: looped as u32,
            data,
        })
    }

    fn recording(&self) -> Option<&Recording> {
        self.recording
            .as_ref()
            .filter(|_| self.waves[0] == Wave::Sample)
            .map(|(_, it)| &**it)
    }

    /// In the recording's own samples. It is empty if the definition puts it outside them.
    pub(super) fn sample_loop(&self) -> Option<Range<usize>> {
        let recording = self.recording()?;
        let place = |parameter| {
            Some((self.given(parameter)? * f64::from(recording.rate) / 1000.0).round() as usize)
        };
        let (start, end, own) = (
            place(P::LoopStart),
            place(P::LoopEnd),
            recording.looped.clone().filter(|it| !it.is_empty()),
        );
        let is_on = self
            .given(P::Loop)
            .map_or(start.or(end).is_some() || own.is_some(), |choice| {
                choice != 0.0
            });
        let whole = own.unwrap_or(0..recording.samples.len());
        is_on.then(|| {
            start.unwrap_or(whole.start)..end.unwrap_or(whole.end).min(recording.samples.len())
        })
    }

    /// In milliseconds, for a sample that plays once.
    pub(super) fn sample_length(&self) -> Option<f64> {
        let recording = self.recording().filter(|_| self.sample_loop().is_none())?;
        Some(1000.0 * recording.samples.len() as f64 / f64::from(recording.rate))
    }

    /// The samples, their rate, and how many of the last repeat.
    fn resampled(&self, recording: &Recording) -> (Vec<f64>, f64, usize) {
        let (own_rate, at) = (f64::from(recording.rate), |index: usize| {
            recording.samples.get(index).map_or(0.0, |&it| it.into())
        });
        let step = own_rate / self.get(P::SampleRate).min(own_rate);
        let Some(looped) = self.sample_loop().filter(|it| !it.is_empty()) else {
            let count = (recording.samples.len() as f64 / step).ceil() as usize;
            let mut values = resample::resample(
                |index| usize::try_from(index).map_or(0.0, at),
                0.0,
                step,
                count,
            );
            let fade = (LAST_FADE * own_rate / step).min(count as f64 / 4.0);
            for (value, left) in values.iter_mut().rev().zip(1..fade as u32) {
                *value *= f64::from(left) / fade;
            }
            return (values, own_rate / step, 0);
        };
        // The rate gives a little, so that the loop is a whole number of samples and stays in tune.
        let length = (looped.len() as f64 / step).round().max(1.0);
        let step = looped.len() as f64 / length;
        let lead = (looped.start as f64 / step).floor();
        let signal = |index: i64| {
            let into_loop = index - looped.start as i64;
            if into_loop < 0 && lead > 0.0 {
                return usize::try_from(index).map_or(0.0, at);
            }
            at(looped.start + into_loop.rem_euclid(looped.len() as i64) as usize)
        };
        let values = resample::resample(
            signal,
            looped.start as f64 - lead * step,
            step,
            (lead + length) as usize,
        );
        (values, own_rate / step, length as usize)
    }
}

/// Takes for each sample the code that does best on it and on the next.
fn adpcm(values: impl Iterator<Item = f64>) -> Vec<u8> {
    let wanted: Vec<i64> = values
        .map(|value| (32_767.0 * value).round() as i64)
        .collect();
    let miss = |decoder: &mut Adpcm, code: u8, wanted: i64| {
        (i64::from(decoder.decode(code)) - wanted).pow(2)
    };
    let (mut decoder, mut data) = (Adpcm::default(), vec![0; wanted.len().div_ceil(2)]);
    for (index, &now) in wanted.iter().enumerate() {
        let cost = |&code: &u8| {
            let mut trial = decoder;
            let first = miss(&mut trial, code, now);
            let second = wanted
                .get(index + 1)
                .and_then(|&next| (0..16).map(|code| miss(&mut { trial }, code, next)).min());
            first + second.unwrap_or(0)
        };
        let code = (0..16).min_by_key(cost).unwrap_or(0);
        decoder.decode(code);
        data[index / 2] |= code << (index % 2 * 4);
    }
    data
}
