//! `fife render`

use crate::audio_args::{AudioSettings, ReverbArgs, for_wav_files, parse_duration};
use crate::input::{Batch, InputArgs};
use crate::output::{self, OutputArgs, WAV_EXTENSION};
use crate::report::{CommandError, Reporter};
use fife::export::{self, Passes};
use std::num::NonZeroU16;
use std::time::Duration;

#[derive(Debug, clap::Args)]
#[command(mut_args(for_wav_files))]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    reverb: ReverbArgs,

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

pub fn run(args: &Args, reporter: &mut Reporter) -> Result<(), CommandError> {
    let batch = Batch::load(&args.input.paths, &args.input.compile, reporter)?;
    let compile = &args.input.compile;
    let audio = AudioSettings::new(&compile.device, compile.voices, &args.reverb);
    let passes = match args.fade {
        _ if args.seamless => Passes::Seamless,
        Some(time) => Passes::Faded(args.loops, time),
        None => Passes::Counted(args.loops),
    };
    if args.stems {
        return output::write_stems(&batch, &args.output, reporter, |tune, stream, file| {
            audio.with_renderer(tune.blob, passes, |renderer| {
                export::write_wav(renderer.solo(stream), file)
            })
        });
    }
    let is_one_tune = batch.tune_count() == 1;
    output::write_all(
        &batch,
        &args.output,
        WAV_EXTENSION,
        reporter,
        |tune, file| {
            audio.with_renderer(tune.blob, passes, |renderer| {
                // With several tunes, every core is rendering already.
                if is_one_tune {
                    output::write_in_background(file, |out| export::write_wav(renderer, out))
                } else {
                    export::write_wav(renderer, file)
                }
            })
        },
    )
}
