//! `fife build`

use crate::input::{BLOB_EXTENSION, Batch, InputArgs, Playable};
use crate::output::{self, OutputArgs};
use crate::report::{Problem, Reporter, Stop};
use std::io::Write;

/// The `N` of a `Player` that does not state one.
const DEFAULT_VOICES: usize = 8;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: &Args, reporter: &mut Reporter) -> Result<(), Stop> {
    let batch = Batch::load(&args.input.paths, &args.input.compile, reporter)?;
    for tune in batch.playable() {
        if let Some(warning) = too_many_streams(tune) {
            reporter.report(&warning, Some(tune.input.origin()));
        }
    }
    output::write_all(
        &batch,
        &args.output,
        BLOB_EXTENSION,
        reporter,
        |tune, file| file.write_all(tune.blob.as_bytes()),
    )
}

fn too_many_streams(tune: Playable) -> Option<Problem> {
    let streams = tune.blob.track().streams();
    (streams > DEFAULT_VOICES).then(|| {
        let message = format!(
            "`{}` has {streams} streams, and the default player plays the first {DEFAULT_VOICES}",
            tune.title()
        );
        Problem::warning("many-streams", message).with_hint(format!(
            "play it on a `Player<{streams}>`, or write fewer voices"
        ))
    })
}
