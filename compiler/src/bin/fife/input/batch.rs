//! Compiles all the inputs of a command, and reports their problems.

use super::args::CompileArgs;
use super::copies::remove_copies;
use super::file::{CompiledTune, Input};
use super::find::{Expansion, FoundPath, MidiFiles, expand_paths};
use super::wildcards::expand_wildcards;
use crate::report::{CommandError, MessageFormat, Problem, Reporter, WarningLimiter};
use fife::codes;
use fife::files::{FileKind, FlatNames};
use fife::{Options, Tune};
use rayon::prelude::*;
use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::{Mutex, OnceLock};

/// All the input files of one command, compiled.
#[derive(Debug)]
pub struct Batch {
    pub inputs: Vec<Input>,
    /// Whether a folder was named. `-o` then means a folder, even if only one tune was found.
    pub from_folder: bool,
    pub options: Options,
    /// The files of `--bank`.
    banks: Vec<PathBuf>,
    /// The files and folders as the command line names them.
    pub paths: Vec<PathBuf>,
    /// The files that [`MidiFiles::Skip`] left out.
    pub skipped: Vec<PathBuf>,
}

impl Batch {
    /// Compiles every file on all cores, and then reports their problems in order.
    pub fn load(
        paths: &[PathBuf],
        args: &CompileArgs,
        reporter: &mut Reporter,
    ) -> Result<Self, CommandError> {
        Self::load_with(paths, MidiFiles::Read, args, reporter)
    }

    /// As [`Self::load`], with a choice of whether to read the MIDI files among a folder's other tunes.
    pub fn load_with(
        paths: &[PathBuf],
        midi: MidiFiles,
        args: &CompileArgs,
        reporter: &mut Reporter,
    ) -> Result<Self, CommandError> {
        Self::load_and_visit(paths, midi, args, reporter, |_| {})
    }

    /// As [`Self::load_with`]. While later inputs compile, it passes some of the first to `on_settled`,
    /// in order and with no gaps. Those are certain to stay in the batch.
    pub fn load_and_visit(
        paths: &[PathBuf],
        midi: MidiFiles,
        args: &CompileArgs,
        reporter: &mut Reporter,
        on_settled: impl FnMut(&Input) + Send,
    ) -> Result<Self, CommandError> {
        let options = args.options(reporter)?;
        let paths = expand_wildcards(paths);
        let Expansion {
            found: files,
            skipped,
        } = expand_paths(&paths, midi);
        let progress = reporter.progress("Compiling", files.len());
        let load = |found: FoundPath| {
            let input = match found.problem {
                None => Input {
                    kind: found.kind,
                    ..Input::load(found.path, &options)
                },
                Some(problem) => Input::failed(found.path, problem),
            };
            progress.inc(1);
            input
        };
        let mut inputs = load_in_order(files, load, on_settled);
        drop(progress);
        remove_copies(&mut inputs);
        let batch = Self {
            inputs,
            from_folder: paths.iter().any(|path| path.is_dir()),
            options,
            banks: args.banks.bank.clone(),
            paths,
            skipped,
        };
        batch.report(reporter, args);
        if let Some(wanted) = &batch.options.tune {
            batch.check_found(wanted)?;
        }
        Ok(batch)
    }

    /// How many tunes were selected, whether or not they compiled.
    pub fn tune_count(&self) -> usize {
        (self
            .inputs
            .iter()
            .map(|input| input.compilation.tunes.len()))
        .sum()
    }

    /// The selected tunes that have no error.
    pub fn compiled_tunes(&self) -> impl Iterator<Item = CompiledTune<'_>> {
        self.inputs.iter().flat_map(Input::compiled_tunes)
    }

    /// For each input, a name for the output of each of its tunes. The MIDI files of a folder choose
    /// last, so that an export by another program never takes the name of its source.
    pub fn output_names(&self) -> Vec<Vec<String>> {
        let mut taken = FlatNames::default();
        let mut names = vec![Vec::new(); self.inputs.len()];
        for is_found_midi in [false, true] {
            for (input, names) in self.inputs.iter().zip(&mut names) {
                if input.is_found_midi() == is_found_midi {
                    *names = input.output_names(&mut taken);
                }
            }
        }
        names
    }

    /// For a command that plays nothing: warns of each blob that `--voices` would have thinned, had
    /// it been a source.
    pub fn report_unthinned_blobs(&self, reporter: &mut Reporter) {
        let Some(voices) = self.options.voices else {
            return;
        };
        for tune in self.compiled_tunes() {
            if tune.input.source.is_none() && tune.blob.voices() > voices.get().into() {
                let problem =
                    Problem::warning(codes::ALREADY_BUILT, "--voices does not thin a blob")
                        .with_hint("name its source");
                reporter.report(&problem, Some(tune.input.source_file()));
            }
        }
    }

    /// The canonical path of every file that was read, banks and samples too.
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

    /// Repeated warnings are limited only where a person reads about several tunes.
    pub fn warning_limiter(&self, reporter: &Reporter, args: &CompileArgs) -> WarningLimiter {
        if self.tune_count() > 1 && reporter.format == MessageFormat::Human {
            args.warning_limiter()
        } else {
            WarningLimiter::unlimited()
        }
    }

    /// Reports every problem.
    fn report(&self, reporter: &mut Reporter, args: &CompileArgs) {
        let mut limiter = self.warning_limiter(reporter, args);
        for input in &self.inputs {
            let of_tunes = (input.compilation.tunes.iter())
                .flat_map(Tune::diagnostics)
                .map(Problem::from);
            // A fault in the file header or on the command line recurs in every tune, so report it once.
            let mut seen = HashSet::new();
            for problem in input.problems.iter().cloned().chain(of_tunes) {
                if seen.insert(problem.clone()) {
                    reporter.count(&problem);
                    if limiter.should_show(&problem) {
                        reporter.show(&problem, Some(input.source_file()));
                    }
                }
            }
        }
        if let Some(summary) = limiter.summary() {
            reporter.show(&summary, None);
        }
    }

    /// Fails if the files have tunes but `--tune` matches none, and suggests a similar title.
    fn check_found(&self, wanted: &str) -> Result<(), Problem> {
        let mut headings = (self
            .inputs
            .iter()
            .flat_map(|input| &input.compilation.contents))
        .peekable();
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

/// Loads `files` on all cores, starting them in order. Meanwhile it passes some of the first inputs to
/// `on_settled`, in order and with no gaps.
fn load_in_order(
    files: Vec<FoundPath>,
    load: impl Fn(FoundPath) -> Input + Sync,
    on_settled: impl FnMut(&Input) + Send,
) -> Vec<Input> {
    // A folder's MIDI files and blobs may turn out to be copies, which would change the later names.
    let may_be_copy = |file: &FoundPath| matches!(file.kind, Some(FileKind::Midi | FileKind::Blob));
    let settled_count = files.iter().position(may_be_copy).unwrap_or(files.len());
    // Nothing is left to overlap with the last input.
    let settled_count = settled_count.min(files.len().saturating_sub(1));
    let slots: Vec<OnceLock<Input>> = files.iter().map(|_| OnceLock::new()).collect();
    let progress = Mutex::new((0, on_settled));
    (files.into_iter().zip(&slots).par_bridge()).for_each(|(file, slot)| {
        slot.get_or_init(|| load(file));
        // If another thread is at it, this one goes on compiling.
        if let Ok(mut progress) = progress.try_lock() {
            let (next, on_settled) = &mut *progress;
            while let Some(input) = slots[..settled_count].get(*next).and_then(OnceLock::get) {
                on_settled(input);
                *next += 1;
            }
        }
    });
    slots.into_iter().filter_map(OnceLock::into_inner).collect()
}
