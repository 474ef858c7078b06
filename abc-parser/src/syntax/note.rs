//! A note's accidental, letter and octave.

use super::common::{NO_MATCH, Parsed};
use super::number::multiplier;
use crate::model::{Fraction, Letter, Spelling};
use nom::Parser;
use nom::bytes::complete::take_while;
use nom::character::complete::anychar;
use nom::combinator::{map_opt, opt};

/// A pitch as written, before the key signature and earlier accidentals are applied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WrittenPitch {
    /// The written accidental, in semitones from the natural note.
    pub accidental: Option<Fraction>,
    /// Whether the accidental has a number, as `^3` has.
    pub has_numbered_accidental: bool,
    pub letter: Letter,
    /// The octave. Middle C starts octave 4.
    pub octave: i8,
}

impl WrittenPitch {
    /// The spelling of this letter and octave with `alteration`, in semitones.
    pub fn spelled(self, alteration: Fraction) -> Spelling {
        Spelling {
            letter: self.letter,
            alteration,
            octave: self.octave,
        }
    }

    /// The MIDI note number, ignoring any key signature.
    pub fn midi(self) -> Fraction {
        self.spelled(self.accidental.unwrap_or_default()).midi()
    }
}

/// Parses an accidental, and returns its semitones from the natural note.
fn accidental(input: &str) -> Parsed<'_, Fraction> {
    match input.as_bytes() {
        [b'^', b'^', ..] => Ok((&input[2..], 2.into())),
        [b'_', b'_', ..] => Ok((&input[2..], (-2).into())),
        [b'^', ..] => multiplier(&input[1..]),
        [b'_', ..] => multiplier.map(|size| -size).parse(&input[1..]),
        [b'=', ..] => Ok((&input[1..], Fraction::ZERO)),
        _ => Err(NO_MATCH),
    }
}

/// Parses an optional accidental, a letter and any octave marks, as in `^f'`.
pub fn pitch(input: &str) -> Parsed<'_, WrittenPitch> {
    let letter = map_opt(anychar, |c| {
        Some((
            Letter::from_char(c)?,
            if c.is_lowercase() { 5i8 } else { 4 },
        ))
    });
    let marks = take_while(|c| matches!(c, ',' | '\'' | '’'));
    let (rest, (accidental, (letter, octave), marks)) =
        (opt(accidental), letter, marks).parse(input)?;
    let octave = marks.chars().fold(octave, |octave, mark| {
        octave.saturating_add(if mark == ',' { -1 } else { 1 })
    });
    Ok((
        rest,
        WrittenPitch {
            accidental,
            has_numbered_accidental: accidental.is_some()
                && input[1..].starts_with(|c: char| c.is_ascii_digit()),
            letter,
            octave,
        },
    ))
}

impl Spelling {
    /// Reads one note as ABC writes it, such as `^F,`. With no accidental it is natural.
    pub fn parse(text: &str) -> Option<Self> {
        let (rest, pitch) = pitch(text).ok()?;
        rest.is_empty()
            .then(|| pitch.spelled(pitch.accidental.unwrap_or_default()))
    }
}
