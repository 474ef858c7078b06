//! Slurs on instruments that cannot hold a note.

use fife_player::Articulation::{Regular, Slur, SlurBegin, SlurEnd};

use super::Arrangement;
use crate::instrument::Instrument;
use crate::perform::PlayedNote;

/// Has such instruments strike every note, as a pianist does under a slur.
pub(super) fn restrike_where_needed(arrangement: &mut Arrangement) {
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
