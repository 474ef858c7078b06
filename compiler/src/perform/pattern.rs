//! Rhythms for accompaniment, such as `fzcz`, stretched over a bar.

use fife_abc::{Diagnostic, Meter};

use crate::perform::Quarters;
use crate::perform::form::{Piece, Stretch};
use crate::perform::limits::LimitCounter;

const LONGEST: usize = 256;

#[derive(Debug)]
pub struct Pattern {
    /// Each letter but the rests, with where it starts and ends.
    strokes: Vec<(char, i64, i64)>,
    length: i64,
}

/// A stroke of a pattern in its place.
pub struct Slot {
    pub letter: char,
    /// Its place among the pattern's strokes.
    pub index: usize,
    pub place: Stretch,
}

impl Pattern {
    pub const CHORD_LETTERS: &str = "fcbzxghijkGHIJK";
    pub const DRUM_LETTERS: &str = "dz";

    /// Each of `letters` may have a length after it.
    pub fn parse(text: &str, letters: &str) -> Option<Self> {
        let mut pattern = Self {
            strokes: Vec::new(),
            length: 0,
        };
        let mut rest = text.trim();
        while let Some(letter) = rest.chars().next() {
            let after = rest
                .strip_prefix(|c| letters.contains(c))
                .filter(|_| text.len() <= LONGEST)?;
            rest = after.trim_start_matches(|c: char| c.is_ascii_digit());
            let digits = &after[..after.len() - rest.len()];
            let length = if digits.is_empty() {
                1
            } else {
                digits.parse::<u8>().ok().filter(|&it| it > 0)?
            };
            let start = pattern.length;
            pattern.length += i64::from(length);
            if !matches!(letter, 'z' | 'x') {
                pattern.strokes.push((letter, start, pattern.length));
            }
            rest = rest.trim_start();
        }
        (pattern.length > 0).then_some(pattern)
    }

    /// Bass on the strong beats and chords between them. In free time, one chord held.
    pub fn usual(meter: Option<Meter>) -> Self {
        let text = match meter.map(|meter| {
            (
                usize::from(meter.numerator),
                meter.denominator,
                meter.is_compound(),
            )
        }) {
            None | Some((1 | 33.., ..)) => "b".to_owned(),
            Some((count, _, true)) => "fzc".repeat(count / 3),
            Some((3, 8.., _)) => "fzc".to_owned(),
            Some((2, ..=4, _)) => "fzczfzcz".to_owned(),
            // Beats go in twos, and an odd one joins the last pair.
            Some((count, ..=4, _)) => "fzcz".repeat(count / 2) + &"cz".repeat(count % 2),
            Some((count, ..)) => "fc".repeat(count / 2) + &"c".repeat(count % 2),
        };
        Self::parse(&text, Self::CHORD_LETTERS).expect("made of its letters")
    }

    pub fn hit_count(&self) -> usize {
        self.strokes.len()
    }

    /// The strokes that start in `piece`, when the pattern spans so many bars.
    pub fn lay(
        &self,
        piece: &Piece,
        bars: Option<u8>,
        budget: &mut LimitCounter,
    ) -> Result<Vec<Slot>, Diagnostic> {
        let (bars, bar) = (
            i64::from(bars.unwrap_or(1)),
            piece.meter.map_or(piece.place.length(), Meter::bar_length),
        );
        let cycle = bar * bars.into();
        let step = cycle / self.length.into();
        let bars_before = Quarters::from((i64::from(piece.number) - 1).rem_euclid(bars));
        let mut origin = piece.place.from - piece.position(piece.place.from) - bar * bars_before;
        let mut slots = Vec::new();
        while origin < piece.place.to {
            budget.add(1 + self.strokes.len() / 4)?;
            for (index, &(letter, start, end)) in self.strokes.iter().enumerate() {
                let from = origin + step * start.into();
                if piece.place.from <= from && from < piece.place.to {
                    let to = piece.place.to.min(origin + step * end.into());
                    slots.push(Slot {
                        letter,
                        index,
                        place: Stretch { from, to },
                    });
                }
            }
            origin += cycle;
        }
        Ok(slots)
    }
}
