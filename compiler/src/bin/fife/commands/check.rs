//! `fife check`

use crate::cut_notes;
use crate::input::{Batch, CompiledTune, InputArgs};
use crate::report::{CommandError, MessageFormat, Problem, Reporter};
use fife::Diagnostic;
use fife::export::Device;
use fife::text::pluralize;
use fife::{budget, codes};
use rayon::prelude::*;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    /// Fail on a warning too
    #[arg(long)]
    deny_warnings: bool,

    /// Fail on a blob of more bytes than this
    #[arg(long, value_name = "N")]
    max_bytes: Option<usize>,

    /// Fail on a tune whose worst block takes a Cortex-M0+ more cycles a sample than this
    #[arg(long, value_name = "N")]
    max_cycles: Option<u32>,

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
    let tunes: Vec<_> = batch.compiled_tunes().collect();
    let problems: Vec<_> = (tunes.par_iter())
        .map(|&tune| over_budget(tune, batch.options.device(), args))
        .collect();
    for (tune, problems) in tunes.iter().zip(problems) {
        for problem in problems {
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
    let device = batch.options.device();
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

/// An error for each of `--max-bytes`, `--max-cycles` and `--max-voices` that the tune exceeds.
fn over_budget(tune: CompiledTune, device: Device, args: &Args) -> Vec<Problem> {
    let errors = [
        (args.max_bytes).and_then(|max| budget::check_bytes(tune.tune, max)),
        (args.max_cycles).and_then(|max| budget::check_cycles(tune.tune, device, max)),
        (args.max_voices).and_then(|max| check_voices(tune, max)),
    ];
    errors.iter().flatten().map(Problem::from).collect()
}

fn check_voices(tune: CompiledTune, max: usize) -> Option<Diagnostic> {
    let needed = tune.blob.voices();
    (needed > max).then(|| {
        let message = format!(
            "`{}` needs {}, and the budget is {max}",
            tune.title(),
            pluralize(needed, "voice")
        );
        Diagnostic::error(codes::MAX_VOICES, message, tune.tune.heading().span)
            .with_hint(format!("leave a voice out, or thin it with --voices {max}"))
    })
}
