//! The review page: a card for each tune, with what has changed in it.

mod page;
mod summary;
mod take;

use std::collections::HashMap;
use std::path::Path;

use fife::export::AudioFormat;
use fife::text::pluralize;
use rayon::prelude::*;

use crate::input::{Batch, Input, title};
use crate::output::WAV_EXTENSION;
use crate::pairing::{BatchTune, TunePair, pair_tunes};
use crate::report::{Origin, Problem, Reporter};
use fife::diff::{Anchor, Change};
use fife::files::FlatNames;
pub use page::page;
pub use summary::summary;
use take::Take;

/// In the order of the page.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Failed,
    Changed,
    New,
    Removed,
    Unchanged,
    /// There is no baseline.
    Listed,
}

impl Status {
    fn word(self) -> &'static str {
        ["failed", "changed", "new", "removed", "unchanged", ""][self as usize]
    }
}

pub struct Card<'a> {
    title: &'a str,
    origin: Origin<'a>,
    status: Status,
    problems: Vec<Problem>,
    changes: Vec<Change>,
    anchors: Vec<Anchor>,
    new: Option<Take<'a>>,
    /// Only if it differs.
    old: Option<Take<'a>>,
}

impl<'a> Card<'a> {
    pub fn takes(&self) -> impl Iterator<Item = &Take<'a>> {
        self.new.iter().chain(&self.old)
    }

    fn bare(title: &'a str, input: &'a Input, status: Status) -> Self {
        Self {
            title,
            origin: input.origin(),
            status,
            problems: Vec::new(),
            changes: Vec::new(),
            anchors: Vec::new(),
            new: None,
            old: None,
        }
    }
}

pub fn cards<'a>(
    old: Option<&'a Batch>,
    new: &'a Batch,
    format: AudioFormat,
    reporter: &Reporter,
) -> Vec<Card<'a>> {
    let (old_names, new_names) = (old.map(names).unwrap_or_default(), names(new));
    let pairs = pair_tunes(old, new);
    let progress = reporter.progress("Drawing", pairs.len());
    let card = |&pair: &TunePair<'a>| {
        let after = pair.new;
        let entry = after.or(pair.old)?;
        let playable = (
            pair.old.and_then(BatchTune::compiled),
            after.and_then(BatchTune::compiled),
        );
        let comparison = pair.compare().unwrap_or_default();
        let status = match playable {
            (_, None) if after.is_some() => Status::Failed,
            (None, None) => return None,
            (_, None) => Status::Removed,
            _ if old.is_none() => Status::Listed,
            (None, _) => Status::New,
            _ if comparison.changes.is_empty() => Status::Unchanged,
            _ => Status::Changed,
        };
        let mut card = Card::bare(title(entry.tune), entry.input, status);
        if let Some(entry) = after {
            let of_file = entry
                .input
                .problems
                .iter()
                .filter(|_| entry.tune.heading().index == 0)
                .cloned();
            card.problems = of_file
                .chain(entry.tune.diagnostics().iter().map(Problem::from))
                .collect();
        }
        let take = |tune: crate::input::Playable<'a>,
                    names: &HashMap<&Path, Vec<String>>,
                    folder,
                    marked| {
            let name = &names[tune.input.path.as_path()][tune.tune.heading().index];
            Take::new(
                tune,
                format!("{folder}{name}.{WAV_EXTENSION}"),
                marked,
                format,
            )
        };
        card.new = playable
            .1
            .map(|tune| take(tune, &new_names, "", &comparison.new_notes));
        card.old = playable
            .0
            .filter(|_| matches!(status, Status::Changed | Status::Removed))
            .map(|tune| take(tune, &old_names, "baseline/", &comparison.old_notes));
        (card.changes, card.anchors) = (comparison.changes, comparison.anchors);
        Some(card)
    };
    let mut cards: Vec<_> = pairs
        .par_iter()
        .inspect(|_| progress.inc(1))
        .filter_map(card)
        .collect();
    let unread = new
        .inputs
        .iter()
        .filter(|input| input.compilation.contents.is_empty());
    cards.extend(unread.map(|input| Card {
        problems: input.problems.clone(),
        ..Card::bare("Not read", input, Status::Failed)
    }));
    cards.sort_by_key(|card| card.status);
    cards
}

/// As `fife render` names them.
fn names(batch: &Batch) -> HashMap<&Path, Vec<String>> {
    let mut names = FlatNames::default();
    batch
        .inputs
        .iter()
        .map(|input| (input.path.as_path(), input.output_names(&mut names)))
        .collect()
}

/// Such as "12 tunes: 1 changed, 11 unchanged".
pub fn tally(cards: &[Card]) -> String {
    let groups = cards
        .chunk_by(|one, next| one.status == next.status)
        .filter(|group| group[0].status != Status::Listed);
    let groups: Vec<_> = groups
        .map(|group| format!("{} {}", group.len(), group[0].status.word()))
        .collect();
    pluralize(cards.len(), "tune") + if groups.is_empty() { "" } else { ": " } + &groups.join(", ")
}
