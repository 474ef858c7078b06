//! `fife render`

use crate::input::{Batch, InputArgs};
use crate::output::{self, OutputArgs, WAV_EXTENSION};
use crate::report::{CommandError, Reporter};
use fife::export::{self, AudioFormat, Channels, Passes, Renderer};
use fife_player::SAMPLE_RATES;
use std::num::NonZeroU16;
use std::time::Duration;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    audio: AudioArgs,

    /// Write a file for each voice
    #[arg(long)]
    stems: bool,

    /// Play the loop, or the whole tune if it marks none, N times
    #[arg(long, value_name = "N", default_value = "1")]
    loops: NonZeroU16,

    /// Then go on looping while it fades out, for a time such as 8s
    #[arg(long, value_name = "T", value_parser = parse_duration)]
    fade: Option<Duration>,

    /// Write one pass that joins up with itself, marked as a loop in a smpl chunk
    #[arg(long, conflicts_with_all = ["loops", "fade"])]
    seamless: bool,
}

#[derive(Debug, clap::Args)]
pub struct AudioArgs {
    /// Samples a second
    #[arg(long, value_name = "HZ", default_value_t = 44_100, value_parser = parse_rate)]
    rate: u32,

    /// Write two channels instead of one
    #[arg(long)]
    stereo: bool,
}

impl AudioArgs {
    pub fn format(&self) -> AudioFormat {
        AudioFormat::new(
            self.rate,
            if self.stereo {
                Channels::Stereo
            } else {
                Channels::Mono
            },
        )
    }
}

pub fn run(args: &Args, reporter: &mut Reporter) -> Result<(), CommandError> {
    let batch = Batch::load(&args.input.paths, &args.input.compile, reporter)?;
    let format = args.audio.format();
    let passes = match args.fade {
        _ if args.seamless => Passes::Seamless,
        Some(time) => Passes::Faded(args.loops, time),
        None => Passes::Counted(args.loops),
    };
    if args.stems {
        return output::write_stems(&batch, &args.output, reporter, |tune, stream, file| {
            export::write_wav(
                Renderer::looping(tune.blob, format, passes).solo(stream),
                file,
            )
        });
    }
    output::write_all(
        &batch,
        &args.output,
        WAV_EXTENSION,
        reporter,
        |tune, file| export::write_wav(Renderer::looping(tune.blob, format, passes), file),
    )
}

fn parse_rate(text: &str) -> Result<u32, String> {
    let (lowest, highest) = SAMPLE_RATES.into_inner();
    (text.parse().ok())
        .filter(|rate| SAMPLE_RATES.contains(rate))
        .ok_or_else(|| format!("give a whole number from {lowest} to {highest}"))
}

fn parse_duration(text: &str) -> Result<Duration, &'static str> {
    let (number, seconds_per_unit) = text
        .strip_suffix("ms")
        .map_or((text.trim_end_matches('s'), 1.0), |number| (number, 1e-3));
    let seconds = number
        .parse()
        .ok()
        .map(|number: f64| number * seconds_per_unit)
        .filter(|seconds| (0.0..=3_600.0).contains(seconds));
    seconds
        .map(Duration::from_secs_f64)
        .ok_or("give a time such as 8s or 500ms, up to an hour")
}
