//! Decodes a WAV file to mono samples.
//!
//! hound refuses or misreads several valid layouts, so the few fields that matter are read here.

use std::ops::Range;

const MAX_SAMPLE_SECONDS: u32 = 60;
// The format tags of the `fmt ` chunk.
const PCM: u16 = 1;
const FLOAT: u16 = 3;
const EXTENSIBLE: u16 = 0xFFFE;

#[derive(Debug, PartialEq)]
pub(in crate::instrument) struct DecodedWav {
    /// The sample rate in Hz.
    pub rate: u32,
    /// The samples, on an arbitrary scale. At least one is not zero.
    pub samples: Vec<f32>,
    /// The MIDI pitch that the file's `smpl` chunk states.
    pub root: Option<f64>,
    /// The first loop of the `smpl` chunk, as indexes into `samples`.
    pub looped: Option<Range<usize>>,
}

impl DecodedWav {
    /// Decodes a PCM or floating-point file. An error is a reason that follows "cannot use FILE:".
    pub fn from_wav(bytes: &[u8]) -> Result<Self, String> {
        if !bytes.starts_with(b"RIFF") || bytes.get(8..12) != Some(b"WAVE") {
            return Err("it is not a sound WAV file".into());
        }
        let (format, data) = chunk(bytes, b"fmt ")
            .zip(chunk(bytes, b"data"))
            .ok_or("it is cut short")?;
        // The `fmt ` chunk as 16-bit fields: 0 is the format tag, 1 the channels, 2 and 3 the rate,
        // 6 the bytes in a frame, and 12 the real tag of an extensible file.
        let format_field = |index: usize| {
            format
                .as_chunks()
                .0
                .get(index)
                .copied()
                .map_or(0, u16::from_le_bytes)
        };
        let kind = if format_field(0) == EXTENSIBLE {
            format_field(12)
        } else {
            format_field(0)
        };
        let channels = usize::from(format_field(1));
        let rate = u32::from(format_field(2)) | u32::from(format_field(3)) << 16;
        let frame = usize::from(format_field(6));
        let width = frame
            .checked_div(channels)
            .filter(|width| width * channels == frame)
            .unwrap_or(0);
        let decode = decoder(kind, width).ok_or("its kind of WAV is compressed or unusual")?;
        if !(1_000..=768_000).contains(&rate) {
            return Err(format!("its rate of {rate} Hz is not one for sound"));
        }
        if data.len() / frame > (MAX_SAMPLE_SECONDS * rate) as usize {
            return Err(format!(
                "it passes the limit of {MAX_SAMPLE_SECONDS} seconds"
            ));
        }
        // Scaling down first keeps the sum of up to 65,535 channels finite.
        let mix_to_mono = |frame: &[u8]| {
            frame
                .chunks(width)
                .map(decode)
                .filter(|value| value.is_finite())
                .map(|value| value / 65_536.0)
                .sum()
        };
        let samples: Vec<f32> = data.chunks_exact(frame).map(mix_to_mono).collect();
        if samples.iter().all(|&sample| sample == 0.0) {
            return Err("it is silent".into());
        }
        // The `smpl` chunk as 32-bit fields: 3 is the root key, 4 its fraction in 1/2^32 semitone,
        // 7 the number of loops, and 11 and 12 the first and last frame of the first loop.
        let sampler_field = |index: usize| {
            Some(u32::from_le_bytes(
                *chunk(bytes, b"smpl")?.as_chunks().0.get(index)?,
            ))
        };
        let root = sampler_field(3)
            .zip(sampler_field(4))
            .filter(|&(key, _)| key < 128);
        let ends = sampler_field(7)
            .filter(|&loops| loops > 0)
            .and(sampler_field(11).zip(sampler_field(12)));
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

/// The body of the first RIFF chunk of this kind, or as much of it as a truncated file has.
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

/// The function that decodes one sample of `width` bytes, on an arbitrary scale. An integer's valid
/// bits are its highest, so its bit depth can be ignored.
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
