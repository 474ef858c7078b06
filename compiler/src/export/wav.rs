//! Writes 16-bit WAV files.

use super::Renderer;
use hound::{SampleFormat, WavSpec, WavWriter};
use std::io::{self, Seek, Write};

/// A WAV file counts its bytes, the header's too, in 32 bits. hound does not check that they fit.
const MAX_SAMPLES: u64 = (u32::MAX as u64 - 64) / 2;

/// Writes all that `renderer` has left as a WAV file.
///
/// # Errors
/// If `out` fails, or with [`io::ErrorKind::FileTooLarge`] if the sound needs more than the 4 GiB
/// that a WAV file can hold.
pub fn write_wav(mut renderer: Renderer, out: impl Write + Seek) -> io::Result<()> {
    let channels = renderer.format().channels().count();
    check_fits((renderer.frames_to_written_end()).saturating_mul(channels.into()))?;

    let spec = WavSpec {
        channels,
        sample_rate: renderer.format().rate(),
        bits_per_sample: 16,
        sample_format: SampleFormat::Int,
    };
    let mut wav = WavWriter::new(out, spec).map_err(io_error)?;
    while let Some(block) = renderer.next_block() {
        check_fits(u64::from(wav.len()) + block.len() as u64)?;
        let mut samples = wav.get_i16_writer(block.len() as u32);
        for &sample in block {
            samples.write_sample(sample);
        }
        samples.flush().map_err(io_error)?;
    }
    wav.finalize().map_err(io_error)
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
