//! Accompaniment rhythms such as `fzcz`, as `%%MIDI gchord` and `%%MIDI drum` write them.

use fife_abc::{Diagnostic, Meter};

use super::form::bars::BarSegment;
use super::limits::LimitCounter;
use super::performance::Quarters;
use super::time_range::TimeRange;

const MAX_PATTERN_BYTES: usize = 256;

/// A rhythm on a grid of equal steps. It has no duration of its own: [`Pattern::expand`] scales it
/// to fill a whole number of bars.
#[derive(Debug)]
pub struct Pattern {
    /// The letters other than rests, in order.
    hits: Vec<GridHit>,
    /// The number of steps, rests included. Never zero.
    steps: i64,
}

/// One letter of a pattern, and the steps that it covers.
#[derive(Debug)]
struct GridHit {
    letter: char,
    start_step: i64,
    end_step: i64,
}

/// One letter of a pattern, placed in written time.
pub struct Hit {
    pub letter: char,
    /// Its position in the pattern, not counting rests.
    pub index: usize,
    pub range: TimeRange,
}

impl Pattern {
    /// The letters of `%%MIDI gchord`. `f` is the bass, `c` the chord and `b` both. `g` to `k` are
    /// the chord's notes from the root up, and `G` to `K` the same an octave lower. `z` and `x`
    /// are rests.
    pub const CHORD_LETTERS: &str = "fcbzxghijkGHIJK";
    /// The letters of `%%MIDI drum`: `d` is a hit and `z` a rest.
    pub const DRUM_LETTERS: &str = "dz";

    /// Parses a sequence of `letters`, each followed by an optional length of 1 to 255 steps.
    /// `None` if the text is empty, too long, or holds anything else.
    pub fn parse(text: &str, letters: &str) -> Option<Self> {
        if text.len() > MAX_PATTERN_BYTES {
            return None;
        }
        let mut pattern = Self {
            hits: Vec::new(),
            steps: 0,
        };
        let mut rest = text.trim();
        while let Some(letter) = rest.chars().next() {
            let after_letter = rest.strip_prefix(|c| letters.contains(c))?;
            rest = after_letter.trim_start_matches(|c: char| c.is_ascii_digit());
            let digits = &after_letter[..after_letter.len() - rest.len()];
            let steps = if digits.is_empty() {
                1
            } else {
                digits.parse::<u8>().ok().filter(|&steps| steps > 0)?
            };
            let start_step = pattern.steps;
            pattern.steps += i64::from(steps);
            if !matches!(letter, 'z' | 'x') {
                pattern.hits.push(GridHit {
                    letter,
                    start_step,
                    end_step: pattern.steps,
                });
            }
            rest = rest.trim_start();
        }
        (pattern.steps > 0).then_some(pattern)
    }

    /// The chord pattern of a tune that gives none: bass on the strong beats and chords between
    /// them. In free time, or with 1 or over 32 beats to the bar, both are held through the bar.
    pub fn default_for(meter: Option<Meter>) -> Self {
        let text = meter.map_or("b".to_owned(), |meter| {
            let beats = usize::from(meter.numerator);
            match (beats, meter.denominator) {
                (1 | 33.., _) => "b".to_owned(),
                _ if meter.is_compound() => "fzc".repeat(beats / 3),
                (3, 8..) => "fzc".to_owned(),
                (2, ..=4) => "fzczfzcz".to_owned(),
                // Beats are paired as bass and chord. An odd last beat gets another chord.
                (_, ..=4) => "fzcz".repeat(beats / 2) + &"cz".repeat(beats % 2),
                _ => "fc".repeat(beats / 2) + &"c".repeat(beats % 2),
            }
        });
        Self::parse(&text, Self::CHORD_LETTERS).expect("the default patterns are valid")
    }

    /// The number of letters other than rests.
    pub fn hit_count(&self) -> usize {
        self.hits.len()
    }

    /// The hits that start in `segment`, cut off at its end. One cycle of the pattern lasts
    /// `bars_per_cycle` bars, by default one, and a cycle starts with bar 1.
    pub fn expand(
        &self,
        segment: &BarSegment,
        bars_per_cycle: Option<u8>,
        counter: &mut LimitCounter,
    ) -> Result<Vec<Hit>, Diagnostic> {
        let range = segment.range;
        let bars_per_cycle = i64::from(bars_per_cycle.unwrap_or(1));
        let bar_length = segment.meter.map_or(range.length(), Meter::bar_length);
        let cycle_length = bar_length * bars_per_cycle.into();
        let step_length = cycle_length / self.steps.into();
        let bars_into_cycle = (i64::from(segment.number) - 1).rem_euclid(bars_per_cycle);
        let bar_start = range.start - segment.position_in_bar(range.start);
        let mut cycle_start = bar_start - bar_length * Quarters::from(bars_into_cycle);
        let mut hits = Vec::with_capacity(self.hits.len());
        // An overlong bar can take more than one cycle.
        while cycle_start < range.end {
            // This bounds the work. The notes themselves are counted when they are unrolled.
            counter.add(1 + self.hits.len() / 4)?;
            for (index, hit) in self.hits.iter().enumerate() {
                let start = cycle_start + step_length * hit.start_step.into();
                if range.contains(start) {
                    let end = cycle_start + step_length * hit.end_step.into();
                    hits.push(Hit {
                        letter: hit.letter,
                        index,
                        range: TimeRange::new(start, range.end.min(end)),
                    });
                }
            }
            cycle_start += cycle_length;
        }
        Ok(hits)
    }
}
