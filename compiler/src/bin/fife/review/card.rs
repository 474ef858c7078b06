//! Collects what the review shows about each tune.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use fife::diff::{Anchor, Change};
use fife::export::Device;
use fife::text::pluralize;
use rayon::prelude::*;

use super::version::TuneVersion;
use crate::audio_args::AudioSettings;
use crate::input::{Batch, CompiledTune, Input, title};
use crate::output::WAV_EXTENSION;
use crate::pairing::{BatchTune, TunePair, pair_tunes};
use crate::report::{Problem, Reporter, SourceFile};

/// How a tune compares with the baseline. The page lists its cards in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// The new version has an error.
    Failed,
    Changed,
    /// The baseline lacks the tune, or has an error in it.
    New,
    Removed,
    Unchanged,
    /// There is no baseline.
    Listed,
}

impl Status {
    /// The text of the card's badge, and its CSS class. None if it has no badge.
    pub fn label(self) -> Option<&'static str> {
        match self {
            Self::Failed => Some("failed"),
            Self::Changed => Some("changed"),
            Self::New => Some("new"),
            Self::Removed => Some("removed"),
            Self::Unchanged => Some("unchanged"),
            Self::Listed => None,
        }
    }
}

/// One tune, or one file that could not be read.
pub struct Card<'a> {
    pub title: &'a str,
    pub file: SourceFile<'a>,
    pub status: Status,
    /// The errors and warnings of the new version.
    pub problems: Vec<Problem>,
    pub changes: Vec<Change>,
    pub anchors: Vec<Anchor>,
    /// None if the tune failed or was removed.
    new: Option<TuneVersion<'a>>,
    /// None unless the tune was changed or removed.
    old: Option<TuneVersion<'a>>,
}

impl<'a> Card<'a> {
    /// The versions that can be played, the new one first.
    pub fn versions(&self) -> impl Iterator<Item = &TuneVersion<'a>> {
        self.new.iter().chain(&self.old)
    }

    /// The card of a file in which no tune was found.
    fn unread(input: &'a Input) -> Self {
        Self {
            title: "Not read",
            file: input.source_file(),
            status: Status::Failed,
            problems: input.problems.clone(),
            changes: Vec::new(),
            anchors: Vec::new(),
            new: None,
            old: None,
        }
    }
}

/// Compares and renders every tune on all cores. The cards are sorted by status.
pub fn cards<'a>(
    baseline: Option<&'a Batch>,
    new: &'a Batch,
    audio: &'a AudioSettings,
    reporter: &Reporter,
) -> Vec<Card<'a>> {
    let builder = CardBuilder {
        old_files: baseline.map(|batch| WavFiles::new(batch, "baseline/")),
        new_files: WavFiles::new(new, ""),
        audio,
        device: new.options.device(),
    };
    let pairs = pair_tunes(baseline, new);
    let progress = reporter.progress("Drawing", pairs.len());
    let mut cards: Vec<_> = (pairs.par_iter())
        .inspect(|_| progress.inc(1))
        .filter_map(|&pair| builder.card(pair))
        .collect();
    let unread = new
        .inputs
        .iter()
        .filter(|input| input.compilation.contents.is_empty());
    cards.extend(unread.map(Card::unread));
    cards.sort_by_key(|card| card.status);
    cards
}

/// Such as "12 tunes: 1 changed, 11 unchanged". The cards must be sorted by status.
pub fn status_summary(cards: &[Card]) -> String {
    let counts: Vec<_> = cards
        .chunk_by(|card, next| card.status == next.status)
        .filter_map(|group| Some(format!("{} {}", group.len(), group[0].status.label()?)))
        .collect();
    let separator = if counts.is_empty() { "" } else { ": " };
    pluralize(cards.len(), "tune") + separator + &counts.join(", ")
}

/// What all the cards of a review share.
struct CardBuilder<'a> {
    /// None without a baseline.
    old_files: Option<WavFiles<'a>>,
    new_files: WavFiles<'a>,
    audio: &'a AudioSettings,
    /// The player that cycles are counted for.
    device: Device,
}

impl<'a> CardBuilder<'a> {
    /// None for a removed tune that never compiled.
    fn card(&self, pair: TunePair<'a>) -> Option<Card<'a>> {
        let latest = pair.new.or(pair.old)?;
        let old = pair.old.and_then(BatchTune::compiled);
        let new = pair.new.and_then(BatchTune::compiled);
        let comparison = pair.compare().unwrap_or_default();
        let status = match (old, new) {
            (_, None) if pair.new.is_some() => Status::Failed,
            (None, None) => return None,
            (_, None) => Status::Removed,
            _ if self.old_files.is_none() => Status::Listed,
            (None, _) => Status::New,
            _ if comparison.changes.is_empty() => Status::Unchanged,
            _ => Status::Changed,
        };
        let version = |tune, files: &WavFiles, changed_notes: &BTreeSet<usize>| {
            TuneVersion::new(
                tune,
                files.path_of(tune),
                changed_notes,
                self.audio,
                self.device,
            )
        };
        Some(Card {
            title: title(latest.tune),
            file: latest.input.source_file(),
            status,
            problems: pair.new.map(problems_of).unwrap_or_default(),
            new: new.map(|tune| version(tune, &self.new_files, &comparison.new_notes)),
            old: old
                .filter(|_| matches!(status, Status::Changed | Status::Removed))
                .zip(self.old_files.as_ref())
                .map(|(tune, files)| version(tune, files, &comparison.old_notes)),
            changes: comparison.changes,
            anchors: comparison.anchors,
        })
    }
}

/// A tune's errors and warnings. The first tune of a file also shows those of the file as a whole.
fn problems_of(BatchTune { input, tune, .. }: BatchTune) -> Vec<Problem> {
    let of_file = input.problems.iter().filter(|_| tune.heading().index == 0);
    of_file
        .cloned()
        .chain(tune.diagnostics().iter().map(Problem::from))
        .collect()
}

/// Names the WAV files of a batch as `fife render` does.
struct WavFiles<'a> {
    /// Within the review's folder. It is empty, or ends in a slash.
    folder: &'static str,
    /// For each input file, a name for each of its tunes.
    names: HashMap<&'a Path, Vec<String>>,
}

impl<'a> WavFiles<'a> {
    fn new(batch: &'a Batch, folder: &'static str) -> Self {
        let paths = batch.inputs.iter().map(|input| input.path.as_path());
        Self {
            folder,
            names: paths.zip(batch.output_names()).collect(),
        }
    }

    fn path_of(&self, tune: CompiledTune) -> String {
        let name = &self.names[tune.input.path.as_path()][tune.tune.heading().index];
        format!("{}{name}.{WAV_EXTENSION}", self.folder)
    }
}
