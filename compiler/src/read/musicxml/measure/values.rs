//! Parses the values that several kinds of element have in common.

use fife_abc::{Decoration, Dynamic, Fraction, Letter, Passes};
use roxmltree::Node;

use crate::read::musicxml::node::{NodeExt, parse_decimal};

/// The most staves in a part. A higher staff number is read as this one.
pub const MAX_STAVES: u8 = 16;

/// Dots after this many do not lengthen a note.
const MAX_DOTS: usize = 8;

/// Parses a staff number, and clamps it to the range from 1 to [`MAX_STAVES`].
pub fn parse_staff_number(text: &str) -> Option<u8> {
    let number: u32 = text.trim().parse().ok()?;
    Some(number.clamp(1, MAX_STAVES.into()) as u8)
}

/// The staff of a `note` or a `direction`. Without a valid `staff` child it is the first.
pub fn staff_of(node: Node) -> u8 {
    node.child_value("staff")
        .and_then(parse_staff_number)
        .unwrap_or(1)
}

/// Parses a `step`, which is one letter from A to G.
pub fn parse_step(text: &str) -> Option<Letter> {
    Letter::from_char(text.parse().ok()?)
}

/// The length in quarter notes of a note type, such as "eighth", with this many dots.
pub fn note_type_length(note_type: &str, dots: usize) -> Option<Fraction> {
    // Each is twice as long as the one before, and 256 of the first make a quarter note.
    const NOTE_TYPES: [&str; 14] = [
        "1024th", "512th", "256th", "128th", "64th", "32nd", "16th", "eighth", "quarter", "half",
        "whole", "breve", "long", "maxima",
    ];
    let index = NOTE_TYPES.iter().position(|&name| name == note_type)?;
    let undotted = Fraction::new(1 << index, 256);
    // Each dot adds half of the last: 1 + 1/2 + ... + 1/2^n = 2 - 1/2^n.
    Some(undotted * (Fraction::from(2) - Fraction::new(1, 1 << dots.min(MAX_DOTS))))
}

/// The dynamic nearest to a `dynamics` attribute, which is a percentage of MIDI velocity 90.
pub fn nearest_dynamic(percent: &str) -> Option<Dynamic> {
    use Dynamic::*;
    const DYNAMICS: [Dynamic; 8] = [Ppp, Pp, P, Mp, Mf, F, Ff, Fff];
    const PPP_VELOCITY: i64 = 30;
    const VELOCITY_STEP: i64 = 15;
    let velocity = (parse_decimal(percent)? * Fraction::new(90, 100)).round();
    // Adding half a step makes the division round to the nearest.
    let index = (velocity - PPP_VELOCITY + VELOCITY_STEP / 2) / VELOCITY_STEP;
    Some(DYNAMICS[index.clamp(0, DYNAMICS.len() as i64 - 1) as usize])
}

/// Reduces text to its letters and digits in lower case: "D.C. al Fine" becomes "dcalfine".
pub fn normalize_words(text: &str) -> String {
    text.to_lowercase()
        .chars()
        .filter(|c| c.is_alphanumeric())
        .collect()
}

/// The jump that the output of [`normalize_words`] names, if it says nothing else.
pub fn jump_from_words(normalized: &str) -> Option<Decoration> {
    let abbreviated = normalized
        .replace("dacapo", "dc")
        .replace("dalsegno", "ds")
        .replace("alla", "al");
    Some(match abbreviated.as_str() {
        "dc" => Decoration::DaCapo,
        "dcalfine" => Decoration::DaCapoAlFine,
        "dcalcoda" => Decoration::DaCapoAlCoda,
        "ds" => Decoration::DalSegno,
        "dsalfine" => Decoration::DalSegnoAlFine,
        "dsalcoda" => Decoration::DalSegnoAlCoda,
        "tocoda" | "alcoda" => Decoration::ToCoda,
        "coda" => Decoration::Coda,
        "fine" => Decoration::Fine,
        _ => return None,
    })
}

/// Parses a list of passes, such as `1`, `1, 2` or `1.-3.`. `None` if there are none, or if
/// one is invalid.
pub fn parse_passes(text: &str) -> Option<Passes> {
    let parse_pass = |number: &str| number.trim_end_matches('.').parse::<u32>().ok();
    let mut passes = Passes::default();
    for range in text.split([',', ' ']).filter(|range| !range.is_empty()) {
        let (first, last) = range.split_once(['-', '–']).unwrap_or((range, range));
        passes = (parse_pass(first)?..=parse_pass(last)?).try_fold(passes, Passes::with)?;
    }
    (passes.highest() > 0).then_some(passes)
}

/// The factor by which a `time-modification` or a `metronome-tuplet` scales a note: 2/3 in a
/// triplet. `None` if its numbers are invalid.
pub fn tuplet_ratio(tuplet: Node) -> Option<Fraction> {
    let count = |name| {
        tuplet
            .child_number(name)
            .filter(|&count| count > Fraction::ZERO)
    };
    Some(count("normal-notes")? / count("actual-notes")?)
}
