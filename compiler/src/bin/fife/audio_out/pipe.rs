//! Plays by piping raw samples to the sound system's own program.

use super::BlockSource;
use crate::report::Problem;
use fife::codes;
use fife::export::{AudioFormat, Channels};
use std::io::{self, Read, Seek, Write};
use std::process::{ChildStdin, Command, Stdio};

/// In Hz. Sound servers usually run at this rate, and so need not resample.
const RATE: u32 = 48_000;
const CHANNELS: Channels = Channels::Stereo;

/// The players, with their arguments.
///
/// Each reads native-endian 16-bit samples from standard input, and takes `--rate` and
/// `--channels`. They are tried in order, since one may be installed and its server not running.
const PROGRAMS: [(&str, &[&str]); 4] = [
    ("pw-play", &["--raw", "--format=s16", "-"]),
    // Older versions refuse `--raw`, and take standard input as raw anyway.
    ("pw-play", &["--format=s16", "-"]),
    ("paplay", &["--raw", "--format=s16ne", "--latency-msec=100"]),
    (
        "aplay",
        &[
            "--quiet",
            "--file-type=raw",
            "--format=S16",
            "--buffer-time=150000",
        ],
    ),
];

/// Plays `source` to its end, with the first program that works, and returns once that has exited.
pub fn play(source: &mut dyn BlockSource) -> Result<(), Problem> {
    let mut failures: Vec<(&str, io::Error)> = Vec::new();
    for (program, args) in PROGRAMS {
        match pipe_to(program, args, source) {
            Ok(()) => return Ok(()),
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            Err(_) if failures.iter().any(|(tried, _)| *tried == program) => {}
            Err(error) => failures.push((program, error)),
        }
    }

    let reasons: Vec<_> = (failures.iter())
        .map(|(program, error)| format!("{program} failed ({error})"))
        .collect();
    let (reason, fix) = if reasons.is_empty() {
        (
            "none of pw-play, paplay and aplay is installed".to_owned(),
            "install pipewire-bin, pulseaudio-utils or alsa-utils, or build fife with `--features alsa`",
        )
    } else {
        (
            reasons.join("; "),
            "check that a sound device is connected and its server is running",
        )
    };
    Err(
        Problem::error(codes::NO_SPEAKER, format!("cannot play: {reason}"))
            .with_hint(format!("{fix}; `fife render` writes a WAV file instead")),
    )
}

/// Runs one program. If it fails, the error is the last line of its standard error.
fn pipe_to(program: &str, args: &[&str], source: &mut dyn BlockSource) -> io::Result<()> {
    // Standard error goes to a file, because an unread pipe would fill up and stall the program.
    let mut stderr = tempfile::tempfile().map_err(io::Error::other)?;
    let mut child = Command::new(program)
        .args([
            format!("--rate={RATE}"),
            format!("--channels={}", CHANNELS.count()),
        ])
        .args(args)
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(stderr.try_clone()?)
        .spawn()?;
    let sent = child
        .stdin
        .take()
        .map_or(Ok(()), |pipe| write_samples(source, pipe));
    let status = child.wait()?;
    if status.success() {
        return sent;
    }

    let mut log = Vec::new();
    stderr.rewind()?;
    stderr.read_to_end(&mut log)?;
    let log = String::from_utf8_lossy(&log);
    let last_line = log.trim().lines().next_back();
    Err(io::Error::other(
        last_line.map_or(status.to_string(), str::to_owned),
    ))
}

fn write_samples(source: &mut dyn BlockSource, mut pipe: ChildStdin) -> io::Result<()> {
    // The default 64 KiB pipe would delay every key by a third of a second. 8 KiB is 43 ms.
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(&pipe, 1 << 13);
    source.start(AudioFormat::new(RATE, CHANNELS));
    let mut block = Vec::new();
    while source.next_block(&mut block) {
        let bytes: Vec<_> = block
            .iter()
            .flat_map(|sample| sample.to_ne_bytes())
            .collect();
        pipe.write_all(&bytes)?;
    }
    Ok(())
}
