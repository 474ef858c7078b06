//! Gives a performance its instruments, its order of streams and its gain.

mod cast;
mod gain;
mod order;
mod slurs;
mod thin;

use std::collections::BTreeMap;
use std::num::NonZeroU8;

use fife_abc::Diagnostic;

use crate::instrument::{Bank, Instrument, InstrumentScope, SampleCache};
use crate::perform::{Performance, PlayedNote};

/// The choices that are made outside the tune, and win over it.
#[derive(Clone, Debug, Default)]
pub(crate) struct ArrangeOptions {
    pub instruments: Vec<InstrumentChoice>,
    pub bank: Bank,
    pub core: bool,
    pub voices: Option<NonZeroU8>,
}

/// An instrument that takes the place of the one that a tune names.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InstrumentChoice {
    /// A voice's id or name. None for every written voice but drums.
    pub voice: Option<String>,
    /// A preset, or an instrument that the tune defines.
    pub name: String,
}

impl InstrumentChoice {
    /// Has `voice`, or all, play on the instrument `name`.
    pub fn new(voice: Option<&str>, name: &str) -> Self {
        Self {
            voice: voice.map(str::to_owned),
            name: name.to_owned(),
        }
    }
}

/// What the `arrange` stage hands to `encode`.
#[derive(Clone, Debug)]
pub(crate) struct Arrangement {
    /// With one voice for each stream, in the order of the blob.
    pub performance: Performance,
    /// Each once, and only those that are played.
    pub performers: Vec<InstrumentEntry>,
    /// What the notes' sounds now index: one for each sound of each voice.
    pub parts: Vec<Part>,
    /// The amplitude of a 0 dB instrument at level 127, as a share of full scale.
    pub gain: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub performer: InstrumentId,
    /// The name of its instrument.
    pub name: String,
    /// The nearest General MIDI program, or none for drums.
    pub program: Option<u8>,
}

/// An index into [`Arrangement::performers`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct InstrumentId(pub usize);

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum InstrumentEntry {
    Instrument(Instrument),
    /// An instrument for each drum number.
    Kit(BTreeMap<u8, InstrumentId>),
}

/// Returns `None` if it reported an error.
pub(crate) fn arrange(
    mut performance: Performance,
    casting: &ArrangeOptions,
    files: &SampleCache,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Arrangement> {
    let reported = diagnostics.len();
    if let Err(error) =
        InstrumentScope::check_count(performance.definitions.iter().map(|it| it.span))
    {
        diagnostics.push(error);
        return None;
    }
    let mut library = InstrumentScope::over(casting.bank.library());
    for definition in &performance.definitions {
        library.define(definition, files, diagnostics);
    }
    order::by_importance(&mut performance.voices);
    let mut arrangement = cast::cast(performance, &library, casting, diagnostics);
    if diagnostics[reported..].iter().any(Diagnostic::is_error) {
        return None;
    }
    if let Some(voices) = casting.voices {
        diagnostics.extend(thin::fit(&mut arrangement, voices.get().into()));
    }
    slurs::restrike_where_needed(&mut arrangement);
    arrangement.gain = gain::gain(&arrangement);
    Some(arrangement)
}

impl Arrangement {
    pub fn instrument(&self, note: &PlayedNote) -> Option<&Instrument> {
        let mut id = self.parts[note.sound.0].performer;
        loop {
            match &self.performers[id.0] {
                InstrumentEntry::Instrument(instrument) => return Some(instrument),
                InstrumentEntry::Kit(drums) => id = *drums.get(&note.pitch.midi())?,
            }
        }
    }
}
