//! Picks the marks that one staff bears.

use std::collections::{BTreeMap, HashSet, VecDeque};
use std::mem::discriminant;

use fife_abc::{Clef, Control, Decoration, Dynamic, Element, Fraction, Key, Span};

use super::super::draft::{Mark, Reach};
use super::super::form::Form;
use super::lanes::Staff;

/// In time order.
pub type Marks = VecDeque<(Fraction, Element, Span)>;

pub fn of_staff(marks: &[Mark], staff: &Staff, is_top: bool, form: &Form, conducts: bool) -> Marks {
    let kind = |mark: &Mark| match &mark.element {
        Element::Decoration(decoration) => Some((mark.at.time, discriminant(decoration))),
        _ => None,
    };
    let own: HashSet<_> = marks
        .iter()
        .filter(|mark| mark.reach == Reach::Shared(staff.number))
        .map(kind)
        .collect();
    let reaches = |mark: &&Mark| match mark.reach {
        Reach::Staff(number) => number == staff.number,
        Reach::Shared(number) => number == staff.number || !own.contains(&kind(mark)),
        Reach::Part => true,
        Reach::Top => is_top,
    };
    let concerns_pitch = |element: &Element| {
        matches!(
            element,
            Element::Key(_)
                | Element::Clef(_)
                | Element::Transposition(_)
                | Element::Control(Control::Program(_))
        )
    };
    let mut opening = vec![Element::Meter(None), Element::Key(Box::<Key>::default())];
    if staff.is_drums {
        opening.push(Element::Clef(Clef::new("perc".into(), 0)));
        opening.push(Element::Control(Control::DRUMS));
    }
    let picked = marks
        .iter()
        .filter(reaches)
        .filter(|mark| !(staff.is_drums && concerns_pitch(&mark.element)));
    let mut all: Vec<_> = (opening
        .into_iter()
        .map(|element| (Fraction::ZERO, element, staff.span)))
    .chain(picked.map(|mark| (mark.at.time, mark.element.clone(), mark.span)))
    .chain(form.controls.iter().cloned())
    .chain(form.conducted.iter().filter(|_| conducts).cloned())
    .collect();
    // Settings come before the signs that stand on the note.
    all.sort_by_key(|(at, element, _)| (*at, stands_on_a_note(element)));
    // Each XML element that sets a control keeps its own event.
    all.dedup_by(|later, earlier| {
        (later.0, &later.1) == (earlier.0, &earlier.1)
            && (later.2 == earlier.2 || !matches!(later.1, Element::Control(_)))
    });
    match_wedges(&mut all);
    add_own_levels(&mut all, staff);
    all.into()
}

pub fn stands_on_a_note(element: &Element) -> bool {
    matches!(
        element,
        Element::Decoration(_) | Element::ChordSymbol(_) | Element::Annotation(_)
    )
}

/// Marks each place where the notes' own levels take over from the dynamics, change, or give way.
fn add_own_levels(marks: &mut Vec<(Fraction, Element, Span)>, staff: &Staff) {
    let mut onsets = BTreeMap::new();
    for chord in staff
        .lanes
        .iter()
        .flatten()
        .filter(|chord| !chord.notes.is_empty())
    {
        let (level, _) = onsets.entry(chord.at.time).or_insert((None, chord.span));
        *level = chord.level.max(*level);
    }
    let (mut written, mut in_force, mut added) = (Dynamic::Mf, Dynamic::Mf, Vec::new());
    let mut earlier = marks.iter().peekable();
    for (at, (own, span)) in onsets {
        while let Some((_, element, _)) = earlier.next_if(|(time, ..)| *time <= at) {
            if let Element::Decoration(Decoration::Dynamic(level)) = *element {
                (written, in_force) = (level, level);
            }
        }
        let level = own.unwrap_or(written);
        if std::mem::replace(&mut in_force, level) != level {
            added.push((at, Element::Decoration(Decoration::Dynamic(level)), span));
        }
    }
    marks.extend(added);
    marks.sort_by_key(|&(at, ..)| at);
}

/// A score's wedge just stops, and ABC says which kind does.
fn match_wedges(marks: &mut [(Fraction, Element, Span)]) {
    let mut end = Decoration::CrescendoEnd;
    for (_, element, _) in marks {
        match element {
            Element::Decoration(Decoration::CrescendoStart) => end = Decoration::CrescendoEnd,
            Element::Decoration(Decoration::DiminuendoStart) => end = Decoration::DiminuendoEnd,
            Element::Decoration(stop @ Decoration::CrescendoEnd) => *stop = end,
            _ => {}
        }
    }
}
