//! Parses chord symbols such as `Am7` and `D/F#`.
//!
//! A symbol is a root, a *quality* such as `m7`, and an optional bass note after a slash.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::sort::CompactSort;
use fife_abc::Letter;

// Intervals, in semitones above the root.
pub const ROOT: u8 = 0;
const SECOND: u8 = 2;
const MINOR_THIRD: u8 = 3;
const MAJOR_THIRD: u8 = 4;
const FOURTH: u8 = 5;
const FLAT_FIFTH: u8 = 6;
pub const FIFTH: u8 = 7;
const SHARP_FIFTH: u8 = 8;
const SIXTH: u8 = 9;
const DIMINISHED_SEVENTH: u8 = 9;
const MINOR_SEVENTH: u8 = 10;
const MAJOR_SEVENTH: u8 = 11;
pub const NINTH: u8 = 14;
const ELEVENTH: u8 = 17;
const THIRTEENTH: u8 = 21;

/// The tokens that a quality is made of. The first match wins, so each token comes before any
/// other that is a prefix of it.
const QUALITY_TOKENS: [&str; 50] = [
    "major", "minor", "maj", "Maj", "min", "dim", "aug", "alt", "sus2", "sus4", "sus9", "sus",
    "add2", "add4", "add6", "add9", "add11", "no3", "no5", "no7", "no9", "no11", "no13", "b7",
    "#11", "b13", "b5", "-5", "#5", "+5", "b9", "#9", "13", "11", "69", "ma", "mi", "M", "Δ", "m",
    "-", "°", "o", "ø", "+", "9", "7", "6", "5", "4",
];

/// The notes that a chord symbol stands for, in no particular octave.
#[derive(Clone, Debug, PartialEq)]
pub struct Harmony {
    /// The pitch class of the root: semitones above C, from 0 to 11.
    pub root: u8,
    /// The pitch class of the bass note.
    pub bass: u8,
    /// The chord's notes in semitones above the root, ascending. Empty for a bass note alone,
    /// which is written in lower case.
    pub intervals: Rc<[u8]>,
}

impl Harmony {
    /// Parses a chord symbol, or returns `None` for other text. `custom_chords` maps the qualities
    /// that the tune defines to their intervals, and overrides the built-in ones.
    ///
    /// Anything after a semicolon is ignored. So is a suffix in brackets that is no part of the
    /// quality, such as the alternative chord in `G(Em)`.
    pub fn parse(text: &str, custom_chords: &BTreeMap<String, Vec<u8>>) -> Option<Self> {
        // Most symbols need no rewriting.
        if (text.bytes()).all(|byte| byte.is_ascii_alphanumeric() || byte == b'#') {
            return Self::parse_exact(text, custom_chords);
        }
        let text = text
            .split(';')
            .next()?
            .trim()
            .replace('♯', "#")
            .replace('♭', "b")
            .replace('♮', "")
            // This slash does not introduce a bass note.
            .replace("6/9", "69");
        Self::parse_exact(&text, custom_chords).or_else(|| {
            let (before_bracket, _) = text.split_once('(')?;
            Self::parse_exact(before_bracket.trim_end(), custom_chords)
        })
    }

    /// Parses the whole of `text`, whose accidentals are in ASCII, as one symbol.
    fn parse_exact(text: &str, custom_chords: &BTreeMap<String, Vec<u8>>) -> Option<Self> {
        let (chord, bass) = text
            .split_once('/')
            .map_or((text, None), |(chord, bass)| (chord, Some(bass.trim())));
        let (root, quality) = split_pitch_class(chord.trim())?;
        let bass = match bass {
            None => root,
            Some(bass) => match split_pitch_class(bass)? {
                (class, "") => class,
                // Old collections write a sharp or a flat in the bass as `+` or `-`.
                (class, "+") => (class + 1) % 12,
                (class, "-") => (class + 11) % 12,
                _ => return None,
            },
        };
        let intervals = match custom_chords.get(quality) {
            _ if text.starts_with(char::is_lowercase) => quality.is_empty().then(Vec::new)?,
            Some(custom) => custom.clone(),
            None => parse_quality(quality)?,
        };
        Some(Self {
            root,
            bass,
            intervals: intervals.into(),
        })
    }

    pub fn transposed(self, semitones: i64) -> Self {
        let shift = semitones.rem_euclid(12) as u8;
        Self {
            root: (self.root + shift) % 12,
            bass: (self.bass + shift) % 12,
            intervals: self.intervals,
        }
    }
}

/// Whether text that ABC takes for an annotation is a chord on H, the German name of B. Words that
/// happen to parse as one, such as "Ha" and "Hmm", are not.
pub fn is_german_chord(text: &str) -> bool {
    let is_word = text.chars().all(char::is_alphabetic)
        && !matches!(
            text,
            "H" | "Hm" | "Hmi" | "Hmin" | "Hmaj" | "Hdim" | "Haug" | "Hsus"
        );
    text.starts_with('H') && !is_word
}

/// Whether `text` is a chord's suffix, such as `m7`, after a root that fife does not read: a
/// solfège syllable or a letter past H.
pub fn has_foreign_root(text: &str) -> bool {
    let quality = ["Re", "Ré", "Mi", "Sol", "La", "Si"]
        .iter()
        .find_map(|root| text.strip_prefix(root))
        .or_else(|| text.strip_prefix(|c| matches!(c, 'I'..='Z')))
        .map(|rest| rest.trim_start_matches(['#', 'b']));
    quality.is_some_and(|quality| {
        (quality == "m" || quality.contains('7')) && parse_quality(quality).is_some()
    })
}

/// Whether `text` says "no chord".
pub fn is_no_chord(text: &str) -> bool {
    matches!(text.trim(), "N.C." | "N.C" | "NC")
}

/// Whether quoted text changes the accompaniment: it is a built-in chord symbol, or "N.C.".
pub fn is_harmony(text: &str) -> bool {
    is_no_chord(text) || Harmony::parse(text, &BTreeMap::new()).is_some()
}

/// Reads a note name such as `Bb` from the start of `text`. Returns its pitch class and the rest.
fn split_pitch_class(text: &str) -> Option<(u8, &str)> {
    let letter = match text.chars().next()? {
        // The German and Nordic name of B.
        'H' | 'h' => Letter::B,
        letter => Letter::from_char(letter)?,
    };
    let natural = letter.semitones();
    Some(match text.as_bytes().get(1) {
        Some(b'#') => ((natural + 1) % 12, &text[2..]),
        Some(b'b') => ((natural + 11) % 12, &text[2..]),
        _ => (natural, &text[1..]),
    })
}

/// The ascending intervals of a quality. Each token alters a major triad in turn, so that any
/// combination such as `m7b5` or `7sus4` is understood. `None` if a token is unknown.
fn parse_quality(quality: &str) -> Option<Vec<u8>> {
    let mut third = Some(MAJOR_THIRD);
    let mut fifth = Some(FIFTH);
    let mut seventh = None;
    // The seventh that a later 7, 9, 11 or 13 adds.
    let mut implied_seventh = MINOR_SEVENTH;
    let mut intervals = Vec::new();
    // The Nottingham collection writes `d` for diminished and `a` for augmented.
    let quality = match quality {
        "d" => "dim",
        "a" => "aug",
        "a7" => "aug7",
        "2" => "sus2",
        other => other,
    };
    // In "madd9" and "maug", the first two letters are not the "ma" that means major.
    let mut rest = (quality.replace(['(', ')', ',', ' '], ""))
        .replace("madd", "minadd")
        .replace("maug", "minaug");
    while !rest.is_empty() {
        let token = *QUALITY_TOKENS
            .iter()
            .find(|&&token| rest.starts_with(token))?;
        rest.drain(..token.len());
        match token {
            "major" | "maj" | "Maj" | "ma" | "M" => implied_seventh = MAJOR_SEVENTH,
            "Δ" => {
                implied_seventh = MAJOR_SEVENTH;
                seventh = Some(MAJOR_SEVENTH);
            }
            "minor" | "min" | "mi" | "m" | "-" => third = Some(MINOR_THIRD),
            "dim" | "°" | "o" => {
                third = Some(MINOR_THIRD);
                fifth = Some(FLAT_FIFTH);
                implied_seventh = DIMINISHED_SEVENTH;
            }
            "ø" => {
                third = Some(MINOR_THIRD);
                fifth = Some(FLAT_FIFTH);
                seventh = Some(MINOR_SEVENTH);
            }
            "aug" | "+" | "#5" | "+5" | "alt" => fifth = Some(SHARP_FIFTH),
            "b5" | "-5" => fifth = Some(FLAT_FIFTH),
            "sus2" | "sus9" => third = Some(SECOND),
            "sus4" | "sus" | "4" => third = Some(FOURTH),
            "5" | "no3" => third = None,
            "no5" => fifth = None,
            "no7" => seventh = None,
            "b7" => seventh = Some(MINOR_SEVENTH),
            "no9" => intervals.retain(|&interval| interval != NINTH),
            "no11" => intervals.retain(|&interval| interval != ELEVENTH),
            "no13" => intervals.retain(|&interval| interval != THIRTEENTH),
            "6" | "add6" => intervals.push(SIXTH),
            "69" => intervals.extend([SIXTH, NINTH]),
            "add2" | "add9" => intervals.push(NINTH),
            "add4" | "add11" => intervals.push(ELEVENTH),
            "b9" => intervals.push(NINTH - 1),
            "#9" => intervals.push(NINTH + 1),
            "#11" => intervals.push(ELEVENTH + 1),
            "b13" => intervals.push(THIRTEENTH - 1),
            // What remains is 7, 9, 11 or 13.
            extension => {
                seventh = Some(implied_seventh);
                intervals.extend_from_slice(match extension {
                    "9" => &[NINTH],
                    "11" => &[NINTH, ELEVENTH],
                    "13" => &[NINTH, THIRTEENTH],
                    _ => &[],
                });
            }
        }
    }
    intervals.extend([Some(ROOT), third, fifth, seventh].into_iter().flatten());
    intervals.compact_sort();
    intervals.dedup();
    Some(intervals)
}
