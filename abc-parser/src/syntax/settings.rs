//! The settings that may follow the key in `K:` or the id in `V:`, such as `clef=bass` and
//! `transpose=-2`.

use super::common::{first_word, is_quote, is_space};
use super::note::{WrittenPitch, pitch};
use crate::model::{Clef, Fraction};
use alloc::vec::Vec;
use nom::Parser;
use nom::combinator::{all_consuming, opt, verify};
use nom::multi::many1;

/// The MIDI note number of `c`, from which the interval of a transposing instrument is measured.
const WRITTEN_C: i64 = 72;

/// One word, or one `name=value` pair, of a `K:` or `V:` field.
#[derive(Clone, Debug, PartialEq)]
pub enum Setting<'a> {
    Clef(Clef),
    /// `octave=`: octaves from written to sounding pitch.
    Octave(i8),
    /// `transpose=`, `sound=`, `shift=` or `instrument=`, as semitones from written to sounding
    /// pitch.
    Transpose(Fraction),
    /// `name=`: the voice's display name.
    Name(&'a str),
    /// `exp`: the signature holds only the accidentals listed.
    Explicit,
    /// Accidentals that amend the key signature, as in `K:D ^g`.
    Accidentals(Vec<WrittenPitch>),
    /// A `name=value` that does not change the sound.
    Layout,
    /// A word that is not recognised.
    Unknown,
    /// A setting that affects the sound, but whose value cannot be read. Holds a valid example, for
    /// the hint.
    Malformed(&'static str),
}

/// Yields each setting in `text`, after the slice that it was read from.
pub fn settings(mut text: &str) -> impl Iterator<Item = (&str, Setting<'_>)> {
    core::iter::from_fn(move || {
        let start = text.trim_start_matches(is_space);
        let (word, rest) = first_word(start);
        let setting;
        (setting, text) = match word.split_once('=') {
            _ if word.is_empty() => return None,
            Some((name, _)) if name.starts_with(char::is_alphabetic) => {
                let (value, rest) = setting_value(&start[name.len() + 1..]);
                (named_setting(name, value), rest)
            }
            _ => (bare_setting(word), rest),
        };
        Some((start[..start.len() - text.len()].trim_end(), setting))
    })
}

/// Splits the text after a `=` into the value, which may be quoted, and what follows.
fn setting_value(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    match text.strip_prefix(is_quote) {
        Some(quoted) => quoted.split_once(is_quote).unwrap_or((quoted, "")),
        None => first_word(text),
    }
}

/// Parses a setting that has no `=`: accidentals, `exp` or a clef's name.
fn bare_setting(word: &str) -> Setting<'_> {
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

/// Parses the setting `name=value`.
fn named_setting<'a>(name: &str, value: &'a str) -> Setting<'a> {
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

/// Parses a whole number of semitones, from -128 to 127.
pub fn semitones(text: &str) -> Option<Fraction> {
    text.parse::<i8>()
        .ok()
        .map(|semitones| i64::from(semitones).into())
}

/// Parses two notes, as in `sound=c_B`, and returns the semitones from the first to the second. A
/// missing second note is `c`.
fn interval(text: &str) -> Option<Fraction> {
    let (_, (from, to)) = all_consuming((pitch, opt(pitch))).parse(text).ok()?;
    Some(to.map_or(WRITTEN_C.into(), WrittenPitch::midi) - from.midi())
}

/// Parses the value of `instrument=`, whose last note is what a written `c` sounds as. Returns the
/// transposition in semitones.
fn instrument(text: &str) -> Option<Fraction> {
    let (_, sounding) = all_consuming(pitch).parse(text.rsplit('/').next()?).ok()?;
    Some(sounding.midi() - WRITTEN_C.into())
}

/// Parses a clef such as `bass3` or `treble-8`. The marks `_8` and `^8` are printed but do not
/// transpose.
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
