//! Reads the `attributes` element: divisions, keys, meters, clefs and transposition.

use fife_abc::{Clef, Element, Fraction, Key, Meter, Mode};
use roxmltree::Node;

use super::pitch::StaffTransposition;
use super::reader::PartReader;
use super::values::{MAX_STAVES, parse_staff_number, parse_step};
use crate::read::musicxml::ir::StaffScope;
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
                "transpose" => self.read_transpose(node, staff),
                _ => {}
            }
        }
    }

    fn read_clef(&mut self, node: Node, staff: u8) {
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

    /// Reads a `transpose` element, which applies to every staff unless it names one.
    fn read_transpose(&mut self, node: Node, staff: Option<u8>) {
        let number = |name| node.child_number(name).unwrap_or_default();
        let semitones = number("chromatic") + number("octave-change") * 12.into();
        let doubling_octaves = node.child("double").map(|double| {
            if double.attribute_is("above", "yes") {
                1
            } else {
                -1
            }
        });
        for staff in staff.map_or(1..=MAX_STAVES, |staff| staff..=staff) {
            let transposition = StaffTransposition {
                semitones,
                doubling_octaves,
                ..self.transpositions[usize::from(staff)]
            };
            self.set_transposition(staff, transposition, node);
        }
    }

    /// Replaces a staff's transposition, and adds an event if that changes how its pitches sound.
    fn set_transposition(&mut self, staff: u8, transposition: StaffTransposition, node: Node) {
        let previous =
            std::mem::replace(&mut self.transpositions[usize::from(staff)], transposition);
        let semitones = transposition.written_to_sounding();
        if semitones != previous.written_to_sounding() {
            let element = Element::Transposition(semitones);
            self.add_staff_event(self.position(), element, StaffScope::Staff(staff), node);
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
