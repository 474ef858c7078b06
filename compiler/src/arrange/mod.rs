//! The third stage: gives a [`Performance`] its instruments, stream order and gain.
//!
//! The input is a performance, whose notes only name the instruments that they want. The output is
//! an [`Arrangement`], in which every note has an instrument or a drum kit, and each voice
//! will become one stream of the blob. Every voice keeps at least one note, and its notes stay in
//! order of start. Only `polyphony` removes notes, and it reports what it did.
//!
//! Read [`arrange`] first: it calls `order`, `assign`, `glissandi`, `automation`, `polyphony`,
//! `slurs` and `gain` in turn.

mod arrangement;
mod assign;
mod automation;
mod gain;
mod glissandi;
mod options;
mod order;
mod polyphony;
mod slurs;

pub(crate) use arrangement::{Arrangement, Assignment, InstrumentEntry};
pub(crate) use options::ArrangeOptions;
pub use options::InstrumentChoice;

use fife_abc::Diagnostic;

use crate::instrument::{Definition, InstrumentScope, SampleCache};
use crate::perform::Performance;

/// Runs the stage. Returns `None` if it added an error to `diagnostics`.
pub(crate) fn arrange(
    mut performance: Performance,
    options: &ArrangeOptions,
    samples: &SampleCache,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Arrangement> {
    let earlier_diagnostics = diagnostics.len();
    if let Err(error) =
        InstrumentScope::check_count(performance.definitions.iter().map(|text| text.span))
    {
        diagnostics.push(error);
        return None;
    }
    let mut scope = InstrumentScope::with_parent(options.bank.scope());
    for text in &performance.definitions {
        if let Some(definition) = Definition::parse(text, diagnostics) {
            definition.add_to(&mut scope, samples, diagnostics);
        }
    }
    order::promote_bass(&mut performance.voices);
    let mut arrangement = assign::assign_instruments(performance, &scope, options, diagnostics);
    if diagnostics[earlier_diagnostics..]
        .iter()
        .any(Diagnostic::is_error)
    {
        return None;
    }
    if let Err(error) = glissandi::play(&mut arrangement)
        .and_then(|()| automation::move_onto_notes(&mut arrangement))
    {
        diagnostics.push(error);
        return None;
    }
    if let Some(max_synth_voices) = options.voices {
        diagnostics.extend(polyphony::reduce(
            &mut arrangement,
            max_synth_voices.get().into(),
        ));
    }
    slurs::remove_unplayable(&mut arrangement);
    arrangement.gain = gain::track_gain(&arrangement);
    Some(arrangement)
}
