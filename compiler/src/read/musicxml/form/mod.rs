//! Musical form by the rules of MusicXML: the order in which the bars of a score are played.
//!
//! The input is a [`ScoreStructure`] and the aligned parts. A sheet is played by the rules of ABC,
//! which cannot say all that a score can: named segnos, an ending in the middle of a repeat, a note
//! for the second pass only. So [`play_order`] works out the order for itself. Most scores come out
//! as their signs would in ABC, and keep those signs. Any other is written out in played order.
//!
//! Read [`resolve`] first, and then [`sections`], [`play_order`] and [`write_out`].

mod budget;
mod play_order;
mod sections;
mod settings;
mod write_out;

use fife_abc::{Diagnostic, Element, Limits, Sheet, Span};

use super::diagnostics::{DiagnosticSink, check_limit};
use super::ir::{Part, TimedElement};
use super::structure::ScoreStructure;
use super::{layout, ties};
use crate::codes;
use crate::read::options::SheetForm;
use crate::sort::CompactSort;
use play_order::PlayOrder;

/// Joins the ties of `parts`, after writing the score out if its signs would not play it rightly.
/// `form_of` tells how a sheet is played. Errors about the whole score point at `span`.
///
/// # Errors
/// If the score exceeds a limit once it is played out.
pub fn resolve(
    mut structure: ScoreStructure,
    parts: &mut [Part],
    form_of: fn(&Sheet) -> Result<SheetForm, Diagnostic>,
    span: Span,
    sink: &mut DiagnosticSink,
) -> Result<ScoreStructure, Diagnostic> {
    let order = PlayOrder::new(&structure, span)?;
    let ranges = order.ranges();
    let by_signs = form_of(&layout::outline(&structure, meters(parts), span)?)?;
    for part in parts.iter_mut() {
        // Matching the ties of a chord takes time that is quadratic in its notes.
        for chord in &part.chords {
            let limit = Limits::default().chord_notes;
            check_limit(chord.notes.len(), limit, "notes in a chord", chord.span)?;
        }
        part.chords.compact_sort_by_key(|chord| chord.start());
    }

    let mut tie_plans = None;
    if by_signs.ranges == ranges && order.keeps_last_note() && !depends_on_pass(&structure, parts) {
        let mut budget = budget::Budget::new(span);
        for part in parts.iter() {
            budget.spend(ties::work(&part.chords, &ranges))?;
        }
        let plans = parts
            .iter()
            .map(|part| ties::plan(&part.chords, &ranges, &structure));
        tie_plans = plans.collect::<Option<Vec<_>>>();
    }
    let tie_plans = match tie_plans {
        Some(plans) => plans,
        None => {
            if let Some(jump) = order.jump_without_segno {
                let message = "there is no segno before this jump, so it is not taken";
                let hint = "add the segno in the notation program";
                sink.warn(codes::MISSING_SEGNO, message, jump, hint);
            }
            structure = write_out::write_out(structure, parts, &order, &by_signs, span)?;
            let plans = parts
                .iter()
                .map(|part| ties::plan_straight(&part.chords, &structure));
            plans.collect()
        }
    };
    for (part, plan) in parts.iter_mut().zip(tie_plans) {
        plan.apply(&mut part.chords, sink);
    }
    Ok(structure)
}

/// The time signatures of the first part, in time order.
fn meters(parts: &[Part]) -> Vec<TimedElement> {
    let events = parts.iter().take(1).flat_map(|part| &part.staff_events);
    let mut meters: Vec<_> = events
        .filter(|event| matches!(event.element, Element::Meter(_)))
        .map(|event| TimedElement {
            time: event.position.time,
            element: event.element.clone(),
            span: event.span,
        })
        .collect();
    meters.compact_sort_by_key(|meter| meter.time);
    meters
}

/// Whether a note, a tie or a setting applies on some passes only.
fn depends_on_pass(structure: &ScoreStructure, parts: &[Part]) -> bool {
    !structure.events_on_passes.is_empty()
        || parts.iter().any(|part| {
            (part.staff_events.iter()).any(|event| event.passes.is_some())
                || (part.chords.iter()).any(|chord| !chord.pass_limits.is_empty())
        })
}
