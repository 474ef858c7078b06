//! The words that may follow a key or a voice's id.

use super::common::{first_word, is_blank, is_quote};
use super::note::{WrittenPitch, pitch};
use crate::model::{Clef, Fraction};
use alloc::vec::Vec;
use nom::Parser;
use nom::combinator::{all_consuming, opt, verify};
use nom::multi::many1;

/// The MIDI number of `c`, which a transposing instrument is measured from.
const WRITTEN_C: i64 = 72;

#[derive(Clone, Debug, PartialEq)]
pub enum Setting<'a> {
    Clef(Clef),
    Octave(i8),
    Transpose(Fraction),
    Name(&'a str),
    /// `exp`: the signature holds only the accidentals listed.
    Explicit,
    Accidentals(Vec<WrittenPitch>),
    /// A `name=value` that does not change the sound.
    Layout,
    /// A word that means nothing here.
    Unknown,
    /// A setting that would change the sound, with an example of a value that it takes.
    Malformed(&'static str),
}

/// Each setting in `text`, with the text that it was read from.
pub fn settings(mut text: &str) -> impl Iterator<Item = (&str, Setting<'_>)> {
    core::iter::from_fn(move || {
        let start = text.trim_start_matches(is_blank);
        let (word, rest) = first_word(start);
        let setting;
        (setting, text) = match word.split_once('=') {
            _ if word.is_empty() => return None,
            Some((name, _)) if name.starts_with(char::is_alphabetic) => {
                let (value, rest) = value(&start[name.len() + 1..]);
                (named(name, value), rest)
            }
            _ => (bare(word), rest),
        };
        Some((start[..start.len() - text.len()].trim_end(), setting))
    })
}

fn value(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    match text.strip_prefix(is_quote) {
        Some(quoted) => quoted.split_once(is_quote).unwrap_or((quoted, "")),
        None => first_word(text),
    }
}

fn bare(word: &str) -> Setting<'_> {
    let altered = verify(pitch, |pitch| pitch.accidental.is_some());
    if let Ok((_, accidentals)) = all_consuming(many1(altered)).parse(word) {
        Setting::Accidentals(accidentals)
    } else if word.eq_ignore_ascii_case("exp") {
        Setting::Explicit
    } else {
        clef(word)
            .filter(|_| word.len() > 2)
            .map_or(Setting::Unknown, Setting::Clef)
    }
}

fn named<'a>(name: &str, value: &'a str) -> Setting<'a> {
    let (setting, example) = match name {
        "name" | "nm" => return Setting::Name(value),
        "clef" => (clef(value).map(Setting::Clef), "clef=treble-8"),
        "octave" => (value.parse().ok().map(Setting::Octave), "octave=-1"),
        "transpose" | "t" => (semitones(value).map(Setting::Transpose), "transpose=-2"),
        "sound" | "shift" => (interval(value).map(Setting::Transpose), "sound=c_B"),
        "instrument" => (instrument(value).map(Setting::Transpose), "instrument=_B"),
        _ => return Setting::Layout,
    };
    setting.unwrap_or(Setting::Malformed(example))
}

pub fn semitones(text: &str) -> Option<Fraction> {
    text.parse::<i8>()
        .ok()
        .map(|semitones| i64::from(semitones).into())
}

/// The second note minus the first. A missing second note is `c`.
fn interval(text: &str) -> Option<Fraction> {
    let (_, (from, to)) = all_consuming((pitch, opt(pitch))).parse(text).ok()?;
    Some(to.map_or(WRITTEN_C.into(), WrittenPitch::midi) - from.midi())
}

fn instrument(text: &str) -> Option<Fraction> {
    let (_, sounding) = all_consuming(pitch).parse(text.rsplit('/').next()?).ok()?;
    Some(sounding.midi() - WRITTEN_C.into())
}

pub fn clef(word: &str) -> Option<Clef> {
    const NAMES: [&str; 14] = [
        "treble",
        "bass",
        "baritone",
        "tenor",
        "alto",
        "mezzo",
        "mezzosoprano",
        "soprano",
        "perc",
        "none",
        "auto",
        "g",
        "f",
        "c",
    ];
    let (name, mark) = word.split_at(word.find(['+', '-', '_', '^']).unwrap_or(word.len()));
    let octaves = match mark {
        "+8" => 1,
        "-8" => -1,
        "+15" => 2,
        "-15" => -2,
        "" | "_8" | "^8" | "_15" | "^15" => 0,
        _ => return None,
    };
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    NAMES
        .iter()
        .any(|known| known.eq_ignore_ascii_case(stem))
        .then(|| Clef {
            name: name.into(),
            octaves,
        })
}
