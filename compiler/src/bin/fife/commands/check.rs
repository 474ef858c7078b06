//! `fife check`

use crate::input::{Batch, InputArgs, Playable};
use crate::report::{MessageFormat, Problem, Reporter, Stop};
use fife::Diagnostic;
use fife::codes;
use fife::text::pluralize;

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

    /// Fail on a tune that needs a player of more voices than this
    #[arg(long, value_name = "N")]
    max_voices: Option<usize>,

    /// How to write problems; json and github go to standard output
    #[arg(long, value_enum, value_name = "FORMAT", default_value_t)]
    message_format: MessageFormat,
}

pub fn run(args: &Args, reporter: &mut Reporter) -> Result<(), Stop> {
    reporter.format = args.message_format;
    let batch = Batch::load(&args.input.paths, &args.input.compile, reporter)?;
    for tune in batch.playable() {
        for problem in over_budget(tune, args) {
            reporter.report(&problem, Some(tune.input.origin()));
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
    reporter.say(&format!(
        "Checked {tunes}: {}, {}{verdict}",
        pluralize(errors, "error"),
        pluralize(warnings, "warning")
    ));
    if is_denied {
        Err(Stop::Reported)
    } else {
        Ok(())
    }
}

fn over_budget(tune: Playable, args: &Args) -> Vec<Problem> {
    let over = |code, used: usize, most: usize, unit, hint: &str| {
        let message = format!(
            "`{}` needs {}, and the budget is {most}",
            tune.title(),
            pluralize(used, unit)
        );
        (used > most).then(|| {
            Problem::from(
                &Diagnostic::error(code, message, tune.tune.heading().span).with_hint(hint),
            )
        })
    };
    let bytes = args.max_bytes.and_then(|most| {
        over(
            codes::MAX_BYTES,
            tune.blob.as_bytes().len(),
            most,
            "byte",
            "shorten it or its samples, or try --no-chords or --plain",
        )
    });
    let voices = args.max_voices.and_then(|most| {
        over(
            codes::MAX_VOICES,
            tune.blob.voices(),
            most,
            "voice",
            &format!("leave a voice out, or thin it with --voices {most}"),
        )
    });
    bytes.into_iter().chain(voices).collect()
}
