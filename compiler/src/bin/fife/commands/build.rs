//! `fife build`

use crate::input::{Batch, CompiledTune, InputArgs, MidiFiles};
use crate::output::{self, C_HEADER_EXTENSION, EarlyFiles, OutputArgs, TempWriter};
use crate::report::{CommandError, Problem, Reporter};
use fife::codes;
use fife::export;
use fife::files::BLOB_EXTENSION;
use fife::text::{pluralize, sanitize};
use rayon::prelude::*;
use std::io::Write;
use std::mem::ManuallyDrop;
use std::num::NonZeroU8;
use std::ops::BitOr;

/// The number of voices of a `Player` whose type leaves it out.
const DEFAULT_VOICES: usize = 8;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: &Args, reporter: &mut Reporter) -> Result<(), CommandError> {
    let mut compile = args.input.compile.clone();
    compile.brief_source_map = true;
    let paths = &args.input.paths;
    let write_blob =
        |tune: CompiledTune, file: &mut TempWriter| file.write_all(tune.blob.as_bytes());
    // An input that is missing must not be created before it is read.
    let folder = (args.output.certain_folder(paths)).filter(|_| paths.iter().all(|it| it.exists()));
    let mut early = EarlyFiles::default();
    let batch = Batch::load_and_visit(paths, MidiFiles::Read, &compile, reporter, |input| {
        if let Some(folder) = folder {
            early.write(input, folder, BLOB_EXTENSION, write_blob);
        }
    });
    // Freeing a large batch takes time, and the process is about to exit anyway.
    let batch = ManuallyDrop::new(batch?);
    batch.report_unthinned_blobs(reporter);
    let mut limiter = args.input.compile.warning_limiter();
    let tunes: Vec<_> = batch.compiled_tunes().collect();
    let warnings: Vec<_> = tunes
        .par_iter()
        .filter_map(|&tune| Some((tune, too_many_voices(tune, args.input.compile.voices)?)))
        .collect();
    for (tune, warning) in warnings {
        reporter.count(&warning);
        if limiter.should_show(&warning) {
            reporter.show(&warning, Some(tune.input.source_file()));
        }
    }
    limiter
        .summary()
        .inspect(|summary| reporter.show(summary, None));
    let outcome = match args.output.stem_with_extension(C_HEADER_EXTENSION) {
        Some(name) => output::write_all(
            &batch,
            &args.output,
            C_HEADER_EXTENSION,
            reporter,
            |tune, file| export::write_c_header(tune.blob, &name, file),
        ),
        None => output::write_remaining(
            &batch,
            &args.output,
            BLOB_EXTENSION,
            &early,
            reporter,
            write_blob,
        ),
    };
    if outcome.is_ok()
        && let Some(advice) = optional_features_advice(&tunes)
    {
        reporter.print_status(&advice);
    }
    outcome
}

/// Names the features of the player that `tunes` load without, but need for their full sound.
fn optional_features_advice(tunes: &[CompiledTune]) -> Option<String> {
    let wanted: Vec<_> = (tunes.iter())
        .map(|tune| (tune, tune.blob.optional_features()))
        .filter(|(_, features)| !features.is_empty())
        .collect();
    let all = wanted
        .iter()
        .map(|&(_, features)| features)
        .reduce(BitOr::bitor)?;
    let names: Vec<_> = all.names().map(|name| format!("`{name}`")).collect();
    let subject = match wanted[..] {
        [(tune, _)] => format!("`{}`", sanitize(tune.title())),
        _ => pluralize(wanted.len(), "tune"),
    };
    Some(format!(
        "For the full sound of {subject}, keep these features of fife-player on: {}",
        names.join(", ")
    ))
}

/// Warns of a tune that needs more voices than the default player has. With `--voices`, the user
/// has stated the player's size, so there is no warning.
fn too_many_voices(tune: CompiledTune, voice_limit: Option<NonZeroU8>) -> Option<Problem> {
    // Counting the voices needed means decoding the blob. For most tunes a cheap bound is enough.
    let upper_bound = tune
        .tune
        .source_map()
        .map(|map| map.voices.iter().map(|voice| voice.polyphony).sum());
    if voice_limit.is_some() || upper_bound.is_some_and(|voices: usize| voices <= DEFAULT_VOICES) {
        return None;
    }
    let needed = tune.blob.voices();
    (needed > DEFAULT_VOICES).then(|| {
        let message = format!(
            "`{}` needs {needed} voices, and the default player has {DEFAULT_VOICES}{}",
            tune.title(),
            unread_streams(tune).unwrap_or_default()
        );
        Problem::warning(codes::MANY_VOICES, message).with_hint(format!(
            "play it on a `Player<{needed}>`, or thin it with `--voices {DEFAULT_VOICES}`"
        ))
    })
}

/// The end of that warning, which names the voices that the default player leaves out altogether.
fn unread_streams(tune: CompiledTune) -> Option<String> {
    let unread = tune.tune.source_map()?.voices.get(DEFAULT_VOICES..)?;
    let names: Vec<_> = (unread.iter())
        .map(|voice| format!("`{}`", voice.id))
        .collect();
    (!names.is_empty()).then(|| format!(", so it does not play {}", names.join(", ")))
}
