//! The output of the `arrange` stage.

use std::collections::BTreeMap;
use std::slice::Chunks;

use fife_player::format::instrument::MAX_ARPEGGIO_NOTES;

use crate::instrument::{Instrument, Parameter};
use crate::perform::{Performance, PlayedNote};

/// A performance with its instruments resolved, ready for `encode`.
#[derive(Clone, Debug)]
pub(crate) struct Arrangement {
    /// Has one voice for each stream, in the blob's order.
    pub performance: Performance,
    /// The instrument table: every instrument and kit that is played, without duplicates.
    pub instruments: Vec<InstrumentEntry>,
    /// One entry for each instrument that each voice asks for. After arranging, a note's `sound` is
    /// an index into this list, and no longer into the performance's own.
    pub assignments: Vec<Assignment>,
    /// The amplitude of a 0 dB instrument at volume 127, as a fraction of full scale.
    pub gain: f64,
}

/// The instrument that was chosen for one instrument reference of one voice.
#[derive(Clone, Debug)]
pub(crate) struct Assignment {
    pub instrument: InstrumentId,
    /// The instrument's name in lower case, or "drums".
    pub name: String,
    /// The nearest General MIDI program, or none for drums.
    pub program: Option<u8>,
}

/// An index into [`Arrangement::instruments`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct InstrumentId(pub usize);

/// One record of the instrument table.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum InstrumentEntry {
    Instrument(Instrument),
    /// A drum kit: the instrument for each General MIDI drum number that is played.
    Kit(BTreeMap<u8, InstrumentId>),
}

impl Arrangement {
    /// Splits the notes that a voice starts together into those that share a synth voice: several
    /// for an arpeggio, and otherwise one.
    pub fn split_among_synth_voices<'n>(&self, chord: &'n [PlayedNote]) -> Chunks<'n, PlayedNote> {
        let is_arpeggio = chord
            .iter()
            .all(|note| note.instrument == chord[0].instrument)
            && self
                .instrument(&chord[0])
                .is_some_and(|instrument| instrument.get(Parameter::Arpeggio) != 0.0);
        chord.chunks(if is_arpeggio { MAX_ARPEGGIO_NOTES } else { 1 })
    }

    /// The instrument that plays `note`, looking through a kit. `None` if the kit lacks the drum.
    pub fn instrument(&self, note: &PlayedNote) -> Option<&Instrument> {
        match &self.instruments[self.instrument_id(note)?.0] {
            InstrumentEntry::Instrument(instrument) => Some(instrument),
            InstrumentEntry::Kit(_) => None,
        }
    }

    /// The place in the table of [that instrument](Self::instrument).
    pub fn instrument_id(&self, note: &PlayedNote) -> Option<InstrumentId> {
        let id = self.assignments[note.instrument.0].instrument;
        match &self.instruments[id.0] {
            InstrumentEntry::Instrument(_) => Some(id),
            InstrumentEntry::Kit(drums) => drums.get(&note.pitch.midi()).copied(),
        }
    }
}
