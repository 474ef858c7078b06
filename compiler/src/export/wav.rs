//! Writes 16-bit WAV files.

use super::renderer::Renderer;
use hound::{SampleFormat, WavSpec, WavWriter};
use std::io::{self, Seek, SeekFrom, Write};
use std::ops::Range;

/// A WAV file stores its size in 32 bits, and hound does not check for overflow. This leaves 256
/// bytes for the header and the `smpl` chunk, and counts 2 bytes a sample.
const MAX_SAMPLES: u64 = (u32::MAX as u64 - 256) / 2;

/// Writes the rest of `renderer`'s output as a WAV file. `out` must be at its start. A seamless
/// loop is marked in a `smpl` chunk.
///
/// # Errors
/// If `out` fails, or with [`io::ErrorKind::FileTooLarge`] if the sound needs more than the 4 GiB
/// that a WAV file can hold.
pub fn write_wav(mut renderer: Renderer, mut out: impl Write + Seek) -> io::Result<()> {
    let channels = renderer.format().channels().count();
    check_fits(renderer.frames().saturating_mul(channels.into()))?;

    let spec = WavSpec {
        channels,
        sample_rate: renderer.format().rate(),
        bits_per_sample: 16,
        sample_format: SampleFormat::Int,
    };
    let mut wav = WavWriter::new(&mut out, spec).map_err(io_error)?;
    while let Some(block) = renderer.next_block() {
        check_fits(u64::from(wav.len()) + block.len() as u64)?;
        let mut samples = wav.get_i16_writer(block.len() as u32);
        for &sample in block {
            samples.write_sample(sample);
        }
        samples.flush().map_err(io_error)?;
    }
    wav.finalize().map_err(io_error)?;
    renderer.seamless_loop().map_or(Ok(()), |frames| {
        append_loop_chunk(frames, spec.sample_rate, out)
    })
}

/// Adds a `smpl` chunk with one endless forward loop, which hound cannot write.
fn append_loop_chunk(frames: Range<u64>, rate: u32, mut out: impl Write + Seek) -> io::Result<()> {
    const MIDDLE_C: u32 = 60;
    // Manufacturer, product, sample period in ns, root key, pitch fraction, SMPTE format and
    // offset, number of loops, and size of extra data.
    let sampler = [0, 0, 1_000_000_000 / rate, MIDDLE_C, 0, 0, 0, 1, 0];
    // Id, type (forward), first frame, last frame (inclusive), fraction, and play count (endless).
    let only_loop = [0, 0, frames.start as u32, frames.end as u32 - 1, 0, 0];
    let body: Vec<u8> = sampler
        .iter()
        .chain(&only_loop)
        .flat_map(|word| word.to_le_bytes())
        .collect();
    out.seek(SeekFrom::End(0))?;
    out.write_all(&[&b"smpl"[..], &(body.len() as u32).to_le_bytes(), &body].concat())?;
    let riff_size = out.stream_position()? as u32 - 8;
    out.seek(SeekFrom::Start(4))?;
    out.write_all(&riff_size.to_le_bytes())?;
    out.flush()
}

fn check_fits(samples: u64) -> io::Result<()> {
    if samples <= MAX_SAMPLES {
        return Ok(());
    }
    Err(io::Error::new(
        io::ErrorKind::FileTooLarge,
        "the sound needs more than the 4 GiB that a WAV file can hold",
    ))
}

fn io_error(error: hound::Error) -> io::Error {
    match error {
        hound::Error::IoError(error) => error,
        other => io::Error::other(other),
    }
}
