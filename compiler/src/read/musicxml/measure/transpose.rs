//! Reads the `transpose` element, which acts at its time in the measure rather than in file order.

use std::collections::HashMap;

use fife_abc::{Element, Fraction};
use roxmltree::{Node, NodeId};

use super::pitch::StaffTransposition;
use super::reader::PartReader;
use super::values::{MAX_STAVES, parse_staff_number, staff_of};
use crate::read::musicxml::ir::StaffScope;
use crate::read::musicxml::node::NodeExt;
use crate::sort::CompactSort;

/// Indexed by staff number, so the first entry is not used.
pub type Transpositions = [StaffTransposition; MAX_STAVES as usize + 1];

/// The transpositions of a measure that has a `transpose`, worked out in time order. After a
/// `backup`, the file lists notes that come before a change that it has already stated.
pub struct TranspositionSchedule {
    by_note: HashMap<NodeId, StaffTransposition>,
    at_end: Transpositions,
}

impl PartReader<'_, '_> {
    /// Looks ahead through `measure`, which is about to be read.
    pub fn schedule_transpositions(&mut self, measure: Node) {
        let mut attributes = measure.children_named("attributes");
        if !attributes.any(|attributes| attributes.has_child("transpose")) {
            return;
        }
        let mut timed = timed_notes_and_transposes(measure, self.divisions);
        timed.compact_sort_by_key(|&(time, node)| (time, node.name() == "note"));
        let mut current = self.transpositions;
        let mut by_note = HashMap::new();
        for (_, node) in timed {
            if node.name() == "note" {
                by_note.insert(node.id(), current[usize::from(staff_of(node))]);
            } else {
                apply_transpose(node, &mut current);
            }
        }
        self.transposition_schedule = Some(TranspositionSchedule {
            by_note,
            at_end: current,
        });
    }

    /// Makes the last transposition of the measure that has been read hold for the next.
    pub fn finish_transpositions(&mut self) {
        if let Some(schedule) = self.transposition_schedule.take() {
            for (current, at_end) in self.transpositions.iter_mut().zip(schedule.at_end) {
                *current = at_end.with_clef_of(*current);
            }
        }
    }

    /// The transposition in force for `note`.
    pub fn transposition_of(&self, note: Node) -> StaffTransposition {
        let current = self.transpositions[usize::from(staff_of(note))];
        let schedule = self.transposition_schedule.as_ref();
        let scheduled = schedule.and_then(|schedule| schedule.by_note.get(&note.id()));
        scheduled.map_or(current, |scheduled| scheduled.with_clef_of(current))
    }

    pub fn read_transpose(&mut self, node: Node) {
        let mut changed = self.transpositions;
        apply_transpose(node, &mut changed);
        for staff in 1..=MAX_STAVES {
            self.set_transposition(staff, changed[usize::from(staff)], node);
        }
    }

    /// Replaces a staff's transposition, and adds an event if that changes how its pitches sound.
    pub fn set_transposition(&mut self, staff: u8, transposition: StaffTransposition, node: Node) {
        let previous =
            std::mem::replace(&mut self.transpositions[usize::from(staff)], transposition);
        let semitones = transposition.written_to_sounding();
        if semitones != previous.written_to_sounding() {
            let element = Element::Transposition(semitones);
            self.add_staff_event(self.position(), element, StaffScope::Staff(staff), node);
        }
    }
}

/// Applies a `transpose` element, which is for every staff unless it names one.
fn apply_transpose(node: Node, transpositions: &mut Transpositions) {
    let number = |name| node.child_number(name).unwrap_or_default();
    let doubling_octaves = node.child("double").map(|double| {
        if double.attribute_is("above", "yes") {
            1
        } else {
            -1
        }
    });
    let staff = node.attribute("number").and_then(parse_staff_number);
    for staff in staff.map_or(1..=MAX_STAVES, |staff| staff..=staff) {
        let transposition = &mut transpositions[usize::from(staff)];
        transposition.semitones = number("chromatic") + number("octave-change") * 12.into();
        transposition.doubling_octaves = doubling_octaves;
    }
}

/// The `note` and `transpose` elements of `measure` in file order, each with its stated time.
fn timed_notes_and_transposes<'a>(
    measure: Node<'a, 'a>,
    mut divisions: Fraction,
) -> Vec<(Fraction, Node<'a, 'a>)> {
    let mut timed = Vec::new();
    let mut time = Fraction::ZERO;
    let mut chord_start = Fraction::ZERO;
    for node in measure.elements() {
        let duration = node.child_number("duration").unwrap_or_default() / divisions;
        match node.name() {
            "note" => {
                if !node.has_child("chord") {
                    chord_start = time;
                    time += duration;
                }
                timed.push((chord_start, node));
            }
            "backup" => time = (time - duration).max(Fraction::ZERO),
            "forward" => time += duration,
            "attributes" => {
                let stated = node.child_number("divisions");
                divisions = stated
                    .filter(|&it| it > Fraction::ZERO)
                    .unwrap_or(divisions);
                timed.extend(node.children_named("transpose").map(|it| (time, it)));
            }
            _ => {}
        }
    }
    timed
}
