//! Writes a file for each tune.

mod destination;
mod names;
mod whole_file;

pub use destination::{C_HEADER_EXTENSION, OutputArgs, WAV_EXTENSION};

use crate::input::{Batch, Playable};
use crate::report::{Problem, Reporter, Stop};
use destination::Destination;
use fife::text::{count, harmless};
use names::Names;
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
    let jobs = match args.destination(batch, extension)? {
        Destination::Stdout => {
            return batch.playable().try_for_each(|tune| {
                let sent = whole_file::send(&mut io::stdout().lock(), |draft| fill(tune, draft));
                sent.map(drop).map_err(Stop::from_stdout)
            });
        }
        Destination::File(path) => batch.playable().map(|tune| (tune, path.clone())).collect(),
        Destination::Folder(folder) => paths_in(&folder, batch, extension),
    };

    let inputs: HashSet<_> = (batch.inputs.iter())
        .filter_map(|input| fs::canonicalize(&input.path).ok())
        .collect();
    let outcomes: Vec<_> = (jobs.par_iter())
        .map(|(tune, path)| {
            check_not_input(path, &inputs)?;
            whole_file::write(path, |draft| fill(*tune, draft)).map_err(|it| unwritable(path, &it))
        })
        .collect();

    let mut listing = String::new();
    for ((_, path), outcome) in jobs.iter().zip(outcomes) {
        match outcome {
            // A device, such as /dev/stdout, may be where the listing goes too.
            Ok(_) if !path.is_file() => {}
            Ok(size) => {
                listing += &format!("{}: {}\n", harmless(path.display()), count(size, "byte"));
            }
            Err(problem) => reporter.report(&problem, None),
        }
    }
    print(|out| out.write_all(listing.as_bytes()))
}

/// Has `write` put a command's results on standard output.
pub fn print(write: impl FnOnce(&mut BufWriter<StdoutLock>) -> io::Result<()>) -> Result<(), Stop> {
    let mut out = BufWriter::new(io::stdout().lock());
    (write(&mut out).and_then(|()| out.flush())).map_err(Stop::from_stdout)
}

fn paths_in<'a>(folder: &Path, batch: &'a Batch, extension: &str) -> Vec<(Playable<'a>, PathBuf)> {
    let mut names = Names::default();
    let mut jobs = Vec::new();
    for input in &batch.inputs {
        let names = names.for_input(input);
        jobs.extend(input.playable().map(|playable| {
            let name = &names[playable.tune.heading().index];
            (playable, folder.join(format!("{name}.{extension}")))
        }));
    }
    jobs
}

fn check_not_input(path: &Path, inputs: &HashSet<PathBuf>) -> Result<(), Problem> {
    if fs::canonicalize(path).is_ok_and(|real| inputs.contains(&real)) {
        let message = format!("{} is an input, so it is not overwritten", path.display());
        return Err(Problem::error("output-is-input", message).with_hint("give -o another place"));
    }
    Ok(())
}

fn unwritable(path: &Path, error: &io::Error) -> Problem {
    let hint = match error.kind() {
        io::ErrorKind::FileTooLarge => "lower --rate, or shorten the tune",
        _ => "check that the place can be written to and has room, or give -o another",
    };
    Problem::error(
        "unwritable",
        format!("cannot write {}: {error}", path.display()),
    )
    .with_hint(hint)
}
