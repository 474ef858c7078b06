//! `fife build`

use crate::input::{Batch, InputArgs, Playable};
use crate::output::{self, C_HEADER_EXTENSION, OutputArgs};
use crate::report::{Digest, Problem, Reporter, Stop};
use fife::codes;
use fife::export;
use fife::files::BLOB_EXTENSION;
use rayon::prelude::*;
use std::io::Write;
use std::mem::ManuallyDrop;
use std::num::NonZeroU8;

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
    // The process ends sooner than a large batch is freed.
    let batch = ManuallyDrop::new(Batch::load(
        &args.input.paths,
        &args.input.compile,
        reporter,
    )?);
    let mut digest = Digest::new(args.input.compile.all_warnings);
    let tunes: Vec<_> = batch.playable().collect();
    let warnings: Vec<_> = tunes
        .par_iter()
        .filter_map(|&tune| Some((tune, too_many_voices(tune, args.input.compile.voices)?)))
        .collect();
    for (tune, warning) in warnings {
        reporter.count(&warning);
        if digest.admits(&warning) {
            reporter.show(&warning, Some(tune.input.origin()));
        }
    }
    digest
        .summary()
        .inspect(|summary| reporter.show(summary, None));
    match args.output.stem_if(C_HEADER_EXTENSION) {
        Some(name) => output::write_all(
            &batch,
            &args.output,
            C_HEADER_EXTENSION,
            reporter,
            |tune, file| export::write_c_header(tune.blob, &name, file),
        ),
        None => output::write_all(
            &batch,
            &args.output,
            BLOB_EXTENSION,
            reporter,
            |tune, file| file.write_all(tune.blob.as_bytes()),
        ),
    }
}

/// With `--voices`, the player's size is known.
fn too_many_voices(tune: Playable, fitted: Option<NonZeroU8>) -> Option<Problem> {
    // The sum spares most blobs a reading.
    let at_most = tune
        .tune
        .source_map()
        .map(|map| map.voices.iter().map(|voice| voice.polyphony).sum());
    if fitted.is_some() || at_most.is_some_and(|voices: usize| voices <= DEFAULT_VOICES) {
        return None;
    }
    let needed = tune.blob.voices();
    (needed > DEFAULT_VOICES).then(|| {
        let message = format!(
            "`{}` needs {needed} voices, and the default player has {DEFAULT_VOICES}",
            tune.title()
        );
        Problem::warning(codes::MANY_VOICES, message).with_hint(format!(
            "play it on a `Player<{needed}>`, or thin it with `--voices {DEFAULT_VOICES}`"
        ))
    })
}
