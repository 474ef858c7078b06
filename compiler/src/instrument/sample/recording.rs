//! A WAV file's sound, in mono.
//!
//! hound refuses or misreads several valid layouts, so the few fields that matter are read here.

use std::ops::Range;

const MOST_SECONDS: u32 = 60;
const PCM: u16 = 1;
const FLOAT: u16 = 3;
const EXTENSIBLE: u16 = 0xFFFE;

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
        if !matches!(
            bytes,
            [
                b'R',
                b'I',
                b'F',
                b'F',
                _,
                _,
                _,
                _,
                b'W',
                b'A',
                b'V',
                b'E',
                ..
            ]
        ) {
            return Err("it is not a sound WAV file".into());
        }
        let (format, data) = chunk(bytes, b"fmt ")
            .zip(chunk(bytes, b"data"))
            .ok_or("it is cut short")?;
        let half = |index: usize| {
            format
                .as_chunks()
                .0
                .get(index)
                .copied()
                .map_or(0, u16::from_le_bytes)
        };
        let kind = if half(0) == EXTENSIBLE {
            half(12)
        } else {
            half(0)
        };
        let (channels, rate, frame) = (
            usize::from(half(1)),
            u32::from(half(2)) | u32::from(half(3)) << 16,
            usize::from(half(6)),
        );
        let width = frame
            .checked_div(channels)
            .filter(|width| width * channels == frame)
            .unwrap_or(0);
        let decode = decoder(kind, width).ok_or("its kind of WAV is compressed or unusual")?;
        if !(1_000..=768_000).contains(&rate) {
            return Err(format!("its rate of {rate} Hz is not one for sound"));
        }
        if data.len() / frame > (MOST_SECONDS * rate) as usize {
            return Err(format!("it passes the limit of {MOST_SECONDS} seconds"));
        }
        let mixed = |frame: &[u8]| {
            frame
                .chunks(width)
                .map(decode)
                .filter(|value| value.is_finite())
                .map(|value| value / 65_536.0)
                .sum()
        };
        let samples: Vec<f32> = data.chunks_exact(frame).map(mixed).collect();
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
            rate,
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

/// For one value of so many bytes, on any scale. A whole number's valid bits are its highest.
fn decoder(kind: u16, width: usize) -> Option<fn(&[u8]) -> f32> {
    Some(match (kind, width) {
        (PCM, 1) => |bytes| f32::from(bytes[0]) - 128.0,
        (PCM, 2..=4) => |bytes| {
            bytes
                .iter()
                .fold(0u32, |value, &byte| value >> 8 | u32::from(byte) << 24) as i32
                as f32
        },
        (FLOAT, 4) => |bytes| bytes.try_into().map_or(0.0, f32::from_le_bytes),
        (FLOAT, 8) => |bytes| bytes.try_into().map_or(0.0, f64::from_le_bytes) as f32,
        _ => return None,
    })
}
