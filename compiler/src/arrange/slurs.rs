//! Slurs on instruments that cannot hold a note.

use fife_player::Articulation::{Regular, Slur, SlurBegin, SlurEnd};

use super::Arrangement;
use crate::instrument::Parameter;

/// Below this sustain an instrument is struck or plucked, and a slurred phrase would die away.
const LEAST_SUSTAIN: f64 = 0.3;

/// Has such instruments strike every note, as a pianist does under a slur.
pub(super) fn restrike_where_needed(arrangement: &mut Arrangement) {
    for index in 0..arrangement.performance.voices.len() {
        let mut notes = std::mem::take(&mut arrangement.performance.voices[index].notes);
        for note in notes
            .iter_mut()
            .filter(|note| matches!(note.articulation, SlurBegin | Slur | SlurEnd))
        {
            if arrangement
                .instrument(index, note)
                .is_none_or(|it| it.get(Parameter::Sustain) < LEAST_SUSTAIN)
            {
                note.articulation = Regular;
            }
        }
        arrangement.performance.voices[index].notes = notes;
    }
}
