//! Writes a file for each tune.

mod destination;
mod whole_file;

pub use destination::{C_HEADER_EXTENSION, OutputArgs, WAV_EXTENSION};

use crate::input::{Batch, Playable, is_standard_stream};
use crate::report::{Problem, Reporter, Stop};
use destination::Destination;
use fife::codes;
use fife::export::Summary;
use fife::files::{FlatNames, has_extension};
use fife::text::{pluralize, sanitize, slug};
use rayon::prelude::*;
use std::collections::HashSet;
use std::fs;
use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::{Path, PathBuf};
use whole_file::Draft;

/// Has `fill` write each tune that compiled, on all cores, and lists the files in order.
pub fn write_all(
    batch: &Batch,
    args: &OutputArgs,
    extension: &str,
    reporter: &mut Reporter,
    fill: impl Fn(Playable, &mut Draft) -> io::Result<()> + Sync,
) -> Result<(), Stop> {
    let jobs: Vec<_> = match args.destination(batch, extension)? {
        Destination::Stdout => {
            return batch
                .playable()
                .try_for_each(|tune| send(|draft| fill(tune, draft)));
        }
        Destination::File(path) => batch.playable().map(|tune| (tune, path.clone())).collect(),
        Destination::Folder(folder) => paths_in(&folder, batch, extension),
    };
    let written = write_files(&jobs, &batch.files(), reporter, |tune, draft| {
        fill(*tune, draft)
    });
    list(&written)?;
    sum_up(batch, &written, reporter);
    Ok(())
}

/// Has `fill` write a file for each stream of each tune, named after the tune's file and the voice.
pub fn write_stems(
    batch: &Batch,
    args: &OutputArgs,
    reporter: &mut Reporter,
    fill: impl Fn(Playable, usize, &mut Draft) -> io::Result<()> + Sync,
) -> Result<(), Stop> {
    let wholes = match args.destination(batch, WAV_EXTENSION)? {
        Destination::Stdout => {
            let problem = Problem::error(codes::SEVERAL_TUNES, "stems cannot go into one file");
            return Err(Stop::Usage(problem.with_hint("give -o a folder")));
        }
        Destination::File(path) if has_extension(&path, &[WAV_EXTENSION]) => {
            batch.playable().map(|tune| (tune, path.clone())).collect()
        }
        Destination::File(folder) | Destination::Folder(folder) => {
            paths_in(&folder, batch, WAV_EXTENSION)
        }
    };
    let (mut names, mut jobs) = (FlatNames::default(), Vec::new());
    for (tune, whole) in wholes {
        for (stream, voice) in Summary::new(tune.blob, tune.tune.source_map())
            .streams
            .iter()
            .enumerate()
        {
            let voice = slug(voice).unwrap_or((stream + 1).to_string());
            let name = names.reserve(&format!(
                "{}-{voice}",
                whole.file_stem().unwrap_or_default().display()
            ));
            jobs.push((
                (tune, stream),
                whole.with_file_name(format!("{name}.{WAV_EXTENSION}")),
            ));
        }
    }
    let written = write_files(&jobs, &batch.files(), reporter, |&(tune, stream), draft| {
        fill(tune, stream, draft)
    });
    list(&written)?;
    sum_up(batch, &written, reporter);
    Ok(())
}

fn sum_up(batch: &Batch, written: &[(&Path, u64)], reporter: &mut Reporter) {
    if batch.tune_count() > 1 || batch.inputs.len() > 1 {
        let (files, bytes) = (
            pluralize(written.len(), "file"),
            pluralize(written.iter().map(|&(_, size)| size).sum::<u64>(), "byte"),
        );
        let (errors, warnings) = (
            pluralize(reporter.errors, "error"),
            pluralize(reporter.warnings, "warning"),
        );
        reporter.say(&format!("Wrote {files}, {bytes}: {errors}, {warnings}"));
    }
}

/// Has `fill` write the one file that `args` names.
pub fn write_one(
    batch: &Batch,
    args: &OutputArgs,
    reporter: &mut Reporter,
    fill: impl Fn(&mut Draft) -> io::Result<()> + Sync,
) -> Result<(), Stop> {
    match args.path().filter(|path| !is_standard_stream(path)) {
        Some(path) => list(&write_files(
            &[((), path.to_owned())],
            &batch.files(),
            reporter,
            |(), draft| fill(draft),
        )),
        None => send(fill),
    }
}

/// Has `fill` write a file for each job, on all cores, but none over one of `inputs`. Returns
/// those that were written, with their sizes.
pub fn write_files<'j, J: Sync>(
    jobs: &'j [(J, PathBuf)],
    inputs: &HashSet<PathBuf>,
    reporter: &mut Reporter,
    fill: impl Fn(&J, &mut Draft) -> io::Result<()> + Sync,
) -> Vec<(&'j Path, u64)> {
    let progress = reporter.progress("Writing", jobs.len());
    let outcomes: Vec<_> = (jobs.par_iter())
        .map(|(job, path)| {
            check_not_input(path, inputs)?;
            let size = whole_file::write(path, |draft| fill(job, draft))
                .map_err(|it| unwritable(path, &it))?;
            Ok((path.as_path(), size))
        })
        .inspect(|_| progress.inc(1))
        .collect();
    drop(progress);
    outcomes
        .into_iter()
        .filter_map(|outcome| {
            outcome
                .map_err(|problem| reporter.report(&problem, None))
                .ok()
        })
        .collect()
}

pub fn list(written: &[(&Path, u64)]) -> Result<(), Stop> {
    // A device, such as /dev/stdout, may be where the listing goes too.
    let mut files = written.iter().filter(|(path, _)| path.is_file());
    print(|out| {
        files.try_for_each(|&(path, size)| {
            writeln!(
                out,
                "{}: {}",
                sanitize(path.display()),
                pluralize(size, "byte")
            )
        })
    })
}

fn send(fill: impl FnOnce(&mut Draft) -> io::Result<()>) -> Result<(), Stop> {
    whole_file::send(&mut io::stdout().lock(), fill)
        .map(drop)
        .map_err(Stop::from_stdout)
}

/// Has `write` put a command's results on standard output.
pub fn print(write: impl FnOnce(&mut BufWriter<StdoutLock>) -> io::Result<()>) -> Result<(), Stop> {
    let mut out = BufWriter::new(io::stdout().lock());
    (write(&mut out).and_then(|()| out.flush())).map_err(Stop::from_stdout)
}

fn paths_in<'a>(folder: &Path, batch: &'a Batch, extension: &str) -> Vec<(Playable<'a>, PathBuf)> {
    let mut names = FlatNames::default();
    let mut jobs = Vec::new();
    for input in &batch.inputs {
        let names = input.output_names(&mut names);
        jobs.extend(input.playable().map(|playable| {
            let name = &names[playable.tune.heading().index];
            (playable, folder.join(format!("{name}.{extension}")))
        }));
    }
    jobs
}

fn check_not_input(path: &Path, inputs: &HashSet<PathBuf>) -> Result<(), Problem> {
    if path.exists() && fs::canonicalize(path).is_ok_and(|real| inputs.contains(&real)) {
        let message = format!("{} is an input, so it is not overwritten", path.display());
        return Err(
            Problem::error(codes::OUTPUT_IS_INPUT, message).with_hint("give -o another place")
        );
    }
    Ok(())
}

fn unwritable(path: &Path, error: &io::Error) -> Problem {
    let hint = match error.kind() {
        io::ErrorKind::FileTooLarge => "lower --rate, or shorten the tune",
        _ => "check that the place can be written to and has room, or give -o another",
    };
    Problem::error(
        codes::UNWRITABLE,
        format!("cannot write {}: {error}", path.display()),
    )
    .with_hint(hint)
}
