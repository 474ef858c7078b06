//! Reads the `attributes` element: divisions, keys, meters, clefs and the types of staves.

use fife_abc::{Clef, Element, Fraction, Key, Meter, Mode};
use roxmltree::Node;

use super::pitch::StaffTransposition;
use super::reader::PartReader;
use super::values::{parse_staff_number, parse_step};
use crate::read::musicxml::ir::{StaffScope, StaffUse};
use crate::read::musicxml::node::{NodeExt, parse_decimal};

/// The most sharps or flats in a key signature: two on each of the seven letters.
const MAX_KEY_FIFTHS: i64 = 14;

impl PartReader<'_, '_> {
    pub fn read_attributes(&mut self, attributes: Node) {
        let position = self.position();
        for node in attributes.elements() {
            let staff = node.attribute("number").and_then(parse_staff_number);
            match node.name() {
                "divisions" => match parse_decimal(node.value()) {
                    Some(divisions) if divisions > Fraction::ZERO => self.divisions = divisions,
                    _ => self.sink.bad_value(node, "a number from 1 to 99999999"),
                },
                "key" => {
                    let key = Element::Key(Box::new(parse_key(node)));
                    let scope = staff.map_or(StaffScope::AllStaves, StaffScope::Staff);
                    self.add_staff_event(position, key, scope, node);
                }
                "time" => {
                    self.meter = parse_meter(node);
                    let meter = Element::Meter(self.meter);
                    self.add_staff_event(position, meter, StaffScope::AllStaves, node);
                }
                "clef" => self.read_clef(node, staff.unwrap_or(1)),
                "transpose" => self.read_transpose(node),
                "staff-details" => self.read_staff_details(node, staff.unwrap_or(1)),
                _ => {}
            }
        }
    }

    fn read_clef(&mut self, node: Node, staff: u8) {
        let staff_use = &mut self.staff_uses[usize::from(staff)];
        if *staff_use != StaffUse::Alternative {
            *staff_use = match node.child_value("sign") {
                Some("TAB") => StaffUse::Tablature,
                _ => StaffUse::Regular,
            };
        }
        let clef = parse_clef(node);
        let transposition = StaffTransposition {
            clef_octaves: clef.octaves,
            ..self.transpositions[usize::from(staff)]
        };
        self.add_staff_event(
            self.position(),
            Element::Clef(clef),
            StaffScope::Staff(staff),
            node,
        );
        self.set_transposition(staff, transposition, node);
    }

    /// Reads the type of a staff, which holds until the next `staff-type` for it.
    fn read_staff_details(&mut self, details: Node, staff: u8) {
        let staff_use = &mut self.staff_uses[usize::from(staff)];
        match details.child_value("staff-type") {
            Some("alternate" | "ossia" | "editorial" | "cue") => *staff_use = StaffUse::Alternative,
            Some(_) if *staff_use == StaffUse::Alternative => *staff_use = StaffUse::Regular,
            _ => {}
        }
    }
}

/// Parses a `key` element, which gives a number of fifths or lists its accidentals one by one.
fn parse_key(node: Node) -> Key {
    let mode = match node.child_value("mode").unwrap_or_default() {
        "minor" | "aeolian" => Mode::Minor,
        "dorian" => Mode::Dorian,
        "phrygian" => Mode::Phrygian,
        "lydian" => Mode::Lydian,
        "mixolydian" => Mode::Mixolydian,
        "locrian" => Mode::Locrian,
        _ => Mode::Major,
    };
    let fifths = node.child_number("fifths").unwrap_or_default().round();
    let mut key = Key::new(fifths.clamp(-MAX_KEY_FIFTHS, MAX_KEY_FIFTHS) as i8, mode);
    for (step, alter) in node
        .children_named("key-step")
        .zip(node.children_named("key-alter"))
    {
        if let Some(letter) = parse_step(step.value())
            && let Some(alteration) = parse_decimal(alter.value())
        {
            key.amend(letter, alteration);
        }
    }
    key
}

/// Parses a `time` element. `None`, which means free time, if it has no valid signature.
///
/// A composite signature is summed and counted in its shortest note: 3/8 + 2/4 becomes 7/8.
fn parse_meter(node: Node) -> Option<Meter> {
    let parse_count = |text: &str| text.trim().parse::<u16>().ok().map(i64::from);
    let mut whole_notes = Fraction::ZERO;
    let mut max_denominator = 1;
    for (beats, beat_type) in node
        .children_named("beats")
        .zip(node.children_named("beat-type"))
    {
        let denominator = parse_count(beat_type.value()).filter(|&count| count > 0)?;
        let numerator = beats
            .value()
            .split('+')
            .map(parse_count)
            .sum::<Option<i64>>()?;
        whole_notes += Fraction::new(numerator, denominator);
        max_denominator = denominator.max(max_denominator);
    }
    let numerator = u16::try_from((whole_notes * max_denominator.into()).round()).ok()?;
    (numerator > 0).then(|| Meter::new(numerator, max_denominator as u16))
}

/// Parses a `clef` element into one of four common clefs, moved by at most one octave. A percussion
/// clef is read as treble, because the notes decide whether a staff is drums.
fn parse_clef(node: Node) -> Clef {
    let name = match (node.child_value("sign"), node.child_value("line")) {
        (Some("F"), _) => "bass",
        (Some("C"), Some("4")) => "tenor",
        (Some("C"), _) => "alto",
        _ => "treble",
    };
    let octaves = node
        .child_number("clef-octave-change")
        .map(Fraction::round)
        .filter(|octaves| octaves.abs() == 1);
    Clef::new(name.to_owned(), octaves.unwrap_or(0) as i8)
}
