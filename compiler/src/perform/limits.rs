//! Limits on the size and duration of a tune once its repeats are unrolled.

use fife_abc::{Diagnostic, Fraction, Span};

use super::performance::{Quarters, TempoChange};
use crate::codes;

/// The most places in a tune at which a key, a meter or a directive changes a voice's settings.
pub const MAX_SETTING_CHANGES: usize = 50_000;
/// The most points in the curves of a tune's hairpins, bends and controllers.
pub const MAX_CURVE_POINTS: usize = 4_000_000;
/// The longest playing time. The player counts a wait in samples, in 32 bits, and 2³² samples last
/// 6.2 hours at 192 kHz.
const MAX_PLAYING_HOURS: i64 = 6;
/// The longest MIDI file. A track then still has room for 480 ticks in a quarter note.
const MAX_RECORDED_QUARTERS: f64 = 1e6;

/// The most items of any one kind that a tune may expand to. Notes, bars, tempo changes, cues and
/// the ranges between repeat signs are each counted separately.
#[derive(Clone, Copy, Debug)]
pub struct ExpansionLimit(pub usize);

impl Default for ExpansionLimit {
    fn default() -> Self {
        Self(fife_abc::Limits::default().notes)
    }
}

impl ExpansionLimit {
    /// A new counter against this limit. See [`LimitCounter::new`].
    pub(super) fn counter(self, noun: &'static str, span: Span) -> LimitCounter {
        LimitCounter::new(self.0, noun, span)
    }
}

/// Counts items before they are made, so that a tune is refused before it exhausts memory.
pub struct LimitCounter {
    count: usize,
    limit: usize,
    noun: &'static str,
    span: Span,
}

impl LimitCounter {
    /// A counter at zero. Its error names the items by the plural `noun`, and points at `span`.
    pub fn new(limit: usize, noun: &'static str, span: Span) -> Self {
        Self {
            count: 0,
            limit,
            noun,
            span,
        }
    }

    /// Counts `items` more, and fails if the total passes the limit.
    pub fn add(&mut self, items: usize) -> Result<(), Diagnostic> {
        self.count = self.count.saturating_add(items);
        if self.count > self.limit {
            return Err(limit_error(
                &format!("{} {}", self.limit, self.noun),
                self.span,
            ));
        }
        Ok(())
    }
}

/// Fails if `length` quarter notes last more than [`MAX_PLAYING_HOURS`] at these tempos.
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
    if minutes > Fraction::from(MAX_PLAYING_HOURS * 60) {
        return Err(limit_error(&format!("{MAX_PLAYING_HOURS} hours"), span));
    }
    Ok(())
}

/// Fails if a MIDI file is too long, before anything is made for each of its bars.
pub fn check_recording(quarters: f64, seconds: f64, span: Span) -> Result<(), Diagnostic> {
    let limit = if quarters > MAX_RECORDED_QUARTERS {
        format!("{MAX_RECORDED_QUARTERS} quarter notes")
    } else if seconds > (MAX_PLAYING_HOURS * 3_600) as f64 {
        format!("{MAX_PLAYING_HOURS} hours")
    } else {
        return Ok(());
    };
    let error = Diagnostic::error(
        codes::LIMIT_EXCEEDED,
        format!("the MIDI file passes the limit of {limit}"),
        span,
    );
    Err(error.with_hint("look for a stray event long after the music, or split the file"))
}

fn limit_error(limit: &str, span: Span) -> Diagnostic {
    Diagnostic::error(
        codes::LIMIT_EXCEEDED,
        format!("played out, the tune passes the limit of {limit}"),
        span,
    )
    .with_hint("look for a mistyped length, tempo or part order, or split the tune or its file")
}
