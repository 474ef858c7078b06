//! The notes of a harmony: those of its `kind`, as its `degree` elements change them, and the suffix
//! that spells them in a chord symbol.

use crate::sort::CompactSort;
/// The semitones above the root of each degree of a dominant chord, from the root to the seventh.
const DOMINANT_SCALE: [i64; 7] = [0, 2, 4, 5, 7, 9, 10];

/// One note of a chord.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tone {
    /// 1 for the root, 3 for the third, and so on.
    pub degree: i64,
    /// Semitones above that degree of a dominant chord, which is how MusicXML counts.
    pub alteration: i64,
}

impl Tone {
    /// Semitones above the root, within one octave.
    pub fn interval(self) -> i64 {
        (DOMINANT_SCALE[(self.degree - 1).rem_euclid(7) as usize] + self.alteration).rem_euclid(12)
    }

    /// Whether two tones have the same letter, as a second and a ninth do.
    fn has_letter_of(self, other: Self) -> bool {
        (self.degree - other.degree) % 7 == 0
    }
}

/// Each value of the `kind` element, what follows the root in its chord symbol, and its notes above
/// the root. Each `b` or `#` moves a note by a semitone from that of a dominant chord.
const KINDS: [(&str, &str, &str); 33] = [
    ("major", "", "3 5"),
    ("minor", "m", "b3 5"),
    ("augmented", "aug", "3 #5"),
    ("diminished", "dim", "b3 b5"),
    ("dominant", "7", "3 5 7"),
    ("dominant-seventh", "7", "3 5 7"),
    ("major-seventh", "maj7", "3 5 #7"),
    ("minor-seventh", "m7", "b3 5 7"),
    ("diminished-seventh", "dim7", "b3 b5 b7"),
    ("augmented-seventh", "aug7", "3 #5 7"),
    ("half-diminished", "m7b5", "b3 b5 7"),
    ("major-minor", "mMaj7", "b3 5 #7"),
    ("major-sixth", "6", "3 5 6"),
    ("minor-sixth", "m6", "b3 5 6"),
    ("dominant-ninth", "9", "3 5 7 9"),
    ("major-ninth", "maj9", "3 5 #7 9"),
    ("minor-ninth", "m9", "b3 5 7 9"),
    ("dominant-11th", "11", "3 5 7 9 11"),
    ("major-11th", "maj11", "3 5 #7 9 11"),
    ("minor-11th", "m11", "b3 5 7 9 11"),
    // Players leave the eleventh out of a thirteenth chord.
    ("dominant-13th", "13", "3 5 7 9 13"),
    ("major-13th", "maj13", "3 5 #7 9 13"),
    ("minor-13th", "m13", "b3 5 7 9 13"),
    ("suspended-second", "sus2", "2 5"),
    ("suspended-fourth", "sus4", "4 5"),
    ("Neapolitan", "", "3 5"),
    ("Italian", "7no5", "3 7"),
    ("French", "7b5", "3 b5 7"),
    ("German", "7", "3 5 7"),
    ("power", "5", "5"),
    ("pedal", "5no5", ""),
    ("Tristan", "m7b5", "b3 b5 7"),
    ("other", "", "3 5"),
];

/// What a `degree` element does to its note.
#[derive(Clone, Copy, PartialEq)]
pub enum DegreeChange {
    Add,
    Alter,
    Subtract,
}

/// The notes of a chord above its root, in the order of their degrees.
pub struct ChordTones(Vec<Tone>);

impl ChordTones {
    /// The chord that a `kind` element names. `None` for an unknown name.
    pub fn of_kind(kind: &str) -> Option<Self> {
        let &(_, _, tones) = KINDS.iter().find(|&&(name, ..)| name == kind)?;
        Some(Self::parse(tones))
    }

    fn parse(tones: &str) -> Self {
        let tones = tones.split_whitespace().filter_map(|tone| {
            Some(Tone {
                degree: tone.trim_start_matches(['b', '#']).parse().ok()?,
                alteration: i64::from(tone.starts_with('#')) - i64::from(tone.starts_with('b')),
            })
        });
        Self(tones.collect())
    }

    /// Applies a `degree` element. An added note counts from a dominant chord, and an altered one
    /// from the note that this chord has. Returns `false` if no chord symbol can say the result.
    pub fn change(&mut self, change: DegreeChange, mut tone: Tone) -> bool {
        if tone.degree % 7 == 1 {
            return change != DegreeChange::Subtract && tone.alteration == 0;
        }
        let own = self.0.iter().copied().find(|own| own.has_letter_of(tone));
        if change == DegreeChange::Alter
            && let Some(own) = own
        {
            tone.degree = own.degree;
            tone.alteration += own.alteration;
        }
        // Some programs state again what the kind says, as with the flat fifth of a diminished chord.
        // They also write an added minor seventh as a flat seventh.
        let is_diminished = self.0 == Self::parse("b3 b5").0;
        tone.alteration = match tone.degree {
            5 => tone.alteration.clamp(-1, 1),
            7 if (own.is_none() || change == DegreeChange::Add) && !is_diminished => {
                tone.alteration.clamp(0, 1)
            }
            _ => tone.alteration,
        };
        // A chord has one third, fifth and seventh, but may have both a flat and a sharp ninth.
        if change != DegreeChange::Add || matches!(tone.degree, 3 | 5 | 7) {
            self.0.retain(|own| !own.has_letter_of(tone));
        }
        if change != DegreeChange::Subtract && !self.0.contains(&tone) {
            self.0.push(tone);
            self.0.compact_sort();
        }
        true
    }

    /// The bass note of an inversion, which counts from 1. `None` if the chord has too few notes.
    pub fn bass_of_inversion(&self, inversion: usize) -> Option<Tone> {
        self.0.get(inversion.checked_sub(1)?).copied()
    }

    /// What follows the root in the chord's symbol: the nearest kind, and in brackets how the chord
    /// differs from it. `None` if no symbol has these notes.
    pub fn suffix(&self) -> Option<String> {
        let spellings = KINDS.iter().filter_map(|&(_, suffix, tones)| {
            Some((suffix, self.changes_from(&Self::parse(tones))?))
        });
        let (suffix, changes) = spellings.min_by_key(|(_, changes)| changes.len())?;
        Some(if changes.is_empty() {
            suffix.to_owned()
        } else {
            // Without the brackets, "C(b5)" would read as a power chord on C flat.
            format!("{suffix}({})", changes.join(","))
        })
    }

    /// The words of a chord symbol that turn `base` into this chord. `None` if there are none.
    fn changes_from(&self, base: &Self) -> Option<Vec<&'static str>> {
        let has = |chord: &Self, interval| chord.0.iter().any(|tone| tone.interval() == interval);
        let added = || self.0.iter().filter(|tone| !has(base, tone.interval()));
        let alters_fifth = added().any(|tone| tone.degree == 5);
        let mut changes = Vec::new();
        for tone in base.0.iter().filter(|tone| !has(self, tone.interval())) {
            changes.push(match tone.degree {
                5 if alters_fifth => continue,
                3 => "no3",
                5 => "no5",
                7 => "no7",
                9 => "no9",
                11 => "no11",
                13 => "no13",
                _ => return None,
            });
        }
        let keeps = |degree| {
            let mut tones = base.0.iter();
            tones.any(|tone| tone.degree == degree && has(self, tone.interval()))
        };
        for tone in added() {
            changes.push(match (tone.degree, tone.interval()) {
                (_, 0) => continue,
                (5, 6) if !keeps(5) => "b5",
                (5, 8) if !keeps(5) => "#5",
                (_, 1) => "b9",
                (_, 2) => "add9",
                (_, 3) => "#9",
                (_, 5) => "add11",
                (_, 6) => "#11",
                (_, 8) => "b13",
                (_, 9) => "add6",
                (_, 10) if !keeps(7) => "b7",
                (_, 11) if !keeps(7) => "maj7",
                _ => return None,
            });
        }
        Some(changes)
    }
}
