//! `fife check`

use crate::audio_args::DeviceArgs;
use crate::cut_notes;
use crate::input::{Batch, CompiledTune, InputArgs};
use crate::report::{CommandError, MessageFormat, Problem, Reporter};
use fife::Diagnostic;
use fife::codes;
use fife::text::pluralize;
use rayon::prelude::*;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    device: DeviceArgs,

    /// Fail on a warning too
    #[arg(long)]
    deny_warnings: bool,

    /// Fail on a blob of more bytes than this
    #[arg(long, value_name = "N")]
    max_bytes: Option<usize>,

    /// Fail on a tune that needs a player of more voices than this
    #[arg(long, value_name = "N")]
    max_voices: Option<usize>,

    /// How to write problems; json and github go to standard output
    #[arg(long, value_enum, value_name = "FORMAT", default_value_t)]
    message_format: MessageFormat,
}

pub fn run(args: &Args, reporter: &mut Reporter) -> Result<(), CommandError> {
    reporter.format = args.message_format;
    let batch = Batch::load(&args.input.paths, &args.input.compile, reporter)?;
    if args.input.compile.voices.is_some() {
        report_cut_notes(&batch, args, reporter);
    }
    for tune in batch.compiled_tunes() {
        for problem in over_budget(tune, args) {
            reporter.report(&problem, Some(tune.input.source_file()));
        }
    }
    let (errors, warnings) = (reporter.errors, reporter.warnings);
    let is_denied = args.deny_warnings && warnings > 0;
    let verdict = if is_denied {
        ", which --deny-warnings refuses"
    } else {
        ""
    };
    let tunes = pluralize(batch.tune_count(), "tune");
    reporter.print_status(&format!(
        "Checked {tunes}: {}, {}{verdict}",
        pluralize(errors, "error"),
        pluralize(warnings, "warning")
    ));
    if is_denied {
        Err(CommandError::Reported)
    } else {
        Ok(())
    }
}

/// Plays every tune on the device of `--voices`, and reports what that cuts short.
fn report_cut_notes(batch: &Batch, args: &Args, reporter: &mut Reporter) {
    let device = args.device.device(args.input.compile.voices);
    let tunes: Vec<_> = batch.compiled_tunes().collect();
    let problems: Vec<_> = (tunes.par_iter())
        .map(|&tune| cut_notes::problems(tune, device))
        .collect();
    let mut limiter = batch.warning_limiter(reporter, &args.input.compile);
    for (tune, problems) in tunes.iter().zip(problems) {
        for problem in problems {
            reporter.count(&problem);
            if limiter.should_show(&problem) {
                reporter.show(&problem, Some(tune.input.source_file()));
            }
        }
    }
    if let Some(summary) = limiter.summary() {
        reporter.show(&summary, None);
    }
}

/// An error for each of `--max-bytes` and `--max-voices` that the tune exceeds.
fn over_budget(tune: CompiledTune, args: &Args) -> Vec<Problem> {
    let over = |code, used: usize, budget: usize, unit, hint: &str| {
        let message = format!(
            "`{}` needs {}, and the budget is {budget}",
            tune.title(),
            pluralize(used, unit)
        );
        (used > budget).then(|| {
            Problem::from(
                &Diagnostic::error(code, message, tune.tune.heading().span).with_hint(hint),
            )
        })
    };
    let bytes = args.max_bytes.and_then(|budget| {
        over(
            codes::MAX_BYTES,
            tune.blob.as_bytes().len(),
            budget,
            "byte",
            "shorten it or its samples, or try --no-chords or --plain",
        )
    });
    let voices = args.max_voices.and_then(|budget| {
        over(
            codes::MAX_VOICES,
            tune.blob.voices(),
            budget,
            "voice",
            &format!("leave a voice out, or thin it with --voices {budget}"),
        )
    });
    bytes.into_iter().chain(voices).collect()
}
