//! The values of `M:`, `L:` and `Q:`.

use super::common::{Parsed, is_quote, is_space};
use super::number::{decimal, multiplier, whole};
use crate::model::{Fraction, Meter, Tempo, TempoWord};
use alloc::string::String;
use nom::Parser;
use nom::branch::alt;
use nom::character::complete::{char, one_of, space0};
use nom::combinator::{all_consuming, opt};
use nom::multi::{many1, separated_list1};
use nom::sequence::{preceded, separated_pair, terminated};

/// Tempo words, each with its speed in quarter notes a minute.
const TEMPO_WORDS: [(&str, i64); 9] = [
    ("largo", 56),
    ("adagio", 59),
    ("lento", 62),
    ("andante", 88),
    ("moderato", 104),
    ("allegretto", 112),
    ("allegro", 120),
    ("vivace", 168),
    ("presto", 192),
];

/// The error for a field whose value cannot be read.
pub struct Malformed;

/// Parses the value of `M:`. Returns `None` for free time.
pub fn meter(text: &str) -> Result<Option<Meter>, Malformed> {
    let text: String = text
        .chars()
        .filter(|&c| !is_space(c) && c != '(' && c != ')')
        .collect();
    match text.to_ascii_lowercase().as_str() {
        "" | "none" => Ok(None),
        "c" => Ok(Some(Meter::new(4, 4))),
        "c|" => Ok(Some(Meter::new(2, 2))),
        text => {
            let mut numeric_part =
                separated_pair(separated_list1(char('+'), whole), char('/'), whole);
            let (_, (counts, note)) = numeric_part.parse(text).map_err(|_| Malformed)?;
            let term = |number: u32| {
                u16::try_from(number)
                    .ok()
                    .filter(|&term| term > 0)
                    .ok_or(Malformed)
            };
            Ok(Some(Meter::new(
                term(counts.into_iter().fold(0, u32::saturating_add))?,
                term(note)?,
            )))
        }
    }
}

/// Parses a fraction of a whole note, such as `3/8`, and returns it in quarter notes.
fn note_value(input: &str) -> Parsed<'_, Fraction> {
    whole(input)?;
    multiplier.map(|wholes| wholes * 4.into()).parse(input)
}

/// Parses the value of `L:`, and returns it in quarter notes.
pub fn unit(text: &str) -> Result<Fraction, Malformed> {
    let text: String = text.chars().filter(|&c| !is_space(c)).collect();
    let (_, unit) = note_value(&text).map_err(|_| Malformed)?;
    if unit > Fraction::ZERO {
        Ok(unit)
    } else {
        Err(Malformed)
    }
}

/// Parses the value of `Q:`. `unit` is the unit note length, which the old form `C2=120` counts in.
/// Returns `None` for words that name no known speed.
pub fn tempo(text: &str, unit: Fraction) -> Result<Option<Tempo>, Malformed> {
    let numeric_part: String = text
        .split(is_quote)
        .step_by(2)
        .map(|part| part.replace(is_space, " "))
        .collect();
    let is_tempo_primo = TempoWord::from_text(&numeric_part) == Some(TempoWord::TempoPrimo);
    if is_tempo_primo || !numeric_part.contains(|c: char| c.is_ascii_digit()) {
        return Ok(Tempo::from_words(text));
    }
    let units = preceded(one_of("CLcl"), multiplier).map(|count| count * unit);
    let beats = many1(terminated(alt((note_value, units)), space0));
    let beat = terminated(beats, (char('='), space0)).map(|beats| beats.into_iter().sum());
    let mark = (opt(beat), decimal)
        .parse(numeric_part.trim())
        .map_err(|_| Malformed);
    let (rest, (beat, per_minute)) = mark?;
    let tempo = Tempo {
        beat: beat.unwrap_or(Fraction::ONE),
        per_minute,
    };
    // `Q:1/4` and `Q:1/4=` name a beat but no speed.
    let is_incomplete =
        all_consuming(multiplier).parse(rest).is_ok() && !rest.is_empty() || rest.contains('=');
    if is_incomplete || tempo.quarters_per_minute() <= Fraction::ZERO {
        return Err(Malformed);
    }
    Ok(Some(tempo))
}

impl Tempo {
    /// The usual speed for the first word in `text` that names one, such as "Adagio".
    pub fn from_words(text: &str) -> Option<Self> {
        text.split(|c: char| !c.is_alphabetic())
            .find_map(tempo_word)
    }
}

fn tempo_word(word: &str) -> Option<Tempo> {
    let &(_, speed) = TEMPO_WORDS
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(word))?;
    Some(Tempo {
        beat: Fraction::ONE,
        per_minute: speed.into(),
    })
}
