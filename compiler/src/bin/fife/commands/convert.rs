//! `fife convert`

use crate::audio_args::for_fitting_only;
use crate::input::{Batch, InputArgs, MidiFiles, is_standard_stream};
use crate::output::{self, OutputArgs};
use crate::report::{CommandError, Problem, Reporter};
use fife::Diagnostic;
use fife::codes;
use fife::export;
use fife::files::has_extension;
use fife::text::pluralize;
use rayon::prelude::*;
use std::collections::HashMap;
use std::io::Write;
use std::sync::Mutex;

#[derive(Debug, clap::Args)]
#[command(mut_args(for_fitting_only))]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    output: OutputArgs,

    /// What to write, if the name of OUT does not say; standard output gets ABC
    #[arg(long, value_enum, value_name = "FORMAT")]
    to: Option<Format>,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Format {
    Abc,
    Midi,
}

pub fn run(args: &Args, reporter: &mut Reporter) -> Result<(), CommandError> {
    let output_ends_in = |extensions| {
        args.output
            .path()
            .is_some_and(|path| has_extension(path, extensions))
    };
    let is_abc = output_ends_in(&["abc"]) || args.output.path().is_some_and(is_standard_stream);
    let format = args
        .to
        .or(is_abc.then_some(Format::Abc))
        .or(output_ends_in(&["mid", "midi"]).then_some(Format::Midi));
    let format =
        format.ok_or_else(|| {
            let problem = Problem::error(codes::NO_FORMAT, "it is not clear what to convert to");
            CommandError::Usage(problem.with_hint(
                "give -o a name that ends in .abc or .mid, or add --to abc or --to midi",
            ))
        })?;
    let batch = Batch::load_with(
        &args.input.paths,
        MidiFiles::Skip,
        &args.input.compile,
        reporter,
    )?;
    batch.report_unthinned_blobs(reporter);
    if let Some(first) = batch.skipped.first() {
        let files = pluralize(batch.skipped.len(), "MIDI file");
        let message = format!(
            "{files} among the other tunes left out, starting with {}",
            first.display()
        );
        let hint = "MIDI cannot be converted to ABC; to write a MIDI file as MIDI again, name it";
        reporter.report(
            &Problem::note(codes::MIDI_LEFT_OUT, message).with_hint(hint),
            None,
        );
    }
    match format {
        Format::Abc => to_abc(&batch, args, reporter),
        Format::Midi => to_midi(
            &batch,
            args,
            if output_ends_in(&["midi"]) {
                "midi"
            } else {
                "mid"
            },
            reporter,
        ),
    }
}

/// Writes a file for each tune, or one tunebook if `-o` names one file.
fn to_abc(batch: &Batch, args: &Args, reporter: &mut Reporter) -> Result<(), CommandError> {
    let transcripts: Vec<_> = (batch.inputs.par_iter())
        .map(|input| {
            (input.source.as_ref())
                .map(|source| fife::to_abc(source, &input.compilation, &batch.options))
        })
        .collect();
    let mut limiter = args.input.compile.warning_limiter();
    let (mut texts, mut book) = (HashMap::new(), Vec::new());
    for (input, transcripts) in batch.inputs.iter().zip(&transcripts) {
        if transcripts.is_none() && input.compiled_tunes().count() > 0 {
            let problem = Problem::error(
                codes::NO_NOTATION,
                "a blob holds no notation to write as ABC",
            );
            reporter.report(
                &problem.with_hint("convert its source, or convert it to MIDI"),
                Some(input.source_file()),
            );
            return Err(CommandError::Reported);
        }
        for (tune, transcript) in input.compiled_tunes().zip(transcripts.iter().flatten()) {
            // A warning that the ABC sounds different is never hidden.
            let problems = transcript.diagnostics.iter().map(Problem::from);
            for problem in problems
                .filter(|problem| problem.code == codes::UNFAITHFUL || limiter.should_show(problem))
            {
                reporter.report(&problem, Some(input.source_file()));
            }
            if transcript.diagnostics.iter().any(Diagnostic::is_error) {
                return Err(CommandError::Reported);
            }
            texts.insert((&input.path, tune.tune.heading().index), &transcript.abc);
            book.push(transcript.abc.as_str());
        }
    }
    limiter
        .summary()
        .inspect(|summary| reporter.report(summary, None));
    if batch.tune_count() > 1 && args.output.is_one_file("abc") {
        // Do not replace a complete tunebook by one that lacks the tunes with errors.
        if reporter.errors > 0 {
            return Err(CommandError::Reported);
        }
        return output::write_one(batch, &args.output, reporter, |file| {
            file.write_all(book.join("\n").as_bytes())
        });
    }
    output::write_all(batch, &args.output, "abc", reporter, |tune, file| {
        file.write_all(texts[&(&tune.input.path, tune.tune.heading().index)].as_bytes())
    })
}

fn to_midi(
    batch: &Batch,
    args: &Args,
    extension: &str,
    reporter: &mut Reporter,
) -> Result<(), CommandError> {
    // The files are written in parallel, so the warnings are collected and then sorted.
    let warnings = Mutex::new(Vec::new());
    let outcome = output::write_all(batch, &args.output, extension, reporter, |tune, file| {
        let losses = export::write_midi_with_losses(tune.blob, tune.tune.source_map(), file)?;
        if let Ok(mut warnings) = warnings.lock() {
            let title = tune.title();
            warnings.extend(
                losses
                    .iter()
                    .map(|loss| (format!("`{title}` {loss}"), loss.hint())),
            );
        }
        Ok(())
    });
    let mut messages = warnings.into_inner().unwrap_or_default();
    messages.sort();
    for (message, hint) in messages {
        reporter.report(
            &Problem::warning(codes::UNFAITHFUL, message).with_hint(hint),
            None,
        );
    }
    outcome
}
