//! Bounds on a tune once its repeats are played out.

use super::{Quarters, TempoChange};
use crate::codes;
use fife_abc::{Diagnostic, Fraction, Span};

/// Places where a key, a meter or a directive changes something.
pub const MAX_SETTING_CHANGES: usize = 50_000;
/// The player counts a wait in 32 bits of samples, which at 192 kHz is a little more.
const HOURS: i64 = 6;

/// The most that a tune may have of each of: notes, bars, changes of tempo, and stretches between
/// repeat signs.
#[derive(Clone, Copy, Debug)]
pub struct ExpansionLimit(pub usize);

impl Default for ExpansionLimit {
    fn default() -> Self {
        Self(fife_abc::Limits::default().notes)
    }
}

impl ExpansionLimit {
    pub(super) fn of(self, what: &'static str, span: Span) -> LimitCounter {
        LimitCounter::new(self.0, what, span)
    }
}

/// Counts something as it is made, so that a tune is refused before it fills the memory.
pub struct LimitCounter {
    spent: usize,
    limit: usize,
    what: &'static str,
    span: Span,
}

impl LimitCounter {
    pub fn new(limit: usize, what: &'static str, span: Span) -> Self {
        Self {
            spent: 0,
            limit,
            what,
            span,
        }
    }

    pub fn add(&mut self, count: usize) -> Result<(), Diagnostic> {
        self.spent = self.spent.saturating_add(count);
        if self.spent > self.limit {
            return Err(exceeded(
                &format!("{} {}", self.limit, self.what),
                self.span,
            ));
        }
        Ok(())
    }
}

pub fn check_playing_time(
    tempos: &[TempoChange],
    length: Quarters,
    span: Span,
) -> Result<(), Diagnostic> {
    let ends = tempos.iter().skip(1).map(|next| next.at).chain([length]);
    let minutes: Fraction = tempos
        .iter()
        .zip(ends)
        .map(|(tempo, end)| (end - tempo.at) / tempo.quarters_per_minute)
        .sum();
    if minutes > Fraction::from(HOURS * 60) {
        return Err(exceeded(&format!("{HOURS} hours"), span));
    }
    Ok(())
}

fn exceeded(limit: &str, span: Span) -> Diagnostic {
    Diagnostic::error(
        codes::LIMIT_EXCEEDED,
        format!("played out, the tune passes the limit of {limit}"),
        span,
    )
    .with_hint("look for a mistyped length, tempo or part order, or split the tune or its file")
}
