//! The third stage: gives a [`Performance`] its instruments, stream order and gain.
//!
//! The input is a performance, whose notes only name the instruments that they want. The output is
//! an [`Arrangement`], in which every note has an instrument or a drum kit, and each voice
//! will become one stream of the blob. Every voice keeps at least one note, and its notes stay in
//! order of start. Only `polyphony` removes notes, and it reports what it did.
//!
//! Read [`arrange`] first: it calls `assign`, `glissandi`, `automation`, `polyphony`, `slurs`,
//! `wavetables` and `gain` in turn. `order` sorts the streams, and `salience` finds what matters most
//! in a MIDI file. `importance` ranks the notes of the result, for `fit`.

mod arrangement;
mod assign;
mod automation;
mod gain;
mod glissandi;
mod importance;
mod options;
mod order;
mod polyphony;
mod salience;
mod slurs;
mod wavetables;

pub(crate) use arrangement::{Arrangement, Assignment, InstrumentEntry, InstrumentId};
pub(crate) use importance::{RankedNote, ranked_notes};
pub(crate) use options::ArrangeOptions;
pub use options::InstrumentChoice;
pub(crate) use slurs::remove_unplayable as remove_unplayable_slurs;

use fife_abc::Diagnostic;

use crate::instrument::{Definition, InstrumentScope, SampleCache};
use crate::perform::{Performance, Timing};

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
    match performance.timing {
        Timing::Written => order::promote_bass(&mut performance.voices),
        Timing::Recorded => order::sort_chords(&mut performance.voices),
    }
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
    let max_voices = options.voices.map(|voices| voices.get().into());
    diagnostics.extend(fit_to_player(&mut arrangement, max_voices));
    slurs::remove_unplayable(&mut arrangement);
    wavetables::build(&mut arrangement);
    arrangement.gain = gain::track_gain(&arrangement);
    Some(arrangement)
}

/// Thins the tune for a player of `max_voices`, if that is given, and orders a MIDI file's streams.
/// Returns a note for the user if the tune was thinned.
fn fit_to_player(arrangement: &mut Arrangement, max_voices: Option<usize>) -> Option<Diagnostic> {
    let has_many_streams = order::has_unread_streams(&arrangement.performance.voices, max_voices);
    let needs_ranking = arrangement.performance.timing == Timing::Recorded
        && (has_many_streams || max_voices.is_some());
    let ranking = needs_ranking.then(|| salience::rank(arrangement));
    let changes = max_voices.map(|max| polyphony::thin(arrangement, ranking.as_ref(), max));
    if let Some(ranking) = ranking.filter(|_| has_many_streams) {
        order::sort_by_importance(&mut arrangement.performance.voices, &ranking);
    }
    polyphony::merge_streams(arrangement, max_voices?, changes?)
}
