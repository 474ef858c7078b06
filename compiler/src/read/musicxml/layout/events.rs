//! Collects the elements other than chords and bar lines that one staff carries.

use std::collections::{HashSet, VecDeque};
use std::mem::discriminant;

use fife_abc::{Clef, Control, Decoration, Element, Fraction, Key};

use super::staves::Staff;
use crate::read::musicxml::ir::{StaffEvent, StaffScope, TimedElement};
use crate::read::musicxml::structure::ScoreStructure;
use crate::sort::CompactSort;

/// Elements that are still to be written, in time order.
pub type EventQueue = VecDeque<TimedElement>;

/// What a staff carries on behalf of other staves.
#[derive(Clone, Copy)]
pub struct StaffRole {
    /// The top staff of a part carries its chord symbols.
    pub is_top_of_part: bool,
    /// The sheet's first voice carries the tempos and the jumps.
    pub carries_global_events: bool,
}

/// Collects the elements of `staff`: its initial settings, those of `part_events` that apply to it,
/// and its share of `structure`.
pub fn collect(
    part_events: &[StaffEvent],
    staff: &Staff,
    role: StaffRole,
    structure: &ScoreStructure,
) -> EventQueue {
    let mut events = initial_settings(staff);
    events.extend(events_in_scope(part_events, staff, role));
    events.extend_from_slice(&structure.swing_changes);
    if role.carries_global_events {
        events.extend_from_slice(&structure.global_events);
    }
    // At each time, the settings come before the signs that attach to the note.
    events.compact_sort_by_key(|event| (event.time, attaches_to_note(&event.element)));
    events.dedup_by(|later, earlier| is_duplicate(later, earlier));
    match_hairpin_ends(&mut events);
    events.into()
}

/// Whether an element belongs to the note after it, rather than being a setting of the voice.
pub fn attaches_to_note(element: &Element) -> bool {
    matches!(
        element,
        Element::Decoration(_)
            | Element::ChordSymbol(_)
            | Element::Annotation(_)
            | Element::OtherDecoration(_)
    )
}

/// What holds until the score says otherwise: free time, C major, and percussion for a drum staff.
fn initial_settings(staff: &Staff) -> Vec<TimedElement> {
    let mut elements = vec![Element::Meter(None), Element::Key(Box::<Key>::default())];
    if staff.is_drums {
        elements.push(Element::Clef(Clef::new("perc".into(), 0)));
        elements.push(Element::Control(Control::DRUMS));
    }
    let at_start = |element| TimedElement {
        time: Fraction::ZERO,
        element,
        span: staff.span,
    };
    elements.into_iter().map(at_start).collect()
}

/// The events whose [`StaffScope`] includes `staff`. A drum staff takes none that concern pitch.
fn events_in_scope(
    part_events: &[StaffEvent],
    staff: &Staff,
    role: StaffRole,
) -> Vec<TimedElement> {
    let time_and_kind = |event: &StaffEvent| match &event.element {
        Element::Decoration(decoration) => Some((event.position.time, discriminant(decoration))),
        _ => None,
    };
    let own_decorations: HashSet<_> = part_events
        .iter()
        .filter(|event| event.scope == StaffScope::SharedFrom(staff.number))
        .map(time_and_kind)
        .collect();
    let is_in_scope = |event: &&StaffEvent| match event.scope {
        StaffScope::Staff(number) => number == staff.number,
        StaffScope::SharedFrom(number) => {
            number == staff.number || !own_decorations.contains(&time_and_kind(event))
        }
        StaffScope::AllStaves => true,
        StaffScope::TopStaff => role.is_top_of_part,
    };
    part_events
        .iter()
        .filter(is_in_scope)
        .filter(|event| !(staff.is_drums && is_for_pitched_notes(&event.element)))
        .map(|event| TimedElement {
            time: event.position.time,
            element: event.element.clone(),
            span: event.span,
        })
        .collect()
}

fn is_for_pitched_notes(element: &Element) -> bool {
    matches!(
        element,
        Element::Key(_)
            | Element::Clef(_)
            | Element::Transposition(_)
            | Element::Control(Control::Program(_))
    )
}

/// Whether two events say the same at the same time. Controls must also come from the same XML
/// element, so that the ABC output has a directive for each that the score states.
fn is_duplicate(first: &TimedElement, second: &TimedElement) -> bool {
    first.time == second.time
        && first.element == second.element
        && (first.span == second.span || !matches!(first.element, Element::Control(_)))
}

/// Gives each hairpin the end sign of its own kind. MusicXML has one `stop` for both kinds, which
/// is read as `CrescendoEnd`.
fn match_hairpin_ends(events: &mut [TimedElement]) {
    let mut end = Decoration::CrescendoEnd;
    for event in events {
        match &mut event.element {
            Element::Decoration(Decoration::CrescendoStart) => end = Decoration::CrescendoEnd,
            Element::Decoration(Decoration::DiminuendoStart) => end = Decoration::DiminuendoEnd,
            Element::Decoration(stop @ Decoration::CrescendoEnd) => *stop = end,
            _ => {}
        }
    }
}
