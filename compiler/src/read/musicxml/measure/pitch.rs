//! Reads the `pitch` element, and relates a written pitch to its sound.

use fife_abc::{Fraction, Spelling};
use roxmltree::Node;

use super::values::parse_step;
use crate::read::musicxml::node::{NodeExt, parse_decimal};

/// How the pitches of one staff are converted to the sheet's written and sounding pitches.
#[derive(Clone, Copy, Default)]
pub struct StaffTransposition {
    /// Semitones from a `pitch` element to its sound, as the `transpose` element states them.
    pub semitones: Fraction,
    /// The octave change of the clef: -1 for a treble clef with an 8 below. A `pitch` element
    /// includes it, but a written pitch in the sheet does not.
    pub clef_octaves: i8,
    /// If every note is doubled, the octaves from the note to its double: 1 or -1.
    pub doubling_octaves: Option<i8>,
}

impl StaffTransposition {
    /// This transposition under the clef of `other`.
    pub fn with_clef_of(self, other: Self) -> Self {
        Self {
            clef_octaves: other.clef_octaves,
            ..self
        }
    }

    /// Semitones from the sheet's written pitch to the sound.
    pub fn written_to_sounding(self) -> Fraction {
        self.semitones + (12 * i64::from(self.clef_octaves)).into()
    }
}

/// Parses a `pitch` element. `None` if a value is missing or out of range.
///
/// `accidental` is the one printed on the note. It is used only if there is no `alter`, which some
/// programs leave out.
pub fn parse_pitch(pitch: Node, accidental: Option<&str>) -> Option<Spelling> {
    let alteration = match pitch.child_value("alter") {
        Some(alter) => parse_decimal(alter)?,
        None => accidental
            .and_then(accidental_semitones)
            .unwrap_or_default(),
    };
    let letter = parse_step(pitch.child_value("step")?)?;
    let octave = pitch.child_value("octave")?.parse().ok()?;
    let is_in_range = alteration.round().abs() <= 12 && (-1..=10).contains(&octave);
    is_in_range.then_some(Spelling {
        letter,
        alteration,
        octave,
    })
}

/// The alteration that a printed accidental stands for. `None` for an unknown one.
pub fn accidental_semitones(accidental: &str) -> Option<Fraction> {
    let quarter_tones = match accidental {
        "flat-flat" => -4,
        "three-quarters-flat" => -3,
        "flat" | "natural-flat" => -2,
        "quarter-flat" => -1,
        "natural" => 0,
        "quarter-sharp" => 1,
        "sharp" | "natural-sharp" => 2,
        "three-quarters-sharp" => 3,
        "double-sharp" | "sharp-sharp" => 4,
        _ => return None,
    };
    Some(Fraction::new(quarter_tones, 2))
}
