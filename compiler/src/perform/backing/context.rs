//! What the generators of chords, drums and drones share.

use fife_abc::Span;

use crate::perform::expression::dynamics::Dynamics;
use crate::perform::instrument_refs::InstrumentRefs;
use crate::perform::limits::LimitCounter;
use crate::perform::performance::{
    Articulation, InstrumentRefId, Loudness, Origin, Pan, Pitch, PlayedNote,
};
use crate::perform::played_time::PlayedTime;
use crate::perform::time_range::TimeRange;
use crate::perform::voice::VoiceContext;

/// The written voice to accompany, and the state of the tune that generating notes updates.
pub struct BackingContext<'a> {
    pub voice: &'a VoiceContext<'a>,
    pub dynamics: &'a Dynamics,
    pub time: PlayedTime<'a>,
    pub instruments: &'a mut InstrumentRefs,
    /// Counts the generated notes of the whole tune.
    pub counter: &'a mut LimitCounter,
    /// Counts the points of the whole tune's curves.
    pub points: &'a mut LimitCounter,
}

/// An accompaniment note on the MIDI `key`, panned to the centre. `span` is the source text that
/// gave rise to it.
pub fn generated_note(
    range: TimeRange,
    key: u8,
    loudness: Loudness,
    instrument: InstrumentRefId,
    span: Span,
) -> PlayedNote {
    PlayedNote {
        start: range.start,
        length: range.length(),
        pitch: Pitch::from_midi(key),
        loudness,
        articulation: Articulation::Regular,
        instrument,
        pan: Pan::CENTER,
        automation: None,
        origin: Origin {
            span,
            spelling: None,
        },
    }
}
