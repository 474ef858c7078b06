//! `fife diff`

use crate::input::{Batch, CompileArgs, OldBankArgs, title};
use crate::output;
use crate::pairing::{TunePair, pair_tunes};
use crate::report::{CommandError, Reporter};
use fife::text::{pluralize, sanitize};
use rayon::prelude::*;
use std::io::Write;
use std::path::PathBuf;
use std::slice;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The old tune, tunebook or folder
    #[arg(value_name = "A")]
    old: PathBuf,

    /// The new one
    #[arg(value_name = "B")]
    new: PathBuf,

    #[command(flatten)]
    compile: CompileArgs,

    #[command(flatten)]
    old_banks: OldBankArgs,
}

pub fn run(args: &Args, reporter: &mut Reporter) -> Result<(), CommandError> {
    let old = Batch::load(
        slice::from_ref(&args.old),
        &args.old_banks.applied_to(&args.compile),
        reporter,
    )?;
    let new = Batch::load(slice::from_ref(&args.new), &args.compile, reporter)?;
    // If one side could not be read, every tune of the other would be listed as added or removed.
    if old.tune_count() == 0 || new.tune_count() == 0 {
        return Err(CommandError::Reported);
    }
    let pairs = pair_tunes(Some(&old), &new);
    let reports: Vec<_> = pairs.par_iter().copied().filter_map(describe).collect();
    let printed = output::print(|out| {
        reports
            .iter()
            .try_for_each(|report| writeln!(out, "{report}"))
    });
    if pairs.len() > 1 && !matches!(printed, Err(CommandError::ClosedPipe)) {
        reporter.print_status(&format!(
            "Compared {}: {} changed",
            pluralize(pairs.len(), "tune"),
            reports.len()
        ));
    }
    // As with `diff`, a difference gives exit status 1, even if the reader has closed the pipe.
    match printed {
        Ok(()) | Err(CommandError::ClosedPipe) if !reports.is_empty() => {
            Err(CommandError::Reported)
        }
        other => other,
    }
}

/// A heading and a line for each change. None if the versions sound the same, or one has an error.
fn describe(pair: TunePair) -> Option<String> {
    let lines: Vec<_> = match (pair.old, pair.new) {
        (None, _) => vec!["the tune was added".to_owned()],
        (_, None) => vec!["the tune was removed".to_owned()],
        _ => pair.compare()?.changes.iter().map(sanitize).collect(),
    };
    let latest = pair.new.or(pair.old)?;
    let path = latest.input.source_file().path.display();
    let heading = sanitize(format!("{} ({path})", title(latest.tune)));
    (!lines.is_empty()).then(|| format!("{heading}\n  {}", lines.join("\n  ")))
}
