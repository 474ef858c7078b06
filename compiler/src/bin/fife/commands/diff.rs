//! `fife diff`

use crate::compare;
use crate::input::{Batch, CompileArgs, OldBankArgs, title};
use crate::output;
use crate::report::{Reporter, Stop};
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

pub fn run(args: &Args, reporter: &mut Reporter) -> Result<(), Stop> {
    let old = Batch::load(
        slice::from_ref(&args.old),
        &args.old_banks.applied_to(&args.compile),
        reporter,
    )?;
    let new = Batch::load(slice::from_ref(&args.new), &args.compile, reporter)?;
    // Against a file that cannot be read, every tune would seem to have come or gone.
    if old.tune_count() == 0 || new.tune_count() == 0 {
        return Err(Stop::Reported);
    }
    let pairs = compare::pair(Some(&old), &new);
    let reports = pairs.par_iter().filter_map(|&(old, new)| {
        let lines = match (old, new) {
            (Some(old), Some(new)) => compare::compare(old.playable()?, new.playable()?)
                .changes
                .into_iter()
                .map(|it| it.text)
                .collect(),
            (None, _) => vec!["the tune was added".to_owned()],
            (_, None) => vec!["the tune was removed".to_owned()],
        };
        let entry = new.or(old).filter(|_| !lines.is_empty())?;
        let heading = sanitize(format!(
            "{} ({})",
            title(entry.tune),
            entry.input.origin().path.display()
        ));
        Some(lines.iter().fold(heading, |text, line| {
            format!("{text}\n  {}", sanitize(line))
        }))
    });
    let reports: Vec<_> = reports.collect();
    let printed = output::print(|out| {
        reports
            .iter()
            .try_for_each(|report| writeln!(out, "{report}"))
    });
    if pairs.len() > 1 && !matches!(printed, Err(Stop::ClosedPipe)) {
        reporter.say(&format!(
            "Compared {}: {} changed",
            pluralize(pairs.len(), "tune"),
            reports.len()
        ));
    }
    match printed {
        Ok(()) | Err(Stop::ClosedPipe) if !reports.is_empty() => Err(Stop::Reported),
        other => other,
    }
}
