//! Writes pitches, with an accidental only where some ABC reader would need one.

use fife_abc::{Fraction, Key, Note, Spelling};

/// Tracks what a reader of the ABC knows about accidentals at the current point of a bar.
#[derive(Default)]
pub struct Speller {
    pub key: Key,
    /// The steps in a sharp, after `%%MIDI temperamentequal`.
    pub sharp_steps: Option<Fraction>,
    /// The accidentals written so far in this bar.
    written: Vec<Spelling>,
    /// The index in `written` at which the current layer starts. Some readers forget the
    /// accidentals before it.
    layer_start: usize,
    /// For each layer, the tied notes of its last chord. A tie carries its accidental to the next
    /// note.
    tied: Vec<Vec<Spelling>>,
}

/// The later notes to which a reader applies an accidental.
#[derive(Clone, Copy, PartialEq)]
enum Reach {
    SameOctave,
    AllOctaves,
}

impl Speller {
    pub fn start_bar(&mut self) {
        self.written.clear();
        self.layer_start = 0;
    }

    /// Starts a new overlay layer. Call it after a change of key too, where some readers also
    /// forget accidentals.
    pub fn start_layer(&mut self) {
        self.layer_start = self.written.len();
    }

    /// Records which notes of a finished chord are tied.
    pub fn end_chord<'a>(&mut self, layer: u16, notes: impl Iterator<Item = &'a Note>) {
        self.tied
            .resize(self.tied.len().max(usize::from(layer) + 1), Vec::new());
        self.tied[usize::from(layer)] = notes
            .filter(|note| note.tied)
            .map(|note| note.spelling)
            .collect();
    }

    /// The text of a pitch: any accidental, the letter and the octave marks.
    pub fn pitch(&mut self, pitch: Spelling, layer: u16) -> String {
        // Readers differ on whether an accidental applies in other octaves and layers. Omit it only
        // if every reading gives this pitch.
        let in_key = self.key.alteration(pitch.letter);
        let is_read_right = |earlier: &[Spelling], reach: Reach| {
            let last = earlier.iter().rfind(|other| {
                other.letter == pitch.letter
                    && (reach == Reach::AllOctaves || other.octave == pitch.octave)
            });
            last.map_or(in_key, |last| last.alteration) == pitch.alteration
        };
        let in_layer = &self.written[self.layer_start..];
        let mut ties = self.tied.get(usize::from(layer)).into_iter().flatten();
        let all_readers_agree = [in_layer, &self.written].iter().all(|earlier| {
            is_read_right(earlier, Reach::SameOctave) && is_read_right(earlier, Reach::AllOctaves)
        });
        let no_tie_interferes = ties.all(|tied| {
            (tied.letter, tied.octave) != (pitch.letter, pitch.octave) || *tied == pitch
        });
        let no_earlier_microtone = self
            .written
            .iter()
            .all(|other| other.letter != pitch.letter || other.alteration.denom() == 1);
        let needs_no_accidental = all_readers_agree && no_tie_interferes && no_earlier_microtone;
        let mut text = String::new();
        if !needs_no_accidental {
            text = accidental(pitch.alteration, self.sharp_steps);
            self.written.push(pitch);
        }
        let (letter, octave) = (pitch.letter.to_char(), i32::from(pitch.octave));
        text.push(if octave >= 5 {
            letter.to_ascii_lowercase()
        } else {
            letter
        });
        text + &"'".repeat((octave - 5).max(0) as usize) + &",".repeat((4 - octave).max(0) as usize)
    }
}

/// The sign for an alteration in semitones. With `sharp_steps`, a numbered accidental counts steps
/// of the temperament.
pub fn accidental(alteration: Fraction, sharp_steps: Option<Fraction>) -> String {
    let (sign, size) = if alteration < Fraction::ZERO {
        ("_", -alteration)
    } else {
        ("^", alteration)
    };
    match (size.numer(), size.denom()) {
        (0, _) => "=".into(),
        (count @ 1..=2, 1) => sign.repeat(count as usize),
        (1, 2) => format!("{sign}/"),
        _ => format!("{sign}{}", size * sharp_steps.unwrap_or(Fraction::ONE)),
    }
}
