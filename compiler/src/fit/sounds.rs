//! The plainer and shorter forms of each instrument.

use super::edit::{Plainness, Tail, Variant};
use crate::arrange::{Arrangement, InstrumentEntry, InstrumentId};
use crate::instrument::{Instrument, Parameter};

/// The `release` and the fixed `length` of a [`Tail::Short`], in milliseconds.
const SHORT: Envelope = Envelope {
    release_ms: 250.0,
    length_ms: 200.0,
};
/// The same for a [`Tail::Cut`]. The length keeps the part of a drum that tells which drum it is.
const CUT: Envelope = Envelope {
    release_ms: 30.0,
    length_ms: 60.0,
};

/// The two times that decide when a note falls silent.
#[derive(Clone, Copy)]
pub(super) struct Envelope {
    pub release_ms: f64,
    /// Zero if the note's own length counts.
    pub length_ms: f64,
}

/// For each entry of the instrument table, its form at each [`Plainness`]. A kit has none.
pub(super) struct Sounds(Vec<Vec<Instrument>>);

impl Sounds {
    pub fn new(arrangement: &Arrangement) -> Self {
        let forms = |entry: &InstrumentEntry| match entry {
            InstrumentEntry::Instrument(original) => {
                vec![original.clone(), steady(original), core(original)]
            }
            InstrumentEntry::Kit(_) => Vec::new(),
        };
        Self(arrangement.instruments.iter().map(forms).collect())
    }

    /// Whether `plainness` gives another sound than `current` does.
    pub fn differs(&self, id: InstrumentId, current: Plainness, plainness: Plainness) -> bool {
        self.form(id, current) != self.form(id, plainness)
    }

    /// Whether each record of this form holds a wavetable.
    pub fn has_table(&self, id: InstrumentId, plainness: Plainness) -> bool {
        self.form(id, plainness).wavetable_bytes().is_some()
    }

    pub fn envelope(&self, id: InstrumentId, variant: Variant) -> Envelope {
        let form = self.form(id, variant.plainness);
        let own = Envelope {
            release_ms: form.get(Parameter::Release),
            length_ms: form.get(Parameter::Length),
        };
        let limit = match variant.tail {
            // To halve a tail or less is not worth a record.
            Tail::Short if own.total_ms() > 2.0 * SHORT.total_ms() => SHORT,
            Tail::Full | Tail::Short => own,
            Tail::Cut => CUT,
        };
        Envelope {
            release_ms: own.release_ms.min(limit.release_ms),
            length_ms: own.length_ms.min(limit.length_ms),
        }
    }

    pub fn instrument(&self, id: InstrumentId, variant: Variant) -> Instrument {
        let mut instrument = self.form(id, variant.plainness).clone();
        let envelope = self.envelope(id, variant);
        lower(&mut instrument, Parameter::Release, envelope.release_ms);
        lower(&mut instrument, Parameter::Length, envelope.length_ms);
        instrument
    }

    fn form(&self, id: InstrumentId, plainness: Plainness) -> &Instrument {
        &self.0[id.0][plainness as usize]
    }
}

impl Envelope {
    fn total_ms(self) -> f64 {
        self.length_ms + self.release_ms
    }
}

fn steady(original: &Instrument) -> Instrument {
    let mut steady = original.clone();
    for parameter in [Parameter::Vibrato, Parameter::Tremolo, Parameter::DutyDepth] {
        lower(&mut steady, parameter, 0.0);
    }
    // A detuned table sound reads its cycle twice. The waves of a mixture cost the same in tune.
    if steady.is_table_sound() {
        lower(&mut steady, Parameter::Detune, 0.0);
    }
    steady
}

/// The core has no arpeggio, and would give each note of the chord a voice.
fn core(original: &Instrument) -> Instrument {
    if original.get(Parameter::Arpeggio) == 0.0 {
        original.core_fallback()
    } else {
        steady(original)
    }
}

/// Sets `parameter` only if that lowers it, so that an instrument which needs no change stays equal.
fn lower(instrument: &mut Instrument, parameter: Parameter, value: f64) {
    if value < instrument.get(parameter) {
        instrument.set(parameter, value);
    }
}
