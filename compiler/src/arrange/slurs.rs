//! Removes slurs from instruments that cannot sustain a note.

use fife_player::Articulation::{Regular, Slur, SlurBegin, SlurEnd};

use super::arrangement::Arrangement;
use crate::instrument::Instrument;
use crate::perform::PlayedNote;

/// Makes each slurred note a regular one if its instrument would die away under the slur. Every
/// note then has its own attack, as on a piano.
pub(crate) fn remove_unplayable(arrangement: &mut Arrangement) {
    let mut voices = std::mem::take(&mut arrangement.performance.voices);
    for note in voices.iter_mut().flat_map(|voice| &mut voice.notes) {
        if is_slurred(note)
            && !arrangement
                .instrument(note)
                .is_some_and(Instrument::can_slur)
        {
            note.articulation = Regular;
        }
    }
    arrangement.performance.voices = voices;
}

pub(super) fn is_slurred(note: &PlayedNote) -> bool {
    matches!(note.articulation, SlurBegin | Slur | SlurEnd)
}
