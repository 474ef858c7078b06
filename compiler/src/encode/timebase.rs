//! Chooses the length of a track's tick, and converts exact times and tempos to the format's
//! integers.

use fife_abc::{Diagnostic, Fraction};
use fife_player::{Tempo, Ticks};

use crate::codes;
use crate::perform::{Performance, PlayedNote, Quarters, TempoChange};

/// 2^6 × 3^3 × 5 × 7, which divides into all common tuplets. Rounding to such a tick moves a note
/// by at most a fifth of a sample, at 120 bpm and 44.1 kHz.
const MAX_TICKS_PER_QUARTER: i64 = 60_480;
/// The latest time in a track. A note's length has 29 bits, because it shares a 32-bit varint with
/// 3 bits of articulation.
const MAX_TICKS: i64 = (1 << 29) - 2;

#[derive(Clone, Copy, Debug)]
pub(super) struct Timebase {
    ticks_per_quarter: i64,
}

impl Timebase {
    /// Chooses the fewest ticks per quarter at which every time is a whole tick: the least common
    /// multiple of their denominators. If that is too many, takes the most that are allowed.
    pub fn fit(performance: &Performance) -> Result<Self, Diagnostic> {
        let max_ticks_per_quarter = MAX_TICKS_PER_QUARTER
            .min(MAX_TICKS / performance.length.floor().saturating_add(1).max(1));
        if max_ticks_per_quarter == 0 {
            let message =
                format!("this tune is longer than the limit of {MAX_TICKS} quarter notes");
            return Err(
                Diagnostic::error(codes::TOO_LONG, message, performance.span)
                    .with_hint("split it in two"),
            );
        }
        let other_times = (performance.tempos.iter().map(|tempo| tempo.at))
            .chain(
                performance
                    .bars
                    .iter()
                    .flat_map(|bar| [bar.at, beat_length(bar.meter)]),
            )
            .chain(performance.markers.iter().map(|&(at, _)| at))
            .chain(
                performance
                    .loop_range
                    .iter()
                    .flat_map(|looped| [looped.start, looped.end]),
            )
            .chain([performance.length]);
        let mut ticks_per_quarter = 1;
        let mut include = |time: Quarters| {
            if exact_quotient(ticks_per_quarter, time.denom()).is_none()
                && ticks_per_quarter <= max_ticks_per_quarter
            {
                let missing = Fraction::new(ticks_per_quarter, time.denom()).denom();
                ticks_per_quarter = ticks_per_quarter.saturating_mul(missing);
            }
        };
        for voice in &performance.voices {
            let mut previous = (1, 1);
            for note in &voice.notes {
                let denominators = (note.start.denom(), note.length.denom());
                if denominators != previous {
                    previous = denominators;
                    include(note.start);
                    include(note.length);
                }
            }
        }
        other_times.for_each(include);
        Ok(Self {
            ticks_per_quarter: ticks_per_quarter.min(max_ticks_per_quarter),
        })
    }

    pub fn ticks_per_quarter(self) -> u32 {
        self.ticks_per_quarter as u32
    }

    /// Rounds `time` to the nearest tick. Callers round absolute times and not lengths, so that
    /// errors do not accumulate.
    #[inline]
    pub fn ticks(self, time: Quarters) -> Ticks {
        clamp((self.exact_ticks(time)).unwrap_or_else(|| self.rounded_ticks(time)))
    }

    /// The start of `note` and its length, which is at least one tick.
    #[inline]
    pub fn start_and_gate(self, note: &PlayedNote) -> (Ticks, Ticks) {
        // Whole ticks add without the cost of adding fractions.
        let exact = || {
            let start = self.exact_ticks(note.start)?;
            let end = start.checked_add(self.exact_ticks(note.length)?)?;
            Some([start, end].map(clamp))
        };
        let [start, end] = exact()
            .unwrap_or_else(|| [note.start, note.start + note.length].map(|time| self.ticks(time)));
        (start, Ticks((end.0 - start.0).max(1)))
    }

    #[inline]
    fn exact_ticks(self, time: Quarters) -> Option<i64> {
        exact_quotient(self.ticks_per_quarter, time.denom())?.checked_mul(time.numer())
    }

    #[cold]
    fn rounded_ticks(self, time: Quarters) -> i64 {
        (time * self.ticks_per_quarter.into()).round()
    }
}

fn clamp(ticks: i64) -> Ticks {
    Ticks(ticks.clamp(0, MAX_TICKS) as u32)
}

/// `dividend / divisor`, if it leaves no remainder. Nearly every divisor in music is a power of
/// two, so those take a shift in place of a slow division.
#[inline]
fn exact_quotient(dividend: i64, divisor: i64) -> Option<i64> {
    let quotient = if divisor & (divisor - 1) == 0 {
        dividend >> divisor.trailing_zeros()
    } else {
        dividend / divisor
    };
    (quotient * divisor == dividend).then_some(quotient)
}

/// The nearest tempo that the format holds, which is a number of quarters in 1 to 255 minutes. A
/// tempo of up to 327 bpm with two decimals is exact.
pub(super) fn nearest_tempo(change: &TempoChange) -> Tempo {
    let exact = change.quarters_per_minute;
    let is_storable = (1..=TempoChange::MAX_NUMERATOR).contains(&exact.numer())
        && exact.denom() <= u8::MAX.into();
    let tempo = if is_storable {
        exact
    } else {
        TempoChange::nearest_storable(exact.to_f64())
    };
    Tempo::new(tempo.numer() as u32, tempo.denom() as u8)
}

/// The length of a meter's beat: three of its notes in a compound meter such as 6/8, one in any
/// other, and a quarter note in free time.
pub(super) fn beat_length(meter: Option<fife_abc::Meter>) -> Quarters {
    meter.map_or(Fraction::ONE, |meter| {
        Fraction::new(
            if meter.is_compound() { 12 } else { 4 },
            meter.denominator.into(),
        )
    })
}
