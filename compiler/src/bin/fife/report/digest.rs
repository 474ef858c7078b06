//! Sums up the warnings of many tunes, which would otherwise bury each other.

use super::Problem;
use fife::codes;
use fife::text::pluralize;
use std::collections::BTreeMap;

const SHOWN_OF_EACH_KIND: usize = 2;

pub struct Digest {
    shows_all: bool,
    counts: BTreeMap<&'static str, usize>,
}

impl Digest {
    pub fn new(shows_all: bool) -> Self {
        Self {
            shows_all,
            counts: BTreeMap::new(),
        }
    }

    /// Whether to show `problem` in full. An error always is.
    pub fn admits(&mut self, problem: &Problem) -> bool {
        if self.shows_all || problem.is_error() {
            return true;
        }
        let seen = self.counts.entry(problem.code).or_default();
        *seen += 1;
        *seen <= SHOWN_OF_EACH_KIND
    }

    /// What was not shown, if anything.
    pub fn summary(&self) -> Option<Problem> {
        let hidden = || {
            self.counts.iter().filter_map(|(code, seen)| {
                Some((
                    code,
                    seen.checked_sub(SHOWN_OF_EACH_KIND).filter(|&it| it > 0)?,
                ))
            })
        };
        let kinds: Vec<_> = hidden()
            .map(|(code, more)| format!("{more} {code}"))
            .collect();
        let total: usize = hidden().map(|(_, more)| more).sum();
        (total > 0).then(|| {
            let message = format!(
                "{} not shown: {}",
                pluralize(total as u64, "warning"),
                kinds.join(", ")
            );
            Problem::warning(codes::MORE_WARNINGS, message)
                .with_hint("see one tune's with --tune, or all with --all-warnings")
        })
    }
}
