//! The tonic and the mode at the start of a `K:` field.

use super::common::first_word;
use super::settings::clef;
use crate::model::{Key, Letter, Mode};

/// The names of the modes. Only the first three letters of a name are compared.
pub const MODES: [(&str, Mode); 9] = [
    ("major", Mode::Major),
    ("minor", Mode::Minor),
    ("ionian", Mode::Major),
    ("aeolian", Mode::Minor),
    ("mixolydian", Mode::Mixolydian),
    ("dorian", Mode::Dorian),
    ("phrygian", Mode::Phrygian),
    ("lydian", Mode::Lydian),
    ("locrian", Mode::Locrian),
];

/// Splits a `K:` field into the key that it starts with, if any, and the settings after that.
pub fn key(text: &str) -> (Option<Key>, &str) {
    let (word, rest) = first_word(text);
    match word {
        // Highland pipes.
        "HP" | "Hp" => (Some(Key::new(2, Mode::Mixolydian)), rest),
        _ if word.is_empty() || word.eq_ignore_ascii_case("none") => (Some(Key::default()), rest),
        // `K:bass` is a clef, and not the key of B.
        _ if word.len() > 2 && clef(word).is_some() => (None, text),
        _ => tonic_and_mode(text).map_or((None, text), |(key, rest)| (Some(key), rest)),
    }
}

/// Parses a key such as `F#m` or `D dorian`, and returns it with the remaining text.
fn tonic_and_mode(text: &str) -> Option<(Key, &str)> {
    let name = text.chars().next()?;
    let letter = Letter::from_char(name)?;
    // A sharp on the tonic adds seven sharps to the signature. `B` is a flat typed in capitals.
    let (sharps, rest) = [(7, ['#', '♯']), (-7, ['b', '♭']), (-7, ['B', 'B'])]
        .into_iter()
        .find_map(|(sharps, signs)| Some((sharps, text[1..].strip_prefix(signs)?)))
        .unwrap_or((0, &text[1..]));
    let (mode, rest) = match mode(rest) {
        Some(found) => found,
        // `clef=` and `exp` start with a note's letter too.
        None if name.is_lowercase() && rest.starts_with(char::is_alphabetic) => return None,
        None => (Mode::Major, rest),
    };
    Some((
        Key::new(letter.fifths() + sharps + mode.fifths(), mode),
        rest,
    ))
}

/// Parses the name of a mode, and returns the mode with the remaining text.
fn mode(text: &str) -> Option<(Mode, &str)> {
    let start = text.trim_start();
    let rest = start.trim_start_matches(|c: char| c.is_ascii_alphabetic());
    let word = &start[..start.len() - rest.len()];
    if word.eq_ignore_ascii_case("m") {
        // In `K:C m=d`, the `m` abbreviates the setting `middle=`.
        let is_short_for_middle = start.len() < text.len() && rest.starts_with('=');
        return (!is_short_for_middle).then_some((Mode::Minor, rest));
    }
    let stem = word.get(..3)?;
    MODES
        .iter()
        .find(|(name, _)| name[..3].eq_ignore_ascii_case(stem))
        .map(|&(_, mode)| (mode, rest))
}
