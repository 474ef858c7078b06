//! Values as people write them: `80ms`, `1/4`, `-3dB`, `A4`.

/// What a parameter measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    Milliseconds,
    /// A ratio, usually from 0 to 1. There is no percent sign, because in ABC it starts a comment.
    Fraction,
    Decibels,
    Cents,
    /// A MIDI note number, with a fraction.
    Pitch,
    Hertz,
    Number,
    /// From -1 on the left to 1 on the right.
    Pan,
    /// One of these words. The value is the word's index.
    Choice(&'static [&'static str]),
}

impl Unit {
    /// Parses `text` as a value in this unit. A time, frequency, level or interval needs its
    /// suffix, unless it is zero.
    pub fn parse(self, text: &str) -> Option<f64> {
        let named = match (self, text) {
            (Self::Choice(words), _) => {
                let index = words
                    .iter()
                    .position(|word| word.eq_ignore_ascii_case(text));
                return index.map(|index| index as f64);
            }
            (Self::Pitch, _) => note_name(text),
            (Self::Pan, "left") => Some(-1.0),
            (Self::Pan, "center" | "centre") => Some(0.0),
            (Self::Pan, "right") => Some(1.0),
            _ => None,
        };
        if named.is_some() {
            return named;
        }
        let digits = text.trim_end_matches(char::is_alphabetic);
        let suffix = text[digits.len()..].to_ascii_lowercase();
        let number = number(digits.trim_end())?;
        match (self, suffix.as_str()) {
            (Self::Milliseconds, "ms")
            | (Self::Fraction | Self::Pitch | Self::Number | Self::Pan, "")
            | (Self::Hertz, "hz")
            | (Self::Decibels, "db")
            | (Self::Cents, "c" | "ct" | "cent" | "cents") => Some(number),
            (Self::Milliseconds, "s") | (Self::Hertz, "khz") => Some(number * 1000.0),
            (Self::Cents, "st" | "semitone" | "semitones") => Some(number * 100.0),
            (Self::Cents, "oct" | "octave" | "octaves") => Some(number * 1200.0),
            (Self::Pitch, "hz") if number > 0.0 => Some(hertz_to_pitch(number)),
            (_, "") if number == 0.0 => Some(0.0),
            _ => None,
        }
    }

    /// Formats `value` to four decimals, in a form that [`parse`](Self::parse) reads.
    pub fn show(self, value: f64) -> String {
        let value = (value * 10_000.0).round() / 10_000.0;
        match self {
            Self::Milliseconds => format!("{value}ms"),
            Self::Fraction | Self::Pitch | Self::Number | Self::Pan => format!("{value}"),
            Self::Hertz => format!("{value}Hz"),
            Self::Choice(words) => words[value as usize].to_owned(),
            Self::Decibels => format!("{value}dB"),
            Self::Cents => format!("{value}cents"),
        }
    }

    /// Describes how to write a value in this unit, for a hint.
    pub fn example(self) -> &'static str {
        match self {
            Self::Milliseconds => "a time such as `80ms` or `1.5s`",
            Self::Fraction => "a share such as `0.25` or `1/4`",
            Self::Decibels => "a level such as `-3dB`",
            Self::Cents => "an interval such as `15cents`, `7st` or `-1oct`",
            Self::Pitch => "a pitch such as `A4`, `440Hz` or the MIDI number `69`",
            Self::Hertz => "a frequency such as `6Hz` or `2.5kHz`",
            Self::Number => "a number such as `2` or `1.5`",
            Self::Pan => "`left`, `center`, `right`, or a number from -1 to 1",
            Self::Choice(_) => "one of its words",
        }
    }
}

/// The MIDI number of a frequency.
pub(super) fn hertz_to_pitch(hertz: f64) -> f64 {
    69.0 + 12.0 * libm::log2(hertz / 440.0)
}

/// Parses a finite decimal, or a fraction such as `1/4`.
pub(super) fn number(text: &str) -> Option<f64> {
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    Some(numerator.parse::<f64>().ok()? / denominator.parse::<f64>().ok()?)
        .filter(|value| value.is_finite())
}

/// Parses scientific pitch notation, in which middle C is `C4`, to a MIDI number.
fn note_name(text: &str) -> Option<f64> {
    let mut chars = text.chars();
    // A letter's index in this string is its semitones above C.
    let letter = "C.D.EF.G.A.B".find(
        chars
            .next()
            .filter(char::is_ascii_alphabetic)?
            .to_ascii_uppercase(),
    )?;
    let rest = chars.as_str();
    let (alteration, octave) = match (rest.strip_prefix('#'), rest.strip_prefix('b')) {
        (Some(octave), _) => (1.0, octave),
        (_, Some(octave)) => (-1.0, octave),
        _ => (0.0, rest),
    };
    Some(12.0 * (f64::from(octave.parse::<i8>().ok()?) + 1.0) + letter as f64 + alteration)
}

#[cfg(test)]
mod tests {
    use super::Unit::*;

    #[test]
    fn reads_each_way_of_writing_a_value() {
        for (unit, text, value) in [
            (Milliseconds, "80ms", 80.0),
            (Milliseconds, "1.5s", 1500.0),
            (Milliseconds, "0", 0.0),
            (Fraction, "1/8", 0.125),
            (Decibels, "-3dB", -3.0),
            (Cents, "-1oct", -1200.0),
            (Cents, "+7st", 700.0),
            (Pitch, "Bb3", 58.0),
            (Pitch, "880Hz", 81.0),
        ] {
            assert_eq!(unit.parse(text), Some(value), "{text}");
            assert_eq!(unit.parse(&unit.show(value)), Some(value), "{text}");
        }
    }

    #[test]
    fn refuses_what_is_ambiguous_or_no_number() {
        for (unit, text) in [
            (Milliseconds, "80"),
            (Decibels, "0.5"),
            (Fraction, "NaN"),
            (Fraction, "1/0"),
        ] {
            assert_eq!(unit.parse(text), None, "{text}");
        }
    }
}
