//! Builds the wavetable of each table sound, for the notes that the tune plays on it.

use super::arrangement::{Arrangement, InstrumentEntry, InstrumentId};
use crate::instrument::NoteExtent;
use crate::perform::PlayedNote;

/// The pitches that every note of a table sound reaches must be final.
pub(super) fn build(arrangement: &mut Arrangement) {
    let is_table_sound = |entry: &InstrumentEntry| matches!(entry, InstrumentEntry::Instrument(it) if it.is_table_sound());
    if !arrangement.instruments.iter().any(is_table_sound) {
        return;
    }
    let mut notes = vec![Vec::new(); arrangement.instruments.len()];
    for note in (arrangement.performance.voices.iter()).flat_map(|voice| &voice.notes) {
        if let Some(InstrumentId(index)) = arrangement.instrument_id(note) {
            notes[index].push(note);
        }
    }
    for (entry, notes) in arrangement.instruments.iter_mut().zip(notes) {
        if let InstrumentEntry::Instrument(instrument) = entry
            && instrument.is_table_sound()
            && let Some(usage) = instrument.usage(notes.into_iter().map(extent))
        {
            instrument.build_wavetable(usage);
        }
    }
}

fn extent(note: &PlayedNote) -> NoteExtent {
    let automation = note.automation.as_deref();
    let bends = automation.map_or(&[][..], |it| it.pitch.points());
    let bends = || bends.iter().map(|point| point.value);
    NoteExtent {
        pitch: f64::from(note.pitch.fine()) / 256.0,
        bend: bends().fold(0.0, f64::min)..=bends().fold(0.0, f64::max),
        vibrato: automation.and_then(|it| it.vibrato.max()).unwrap_or(0.0),
        level: (note.loudness.dynamic).saturating_add_signed(note.loudness.accent),
    }
}
