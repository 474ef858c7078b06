//! Pitches, with the accidentals that every reader needs and no others.

use fife_abc::{Fraction, Key, Note, Spelling};

/// What a reader knows at some place in a bar.
#[derive(Default)]
pub struct Speller {
    pub key: Key,
    /// In a tune of equal steps other than twelve, how many make a sharp.
    pub sharp_steps: Option<Fraction>,
    /// The accidentals written so far in this bar.
    written: Vec<Spelling>,
    /// How many of those are from earlier layers, which some readers forget.
    of_other_layers: usize,
    /// For each layer, the notes whose ties may carry an accidental on.
    tied: Vec<Vec<Spelling>>,
}

impl Speller {
    pub fn start_bar(&mut self) {
        self.written.clear();
        self.of_other_layers = 0;
    }

    /// Also after a change of key.
    pub fn start_layer(&mut self) {
        self.of_other_layers = self.written.len();
    }

    pub fn end_chord<'a>(&mut self, layer: u16, notes: impl Iterator<Item = &'a Note>) {
        self.tied
            .resize(self.tied.len().max(usize::from(layer) + 1), Vec::new());
        self.tied[usize::from(layer)] = notes
            .filter(|note| note.tied)
            .map(|note| note.spelling)
            .collect();
    }

    pub fn pitch(&mut self, pitch: Spelling, layer: u16) -> String {
        // Readers differ on whether an accidental reaches other octaves and layers. All must agree.
        let in_key = self.key.alteration(pitch.letter);
        let is_read_right = |earlier: &[Spelling], in_all_octaves: bool| {
            let last = earlier.iter().rfind(|it| {
                it.letter == pitch.letter && (in_all_octaves || it.octave == pitch.octave)
            });
            last.map_or(in_key, |it| it.alteration) == pitch.alteration
        };
        let own = &self.written[self.of_other_layers..];
        let mut ties = self.tied.get(usize::from(layer)).into_iter().flatten();
        let is_plain = [own, &self.written]
            .iter()
            .all(|it| is_read_right(it, false) && is_read_right(it, true))
            && ties
                .all(|it| (it.letter, it.octave) != (pitch.letter, pitch.octave) || *it == pitch)
            && self
                .written
                .iter()
                .all(|it| it.letter != pitch.letter || it.alteration.denom() == 1);
        let mut text = String::new();
        if !is_plain {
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
