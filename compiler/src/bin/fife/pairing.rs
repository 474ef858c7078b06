//! Pairs the tunes of an old and a new batch, for `fife diff` and `fife review`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use fife::Tune;
use fife::diff::{self, Comparison, Matching};
use fife::export::Summary;

use crate::input::{Batch, CompiledTune, Input};

/// The time allowed for comparing one tune. Only many thousands of bars with nothing in common
/// take this long, and they get a rougher answer.
const DIFF_TIMEOUT: Duration = Duration::from_secs(5);
/// The cycles of a longer tune are not compared, since that means rendering it twice.
const MAX_COUNTED_SECONDS: f64 = 1_800.0;

/// A tune of a batch, whether or not it compiled.
#[derive(Clone, Copy)]
pub struct BatchTune<'a> {
    pub input: &'a Input,
    pub tune: &'a Tune,
    batch: &'a Batch,
}

/// The two versions of a tune. At least one is present.
#[derive(Clone, Copy)]
pub struct TunePair<'a> {
    pub old: Option<BatchTune<'a>>,
    pub new: Option<BatchTune<'a>>,
}

impl<'a> BatchTune<'a> {
    /// None if the tune has an error.
    pub fn compiled(self) -> Option<CompiledTune<'a>> {
        Some(CompiledTune {
            input: self.input,
            tune: self.tune,
            blob: self.tune.blob()?,
        })
    }

    /// The file's path within the folder that was named, or else its name. The extension is left
    /// off, so that a score is paired with the blob that was built from it.
    fn relative_stem(self) -> PathBuf {
        let path = &self.input.path;
        (self.batch.paths.iter())
            .find_map(|root| path.strip_prefix(root).ok())
            .filter(|relative| !relative.as_os_str().is_empty())
            .unwrap_or(path.file_name().unwrap_or_default().as_ref())
            .with_extension("")
    }
}

impl TunePair<'_> {
    /// None unless both versions are present and compiled. A change of cycles comes last, and only
    /// beside another change.
    pub fn compare(self) -> Option<Comparison> {
        let (old, new) = (self.old?.tune, self.new?.tune);
        let mut comparison = diff::compare(old, new, Some(Instant::now() + DIFF_TIMEOUT))?;
        let (old, new) = (old.blob()?, new.blob()?);
        let is_short = |blob| Summary::new(blob, None).seconds <= MAX_COUNTED_SECONDS;
        if !comparison.changes.is_empty() && is_short(old) && is_short(new) {
            let device = self.new?.batch.options.device();
            (comparison.changes).extend(diff::compare_cycles(old, new, device));
        }
        Some(comparison)
    }
}

/// Each new tune with its old version, in order, and then the tunes that only `old` has.
pub fn pair_tunes<'a>(old: Option<&'a Batch>, new: &'a Batch) -> Vec<TunePair<'a>> {
    // Two files that were named outright are versions of each other, whatever their names.
    let is_one_file = |batch: &Batch| !batch.from_folder && batch.inputs.len() == 1;
    let ignores_paths = old.is_some_and(is_one_file) && is_one_file(new);
    let file = |entry: &BatchTune| {
        if ignores_paths {
            PathBuf::new()
        } else {
            entry.relative_stem()
        }
    };
    let title = |entry: &BatchTune<'a>| {
        Some(entry.tune.heading().title.as_str()).filter(|title| !title.is_empty())
    };
    let bytes = |entry: &BatchTune<'a>| Some(entry.tune.blob()?.as_bytes());

    let old = old.map(tunes_of).unwrap_or_default();
    let new = tunes_of(new);
    let mut matching = Matching::new(&old, &new);
    matching.pair_by(|entry| Some((file(entry), bytes(entry)?)));
    matching.pair_by(|entry| Some((file(entry), title(entry)?)));
    matching.pair_by(|entry| (entry.input.compilation.contents.len() == 1).then(|| file(entry)));
    // These two find a tune that has moved to another file.
    matching.pair_by(bytes);
    matching.pair_by(title);
    matching.pair_by(|entry| Some((file(entry), entry.tune.heading().number)));

    let current = new
        .iter()
        .zip(matching.partners())
        .map(|(&new, partner)| TunePair {
            old: partner.map(|index| old[index]),
            new: Some(new),
        });
    let removed = matching.unpaired_old().map(|index| TunePair {
        old: Some(old[index]),
        new: None,
    });
    current.chain(removed).collect()
}

fn tunes_of(batch: &Batch) -> Vec<BatchTune<'_>> {
    (batch.inputs.iter())
        .flat_map(|input| {
            input
                .compilation
                .tunes
                .iter()
                .map(move |tune| BatchTune { input, tune, batch })
        })
        .collect()
}
