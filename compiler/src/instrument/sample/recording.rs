//! A WAV file's sound, in mono.

use std::ops::Range;

use hound::{SampleFormat, WavReader};

const MOST_SECONDS: u32 = 60;

#[derive(Debug, PartialEq)]
pub(in crate::instrument) struct Recording {
    pub rate: u32,
    /// At least one.
    pub samples: Vec<f32>,
    /// The MIDI pitch and the loop that the file itself states.
    pub root: Option<f64>,
    pub looped: Option<Range<usize>>,
}

impl Recording {
    pub fn from_wav(bytes: &[u8]) -> Result<Self, String> {
        let explain = |error| match error {
            hound::Error::IoError(_) => "it is cut short".to_owned(),
            hound::Error::FormatError(fault) => format!("it is not a sound WAV file ({fault})"),
            _ => "its kind of WAV is compressed or unusual".to_owned(),
        };
        let tidy = tidied(bytes);
        let reader = WavReader::new(tidy.as_deref().unwrap_or(bytes)).map_err(explain)?;
        let spec = reader.spec();
        if !(1_000..=768_000).contains(&spec.sample_rate) {
            return Err(format!(
                "its rate of {} Hz is not one for sound",
                spec.sample_rate
            ));
        }
        if reader.duration() > MOST_SECONDS * spec.sample_rate {
            return Err(format!("it passes the limit of {MOST_SECONDS} seconds"));
        }
        let values: Result<Vec<f32>, _> = match spec.sample_format {
            SampleFormat::Float => reader.into_samples().collect(),
            SampleFormat::Int => reader
                .into_samples::<i32>()
                .map(|it| it.map(|it| it as f32))
                .collect(),
        };
        let mixed = |frame: &[f32]| {
            frame
                .iter()
                .filter(|value| value.is_finite())
                .map(|value| value / 65_536.0)
                .sum()
        };
        let samples: Vec<f32> = values
            .map_err(explain)?
            .chunks(spec.channels.into())
            .map(mixed)
            .collect();
        if samples.iter().all(|&sample| sample == 0.0) {
            return Err("it is silent".into());
        }
        let word = |index: usize| {
            Some(u32::from_le_bytes(
                *chunk(bytes, b"smpl")?.as_chunks().0.get(index)?,
            ))
        };
        let root = word(3).zip(word(4)).filter(|&(key, _)| key < 128);
        let ends = word(7)
            .filter(|&loops| loops > 0)
            .and(word(11).zip(word(12)));
        Ok(Self {
            rate: spec.sample_rate,
            root: root
                .map(|(key, fraction)| f64::from(key) + f64::from(fraction) / 4_294_967_296.0),
            looped: ends.map(|(first, last)| {
                first as usize..samples.len().min((last as usize).saturating_add(1))
            }),
            samples,
        })
    }
}

/// As much of the first chunk of this kind as the file has.
fn chunk<'a>(file: &'a [u8], kind: &[u8; 4]) -> Option<&'a [u8]> {
    let mut rest = file.get(12..)?;
    loop {
        let (&[a, b, c, d, size @ ..], body) = rest.split_first_chunk::<8>()?;
        let size = (u32::from_le_bytes(size) as usize).min(body.len());
        if [a, b, c, d] == *kind {
            return Some(&body[..size]);
        }
        rest = body.get(size + size % 2..)?;
    }
}

/// The format and whole frames alone. hound trips over the padding after a tag of odd length, and
/// over the unknown length that a program writes into a pipe.
fn tidied(file: &[u8]) -> Option<Vec<u8>> {
    let (format, data) = (chunk(file, b"fmt ")?, chunk(file, b"data")?);
    let frame = u16::from_le_bytes(*format.get(12..)?.first_chunk()?);
    let data = &data[..data.len() - data.len().checked_rem(frame.into())?];
    let mut tidy = file[..12].to_vec();
    for (kind, body) in [(b"fmt ", format), (b"data", data)] {
        tidy.extend([&kind[..], &(body.len() as u32).to_le_bytes(), body].concat());
    }
    Some(tidy)
}
