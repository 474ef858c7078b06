//! From the paths on the command line to compiled tunes, in a fixed order.

mod args;
mod banks;
mod file;
mod find;

pub use args::{CompileArgs, InputArgs, OldBankArgs};
pub use banks::BankArgs;
pub use file::{Input, is_standard_stream};

use crate::report::{Digest, MessageFormat, Problem, Reporter, Stop};
use fife::codes;
use fife::{Blob, Options, Tune};
use rayon::prelude::*;
use std::collections::HashSet;
use std::path::PathBuf;

/// Everything that one command was given.
#[derive(Debug)]
pub struct Batch {
    pub inputs: Vec<Input>,
    /// Whether a folder was named, so that the number of tunes is a matter of chance.
    pub from_folder: bool,
    pub options: Options,
    banks: Vec<PathBuf>,
    /// As the command line gives them.
    pub paths: Vec<PathBuf>,
}

/// A tune that compiled.
#[derive(Clone, Copy, Debug)]
pub struct Playable<'a> {
    pub input: &'a Input,
    pub tune: &'a Tune,
    pub blob: &'a Blob,
}

impl Batch {
    /// Compiles every file on all cores, and then reports their problems in order.
    pub fn load(
        paths: &[PathBuf],
        args: &CompileArgs,
        reporter: &mut Reporter,
    ) -> Result<Self, Stop> {
        let options = args.options(reporter)?;
        let files = expand(paths);
        let progress = reporter.progress("Compiling", files.len());
        let inputs = (files.into_par_iter())
            .map(|(path, problem)| match problem {
                None => Input::load(path, &options),
                Some(problem) => Input::failed(path, problem),
            })
            .inspect(|_| progress.inc(1))
            .collect();
        drop(progress);
        let batch = Self {
            inputs,
            from_folder: paths.iter().any(|path| path.is_dir()),
            options,
            banks: args.banks.bank.clone(),
            paths: paths.to_vec(),
        };
        batch.report(reporter, args.all_warnings);
        if let Some(wanted) = &batch.options.tune {
            batch.check_found(wanted)?;
        }
        Ok(batch)
    }

    /// How many tunes were chosen, whether or not they compiled.
    pub fn tune_count(&self) -> usize {
        (self.inputs.iter().map(|it| it.compilation.tunes.len())).sum()
    }

    pub fn playable(&self) -> impl Iterator<Item = Playable<'_>> {
        self.inputs.iter().flat_map(Input::playable)
    }

    /// The real path of every file that was read, banks and samples too.
    pub fn files(&self) -> HashSet<PathBuf> {
        let sources = self
            .inputs
            .iter()
            .flat_map(|input| input.compilation.files.iter().chain([&input.path]));
        sources
            .chain(&self.banks)
            .chain(self.options.bank.files())
            .filter_map(|path| path.canonicalize().ok())
            .collect()
    }

    fn report(&self, reporter: &mut Reporter, all_warnings: bool) {
        let mut digest = Digest::new(
            all_warnings || self.tune_count() <= 1 || reporter.format != MessageFormat::Human,
        );
        for input in &self.inputs {
            let of_tunes = (input.compilation.tunes.iter())
                .flat_map(Tune::diagnostics)
                .map(Problem::from);
            // A fault in the file header or on the command line is found again in every tune.
            let mut seen = HashSet::new();
            for problem in input.problems.iter().cloned().chain(of_tunes) {
                if seen.insert(problem.clone()) {
                    reporter.count(&problem);
                    if digest.admits(&problem) {
                        reporter.show(&problem, Some(input.origin()));
                    }
                }
            }
        }
        if let Some(summary) = digest.summary() {
            reporter.show(&summary, None);
        }
    }

    fn check_found(&self, wanted: &str) -> Result<(), Problem> {
        let mut headings = (self.inputs.iter().flat_map(|it| &it.compilation.contents)).peekable();
        if self.tune_count() > 0 || headings.peek().is_none() {
            return Ok(());
        }
        let titles: Vec<_> = headings.map(|heading| heading.title.as_str()).collect();
        let lower_case = wanted.to_lowercase();
        let hint = (titles.iter())
            .copied()
            .find(|title| title.to_lowercase().contains(&lower_case))
            .or_else(|| fife_abc::did_you_mean(wanted, titles.iter().copied()))
            .map_or("`fife info` lists the tunes".to_owned(), |title| {
                format!("did you mean `{title}`?")
            });
        let message = format!("no tune has the number or title `{wanted}`");
        Err(Problem::error(codes::NO_SUCH_TUNE, message).with_hint(hint))
    }
}

impl Input {
    pub fn playable(&self) -> impl Iterator<Item = Playable<'_>> {
        self.compilation.tunes.iter().filter_map(|tune| {
            Some(Playable {
                input: self,
                tune,
                blob: tune.blob()?,
            })
        })
    }
}

impl Playable<'_> {
    pub fn title(&self) -> &str {
        title(self.tune)
    }
}

/// The title, or something to call a tune that has none.
pub fn title(tune: &Tune) -> &str {
    match tune.heading().title.as_str() {
        "" => "Untitled",
        title => title,
    }
}

/// The files that `paths` stand for, each once, and the folders that gave none, with the reason.
pub fn expand(paths: &[PathBuf]) -> Vec<(PathBuf, Option<Problem>)> {
    let mut files = Vec::new();
    for path in paths {
        if is_standard_stream(path) || !path.is_dir() {
            files.push((path.clone(), None));
            continue;
        }
        match find::files_under(path) {
            Ok(found) => files.extend(found.into_iter().map(|file| (file, None))),
            Err(problem) => files.push((path.clone(), Some(problem))),
        }
    }
    let mut seen = HashSet::new();
    files.retain(|(path, _)| seen.insert(path.clone()));
    files
}
