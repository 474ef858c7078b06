//! `fife review`

use crate::audio_args::{AudioSettings, ReverbArgs, for_wav_files};
use crate::input::{Batch, InputArgs, OldBankArgs};
use crate::output;
use crate::report::{CommandError, Problem, Reporter};
use crate::review::{self, Card};
use fife::codes;
use fife::export::{self, Passes};
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(Debug, clap::Args)]
#[command(mut_args(for_wav_files))]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    /// The folder for index.html, summary.md and the WAV files
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,

    /// The tunes as they were, to show what has changed
    #[arg(long, value_name = "OLD")]
    baseline: Option<PathBuf>,

    #[command(flatten)]
    reverb: ReverbArgs,

    #[command(flatten)]
    old_banks: OldBankArgs,
}

pub fn run(args: &Args, reporter: &mut Reporter) -> Result<(), CommandError> {
    let new = Batch::load(&args.input.paths, &args.input.compile, reporter)?;
    let old = args
        .baseline
        .as_deref()
        .map(|path| load_baseline(path, args, reporter))
        .transpose()?;
    // Do not replace an earlier review by an empty one.
    if new.tune_count() == 0 {
        return Err(CommandError::Reported);
    }
    let compile = &args.input.compile;
    let audio = AudioSettings::new(&compile.device, compile.voices, &args.reverb);
    let cards = review::cards(old.as_ref(), &new, &audio, reporter);

    let inputs = old.iter().chain([&new]).flat_map(Batch::files).collect();
    let wav_files: Vec<_> = cards
        .iter()
        .flat_map(Card::versions)
        .map(|version| (version.blob, args.output.join(&version.wav_path)))
        .collect();
    let written = output::write_files(&wav_files, &inputs, reporter, |blob, file| {
        audio.with_renderer(blob, Passes::default(), |renderer| {
            export::write_wav(renderer, file)
        })
    });
    if written.len() < wav_files.len() {
        return Err(CommandError::Reported);
    }
    let pages = [
        ("index.html", review::page(&cards)),
        ("summary.md", review::summary(&cards)),
    ];
    let pages = pages.map(|(name, text)| (text, args.output.join(name)));
    output::print_written(&output::write_files(
        &pages,
        &inputs,
        reporter,
        |text, file| file.write_all(text.as_bytes()),
    ))?;
    reporter.print_status(&format!("Reviewed {}", review::status_summary(&cards)));
    Ok(())
}

/// Compiles the baseline without printing its diagnostics, which concern the old version. A baseline
/// with no tunes is not an error.
fn load_baseline(path: &Path, args: &Args, reporter: &mut Reporter) -> Result<Batch, CommandError> {
    if let Err(error) = path.metadata() {
        let problem = Problem::error(
            codes::UNREADABLE,
            format!("cannot read the baseline {}: {error}", path.display()),
        );
        return Err(problem
            .with_hint("give the old file or folder, or leave --baseline out")
            .into());
    }
    let mut quiet = Reporter::buffered();
    let batch = Batch::load(
        &[path.to_owned()],
        &args.old_banks.applied_to(&args.input.compile),
        &mut quiet,
    );
    batch.inspect_err(|_| reporter.print_status(quiet.into_text().trim_end()))
}
