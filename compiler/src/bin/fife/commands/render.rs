//! `fife render`

use crate::input::{Batch, InputArgs};
use crate::output::{self, OutputArgs, WAV_EXTENSION};
use crate::report::{Reporter, Stop};
use fife::export::{self, AudioFormat, Channels, Renderer};
use fife_player::SAMPLE_RATES;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    output: OutputArgs,

    /// Samples a second
    #[arg(long, value_name = "HZ", default_value_t = 44_100, value_parser = rate)]
    rate: u32,

    /// Write two channels instead of one
    #[arg(long)]
    stereo: bool,
}

pub fn run(args: &Args, reporter: &mut Reporter) -> Result<(), Stop> {
    let batch = Batch::load(&args.input.paths, &args.input.compile, reporter)?;
    let channels = if args.stereo {
        Channels::Stereo
    } else {
        Channels::Mono
    };
    let format = AudioFormat::new(args.rate, channels);
    output::write_all(
        &batch,
        &args.output,
        WAV_EXTENSION,
        reporter,
        |tune, file| export::write_wav(Renderer::new(tune.blob, format), file),
    )
}

fn rate(text: &str) -> Result<u32, String> {
    let (lowest, highest) = SAMPLE_RATES.into_inner();
    (text.parse().ok())
        .filter(|rate| SAMPLE_RATES.contains(rate))
        .ok_or_else(|| format!("give a whole number from {lowest} to {highest}"))
}
