//! Chooses a track's tick, and puts times and tempos in whole numbers.

use fife_abc::{Diagnostic, Fraction};
use fife_player::{Tempo, Ticks};

use super::meters;
use crate::codes;
use crate::perform::{Performance, Quarters, TempoChange};

/// The most ticks in a quarter: 2^6 * 3^3 * 5 * 7. Half of one is a fifth of a sample at 120 bpm
/// and 44.1 kHz.
const FINEST: i64 = 60_480;
/// A note's length shares 32 bits with its articulation.
const LONGEST: i64 = (1 << 29) - 2;
/// With [`FINEST`], it keeps the player's ticks a minute under 2^31.
const MAX_TEMPO_NUMERATOR: i64 = 32_767;

#[derive(Clone, Copy, Debug)]
pub(super) struct Timebase {
    ticks_per_quarter: i64,
}

impl Timebase {
    /// The coarsest tick that every time falls on, or the finest allowed if there is none.
    pub fn fit(performance: &Performance) -> Result<Self, Diagnostic> {
        let finest = FINEST.min(LONGEST / performance.length.floor().saturating_add(1).max(1));
        if finest == 0 {
            let message = format!("this tune is longer than the limit of {LONGEST} quarter notes");
            return Err(
                Diagnostic::error(codes::TOO_LONG, message, performance.span)
                    .with_hint("split it in two"),
            );
        }
        let notes = performance.voices.iter().flat_map(|voice| &voice.notes);
        let times = (notes.flat_map(|note| [note.start, note.length]))
            .chain(performance.tempos.iter().map(|tempo| tempo.at))
            .chain(
                performance
                    .bars
                    .iter()
                    .flat_map(|bar| [bar.at, meters::beat(bar.meter)]),
            )
            .chain(performance.marks.iter().map(|&(at, _)| at))
            .chain(
                performance
                    .looped
                    .iter()
                    .flat_map(|looped| [looped.start, looped.end]),
            )
            .chain([performance.length]);
        let mut ticks_per_quarter = 1;
        for time in times {
            if whole_quotient(ticks_per_quarter, time.denom()).is_none() {
                let missing = Fraction::new(ticks_per_quarter, time.denom()).denom();
                ticks_per_quarter = ticks_per_quarter.saturating_mul(missing);
                if ticks_per_quarter > finest {
                    return Ok(Self {
                        ticks_per_quarter: finest,
                    });
                }
            }
        }
        Ok(Self { ticks_per_quarter })
    }

    pub fn ticks_per_quarter(self) -> u32 {
        self.ticks_per_quarter as u32
    }

    /// The nearest tick. Rounding each time by itself lets no error add up.
    pub fn ticks(self, time: Quarters) -> Ticks {
        let exact = whole_quotient(self.ticks_per_quarter, time.denom())
            .and_then(|each| each.checked_mul(time.numer()));
        let ticks = exact.unwrap_or_else(|| (time * self.ticks_per_quarter.into()).round());
        Ticks(ticks.clamp(0, LONGEST) as u32)
    }
}

/// Division is slow, and nearly every divisor in music is a power of two.
fn whole_quotient(dividend: i64, divisor: i64) -> Option<i64> {
    let quotient = if divisor & (divisor - 1) == 0 {
        dividend >> divisor.trailing_zeros()
    } else {
        dividend / divisor
    };
    (quotient * divisor == dividend).then_some(quotient)
}

/// The nearest tempo that the format holds. One with two decimals, up to 327, is exact.
pub(super) fn tempo(change: &TempoChange) -> Tempo {
    let exact = change.quarters_per_minute;
    if let (numerator @ 1..=MAX_TEMPO_NUMERATOR, Ok(minutes)) =
        (exact.numer(), u8::try_from(exact.denom()))
    {
        return Tempo::new(numerator as u32, minutes);
    }
    let candidates = (1..=u8::MAX).map(|minutes| {
        let numerator = (exact * i64::from(minutes).into())
            .round()
            .clamp(1, MAX_TEMPO_NUMERATOR);
        let error = (numerator as f64 / f64::from(minutes) - exact.to_f64()).abs();
        (error, Tempo::new(numerator as u32, minutes))
    });
    candidates
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .unwrap_or_default()
        .1
}
