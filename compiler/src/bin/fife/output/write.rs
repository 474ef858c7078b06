//! Writes a file for each tune or stem, and lists what was written.

use super::atomic_file::{self, Target, TempWriter};
use super::destination::{Destination, OutputArgs, WAV_EXTENSION};
use super::early::EarlyFiles;
use crate::input::{Batch, CompiledTune, is_standard_stream};
use crate::report::{CommandError, Problem, Reporter};
use fife::codes;
use fife::export::Summary;
use fife::files::{FlatNames, has_extension};
use fife::text::{pluralize, sanitize, slug};
use rayon::prelude::*;
use std::collections::HashSet;
use std::fs;
use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::{Path, PathBuf};

pub struct WrittenFile<'a> {
    path: &'a Path,
    bytes: u64,
    /// Whether it is a device or a named pipe.
    is_stream: bool,
}

/// Calls `fill` to write each tune that compiled, on all cores, and lists the files in order.
pub fn write_all(
    batch: &Batch,
    args: &OutputArgs,
    extension: &str,
    reporter: &mut Reporter,
    fill: impl Fn(CompiledTune, &mut TempWriter) -> io::Result<()> + Sync,
) -> Result<(), CommandError> {
    write_remaining(
        batch,
        args,
        extension,
        &EarlyFiles::default(),
        reporter,
        fill,
    )
}

/// As [`write_all`], when the files of `early` are written already.
pub fn write_remaining(
    batch: &Batch,
    args: &OutputArgs,
    extension: &str,
    early: &EarlyFiles,
    reporter: &mut Reporter,
    fill: impl Fn(CompiledTune, &mut TempWriter) -> io::Result<()> + Sync,
) -> Result<(), CommandError> {
    let jobs: Vec<_> = match args.destination(batch, extension)? {
        Destination::Stdout => {
            return batch
                .compiled_tunes()
                .try_for_each(|tune| write_stdout(|writer| fill(tune, writer)));
        }
        Destination::File(path) => batch
            .compiled_tunes()
            .map(|tune| (tune, path.clone()))
            .collect(),
        Destination::Folder(folder) => paths_in(&folder, batch, extension),
    };
    let written = write_missing_files(&jobs, &batch.files(), early, reporter, |tune, writer| {
        fill(*tune, writer)
    });
    print_written(&written)?;
    print_summary(batch, &written, reporter);
    Ok(())
}

/// Calls `fill` to write a file for each stream of each tune, named after the tune's file and the voice.
pub fn write_stems(
    batch: &Batch,
    args: &OutputArgs,
    reporter: &mut Reporter,
    fill: impl Fn(CompiledTune, usize, &mut TempWriter) -> io::Result<()> + Sync,
) -> Result<(), CommandError> {
    // The paths that the tunes would be written to without `--stems`.
    let mixes = match args.destination(batch, WAV_EXTENSION)? {
        Destination::Stdout => {
            let problem = Problem::error(codes::SEVERAL_TUNES, "stems cannot go into one file");
            return Err(CommandError::Usage(problem.with_hint("give -o a folder")));
        }
        Destination::File(path) if has_extension(&path, &[WAV_EXTENSION]) => batch
            .compiled_tunes()
            .map(|tune| (tune, path.clone()))
            .collect(),
        Destination::File(folder) | Destination::Folder(folder) => {
            paths_in(&folder, batch, WAV_EXTENSION)
        }
    };
    let (mut names, mut jobs) = (FlatNames::default(), Vec::new());
    for (tune, mix_path) in mixes {
        for (stream, voice) in Summary::new(tune.blob, tune.tune.source_map())
            .streams
            .iter()
            .enumerate()
        {
            let voice = slug(voice).unwrap_or((stream + 1).to_string());
            let name = names.reserve(&format!(
                "{}-{voice}",
                mix_path.file_stem().unwrap_or_default().display()
            ));
            jobs.push((
                (tune, stream),
                mix_path.with_file_name(format!("{name}.{WAV_EXTENSION}")),
            ));
        }
    }
    let written = write_files(
        &jobs,
        &batch.files(),
        reporter,
        |&(tune, stream), writer| fill(tune, stream, writer),
    );
    print_written(&written)?;
    print_summary(batch, &written, reporter);
    Ok(())
}

/// Prints the totals, if there was more than one tune or file.
fn print_summary(batch: &Batch, written: &[WrittenFile], reporter: &mut Reporter) {
    if batch.tune_count() > 1 || batch.inputs.len() > 1 {
        let (files, bytes) = (
            pluralize(written.len(), "file"),
            pluralize(written.iter().map(|file| file.bytes).sum::<u64>(), "byte"),
        );
        let (errors, warnings) = (
            pluralize(reporter.errors, "error"),
            pluralize(reporter.warnings, "warning"),
        );
        reporter.print_status(&format!("Wrote {files}, {bytes}: {errors}, {warnings}"));
    }
}

/// Calls `fill` to write the one file that `args` names.
pub fn write_one(
    batch: &Batch,
    args: &OutputArgs,
    reporter: &mut Reporter,
    fill: impl Fn(&mut TempWriter) -> io::Result<()> + Sync,
) -> Result<(), CommandError> {
    match args.path().filter(|path| !is_standard_stream(path)) {
        Some(path) => print_written(&write_files(
            &[((), path.to_owned())],
            &batch.files(),
            reporter,
            |(), writer| fill(writer),
        )),
        None => write_stdout(fill),
    }
}

/// Calls `fill` to write a file for each job, on all cores. A path among `inputs`, which
/// are canonical, is refused. Reports each failure, and returns the files that were written.
pub fn write_files<'j, J: Sync>(
    jobs: &'j [(J, PathBuf)],
    inputs: &HashSet<PathBuf>,
    reporter: &mut Reporter,
    fill: impl Fn(&J, &mut TempWriter) -> io::Result<()> + Sync,
) -> Vec<WrittenFile<'j>> {
    write_missing_files(jobs, inputs, &EarlyFiles::default(), reporter, fill)
}

fn write_missing_files<'j, J: Sync>(
    jobs: &'j [(J, PathBuf)],
    inputs: &HashSet<PathBuf>,
    early: &EarlyFiles,
    reporter: &mut Reporter,
    fill: impl Fn(&J, &mut TempWriter) -> io::Result<()> + Sync,
) -> Vec<WrittenFile<'j>> {
    let progress = reporter.progress("Writing", jobs.len());
    let outcomes: Vec<_> = (jobs.par_iter())
        .map(|(job, path)| {
            if let Some(bytes) = early.size_of(path) {
                return Ok(WrittenFile {
                    path,
                    bytes,
                    is_stream: false,
                });
            }
            let target = Target::at(path);
            if target.exists() {
                check_not_input(path, inputs)?;
            }
            let bytes = (target.write(|writer| fill(job, writer)))
                .map_err(|error| unwritable(path, &error))?;
            Ok(WrittenFile {
                path,
                bytes,
                is_stream: target.is_stream(),
            })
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

/// Prints the path and size of each file on standard output.
pub fn print_written(written: &[WrittenFile]) -> Result<(), CommandError> {
    // Leave out devices. With `-o /dev/stdout`, the listing would be appended to the output.
    let mut files = written.iter().filter(|file| !file.is_stream);
    print(|out| {
        files.try_for_each(|&WrittenFile { path, bytes, .. }| {
            writeln!(
                out,
                "{}: {}",
                sanitize(path.display()),
                pluralize(bytes, "byte")
            )
        })
    })
}

fn write_stdout(fill: impl FnOnce(&mut TempWriter) -> io::Result<()>) -> Result<(), CommandError> {
    atomic_file::write_stream(&mut io::stdout().lock(), fill)
        .map(drop)
        .map_err(CommandError::from_stdout)
}

/// Calls `write` with buffered standard output, and flushes it.
pub fn print(
    write: impl FnOnce(&mut BufWriter<StdoutLock>) -> io::Result<()>,
) -> Result<(), CommandError> {
    let mut out = BufWriter::new(io::stdout().lock());
    (write(&mut out).and_then(|()| out.flush())).map_err(CommandError::from_stdout)
}

/// Each compiled tune with its path in `folder`.
fn paths_in<'a>(
    folder: &Path,
    batch: &'a Batch,
    extension: &str,
) -> Vec<(CompiledTune<'a>, PathBuf)> {
    let mut jobs = Vec::new();
    for (input, names) in batch.inputs.iter().zip(batch.output_names()) {
        jobs.extend(input.output_paths(&names, folder, extension));
    }
    jobs
}

fn check_not_input(path: &Path, inputs: &HashSet<PathBuf>) -> Result<(), Problem> {
    if fs::canonicalize(path).is_ok_and(|real| inputs.contains(&real)) {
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
