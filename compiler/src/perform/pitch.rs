//! From a written note to the pitch that sounds.

use fife_abc::{Dialect, Fraction, Note, Spelling};

use super::performance::Pitch;
use super::settings::Settings;

/// The General MIDI drums that LOTRO drum notes play in octaves 3, 4 and 5: bass drum, snare and
/// closed hi-hat. The game assigns its samples to pitches in no order, but lower notes tend to be
/// deeper.
const LOTRO_DRUMS: [i64; 3] = [36, 38, 42];

/// The sounding pitch of `note`, or its General MIDI key in a drum voice. `None` outside the MIDI
/// range.
pub fn of_note(note: &Note, settings: &Settings, dialect: Dialect) -> Option<Pitch> {
    if settings.is_drums() {
        from_midi(drum_key(note, settings, dialect).into())
    } else {
        of_spelling(note.spelling, note.transposition, settings)
    }
}

/// The General MIDI key that `note` plays in a drum voice. The voice's drum map comes first.
fn drum_key(note: &Note, settings: &Settings, dialect: Dialect) -> i64 {
    let look_up = |wanted| {
        let mut entries = settings.drum_map.iter();
        entries.find(|&&(spelling, _)| spelling == wanted)
    };
    // A sharp or flat that only the key signature adds must not hide the map's entry for the letter.
    let natural = Spelling {
        alteration: Fraction::ZERO,
        ..note.spelling
    };
    match look_up(note.spelling).or_else(|| look_up(natural).filter(|_| !note.has_accidental)) {
        Some(&(_, key)) => key.into(),
        None if dialect == Dialect::Lotro => {
            LOTRO_DRUMS[(note.spelling.octave.clamp(3, 5) - 3) as usize]
        }
        None => note.spelling.midi().round(),
    }
}

/// The pitch of `spelling` in the voice's temperament, moved by `transposition` semitones and then
/// detuned. `None` outside the MIDI range.
pub fn of_spelling(
    spelling: Spelling,
    transposition: Fraction,
    settings: &Settings,
) -> Option<Pitch> {
    let mut midi = settings.temperament.midi(spelling) + transposition;
    if settings.detuning != [0; 12] {
        let cents = settings.detuning[midi.round().rem_euclid(12) as usize];
        midi += Fraction::new(cents.into(), 100);
    }
    from_midi(midi)
}

/// Rounds a fractional MIDI key to the player's resolution. `None` outside 0 to 127.
fn from_midi(midi: Fraction) -> Option<Pitch> {
    let fine_per_semitone = i64::from(Pitch::from_midi(1).fine());
    let fine = u16::try_from((midi * fine_per_semitone.into()).round()).ok()?;
    (fine <= Pitch::from_midi(127).fine()).then(|| Pitch::from_fine(fine))
}
