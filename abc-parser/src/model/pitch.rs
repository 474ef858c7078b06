//! Pitches as they are written.

use super::fraction::Fraction;
use core::fmt;

/// The letter name of a note, without its accidental.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs)]
pub enum Letter {
    C,
    D,
    E,
    F,
    G,
    A,
    B,
}

impl Letter {
    /// The letters upward from C. `letter as usize` indexes this.
    pub const ALL: [Self; 7] = [
        Self::C,
        Self::D,
        Self::E,
        Self::F,
        Self::G,
        Self::A,
        Self::B,
    ];

    /// The letter for a character from A to G, in either case.
    pub fn from_char(name: char) -> Option<Self> {
        let from_a = (name.to_ascii_uppercase() as usize).checked_sub('A' as usize)?;
        (from_a < 7).then(|| Self::ALL[(from_a + 5) % 7])
    }

    /// The letter as a capital.
    pub const fn to_char(self) -> char {
        b"CDEFGAB"[self as usize] as char
    }

    /// Semitones above C.
    pub const fn semitones(self) -> u8 {
        [0, 2, 4, 5, 7, 9, 11][self as usize]
    }

    /// The letter's position on the line of fifths, from F (-1) through C (0) to B (5). It is also
    /// the number of sharps in the letter's major key.
    pub const fn fifths(self) -> i8 {
        [0, 2, 4, -1, 1, 3, 5][self as usize]
    }
}

/// A written pitch, with the key and earlier accidentals applied, and no transposition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Spelling {
    /// The note's name.
    pub letter: Letter,
    /// Semitones above the natural note: 1 is a sharp, -1/2 a half flat.
    pub alteration: Fraction,
    /// Middle C starts octave 4.
    pub octave: i8,
}

impl Spelling {
    /// Spells a MIDI note number as a natural or a sharp.
    pub fn from_midi(key: u8) -> Self {
        let below = Letter::ALL
            .into_iter()
            .rfind(|letter| letter.semitones() <= key % 12);
        let letter = below.unwrap_or(Letter::C);
        Self {
            letter,
            alteration: i64::from(key % 12 - letter.semitones()).into(),
            octave: (key / 12) as i8 - 1,
        }
    }

    /// The MIDI note number, with a fraction for a microtone.
    pub fn midi(self) -> Fraction {
        let natural = 12 * (i64::from(self.octave) + 1) + i64::from(self.letter.semitones());
        Fraction::from(natural) + self.alteration
    }
}

/// Scientific pitch notation: `F#4`, `Bb3`, and `E(-1/2)4` for a microtone.
impl fmt::Display for Spelling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            letter,
            alteration,
            octave,
        } = *self;
        let letter = letter.to_char();
        match (alteration.numer(), alteration.denom()) {
            (semitones @ -2..=2, 1) => {
                let sign = ["bb", "b", "", "#", "##"][(semitones + 2) as usize];
                write!(f, "{letter}{sign}{octave}")
            }
            _ => write!(f, "{letter}({alteration}){octave}"),
        }
    }
}
