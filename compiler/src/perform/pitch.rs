//! From a written note to the pitch that sounds.

use fife_abc::{Dialect, Fraction, Note, Spelling};

use super::Pitch;
use super::settings::Settings;

/// None outside the MIDI range.
pub fn of_note(note: &Note, settings: &Settings, dialect: Dialect) -> Option<Pitch> {
    if !settings.is_drums() {
        return tuned(note.spelling, note.transposition, settings);
    }
    // The key signature means nothing to a drum.
    let natural = Spelling {
        alteration: Fraction::ZERO,
        ..note.spelling
    };
    let mapped = |spelling| {
        settings
            .drum_map
            .iter()
            .find(|&&(mapped, _)| mapped == spelling)
    };
    let key =
        match mapped(note.spelling).or_else(|| mapped(natural).filter(|_| !note.has_accidental)) {
            Some(&(_, drum)) => drum.into(),
            // The game's pitches pick samples in no order. Lower ones at least tend to be deeper.
            None if dialect == Dialect::Lotro => {
                [36, 38, 42][(note.spelling.octave.clamp(3, 5) - 3) as usize]
            }
            None => note.spelling.midi().round(),
        };
    from_midi(key.into())
}

pub fn tuned(spelling: Spelling, transposition: Fraction, settings: &Settings) -> Option<Pitch> {
    let mut midi = settings.temperament.midi(spelling) + transposition;
    if settings.detuning != [0; 12] {
        midi += Fraction::new(
            settings.detuning[midi.round().rem_euclid(12) as usize].into(),
            100,
        );
    }
    from_midi(midi)
}

fn from_midi(midi: Fraction) -> Option<Pitch> {
    let semitone = i64::from(Pitch::from_midi(1).fine());
    let fine = u16::try_from((midi * semitone.into()).round()).ok()?;
    (fine <= Pitch::from_midi(127).fine()).then(|| Pitch::from_fine(fine))
}
