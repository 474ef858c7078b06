//! Limits repeated warnings, which in a large tunebook would bury the other messages.

use super::problem::Problem;
use fife::codes;
use fife::text::pluralize;
use std::collections::BTreeMap;

const MAX_WARNINGS_PER_CODE: usize = 2;

/// Lets the first warnings of each code through, and counts the rest for a summary.
pub struct WarningLimiter {
    max_per_code: usize,
    /// How many warnings of each code there have been, shown or not.
    counts: BTreeMap<&'static str, usize>,
}

impl WarningLimiter {
    pub fn new() -> Self {
        Self {
            max_per_code: MAX_WARNINGS_PER_CODE,
            counts: BTreeMap::new(),
        }
    }

    /// A limiter that shows every warning.
    pub fn unlimited() -> Self {
        Self {
            max_per_code: usize::MAX,
            ..Self::new()
        }
    }

    /// Counts `problem`, and returns whether to show it. An error is always shown, and so is what
    /// `--fit-cycles` changed, which the user has asked to be told.
    pub fn should_show(&mut self, problem: &Problem) -> bool {
        if problem.is_error() || problem.code == codes::SIMPLIFIED {
            return true;
        }
        let seen = self.counts.entry(problem.code).or_default();
        *seen += 1;
        *seen <= self.max_per_code
    }

    /// A warning that counts the hidden ones by code. None if all were shown.
    pub fn summary(&self) -> Option<Problem> {
        let hidden = || {
            (self.counts.iter())
                .filter(|&(_, &seen)| seen > self.max_per_code)
                .map(|(code, seen)| (code, seen - self.max_per_code))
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
