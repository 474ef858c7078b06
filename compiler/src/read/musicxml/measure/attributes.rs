//! Divisions, keys, meters, clefs and transposition.

use fife_abc::{Clef, Element, Fraction, Key, Letter, Meter, Mode};
use roxmltree::Node;

use super::super::draft::Reach;
use super::super::node::{NodeExt, number};
use super::{Walker, staff_number};

/// What lies between a staff's `pitch` elements, its ABC and its sound.
#[derive(Clone, Copy, Default)]
pub struct Pitching {
    pub transposition: Fraction,
    /// A `pitch` includes them, and a note in ABC does not.
    pub clef_octaves: i8,
    /// Semitones to a second note that sounds with each.
    pub doubling: Option<i64>,
}

impl Pitching {
    /// From ABC's written pitch to the sound.
    pub fn shift(self) -> Fraction {
        self.transposition + (12 * i64::from(self.clef_octaves)).into()
    }
}

impl Walker<'_, '_> {
    pub(super) fn attributes(&mut self, attributes: Node) {
        for node in attributes.elements() {
            let staff = staff_number(node.attribute("number"));
            match node.name() {
                "divisions" => match number(node.value()).filter(|&it| it > Fraction::ZERO) {
                    Some(divisions) => self.divisions = divisions,
                    None => self.report.bad_value(node, "a number from 1 to 99999999"),
                },
                "key" => {
                    let reach = staff.map_or(Reach::Part, Reach::Staff);
                    self.mark(self.now, Element::Key(Box::new(key(node))), reach, node);
                }
                "time" => {
                    self.meter = meter(node);
                    self.mark(self.now, Element::Meter(self.meter), Reach::Part, node);
                }
                "clef" => {
                    let (clef, staff) = (clef(node), staff.unwrap_or(1));
                    let octaves = clef.octaves;
                    self.mark(self.now, Element::Clef(clef), Reach::Staff(staff), node);
                    self.repitch(staff, node, |pitching| pitching.clef_octaves = octaves);
                }
                "transpose" => {
                    let part = |name| node.number_of(name).unwrap_or_default();
                    let semitones = part("chromatic") + part("octave-change") * 12.into();
                    let doubling = node
                        .child("double")
                        .map(|it| if it.is("above", "yes") { 12 } else { -12 });
                    for staff in staff.map_or(1..=super::MOST_STAVES, |staff| staff..=staff) {
                        self.repitch(staff, node, |it| {
                            (it.transposition, it.doubling) = (semitones, doubling)
                        });
                    }
                }
                _ => {}
            }
        }
    }

    fn repitch(&mut self, staff: u8, node: Node, change: impl Fn(&mut Pitching)) {
        let pitching = &mut self.pitching[usize::from(staff)];
        let before = pitching.shift();
        change(pitching);
        let shift = pitching.shift();
        if shift != before {
            self.mark(
                self.now,
                Element::Transposition(shift),
                Reach::Staff(staff),
                node,
            );
        }
    }
}

pub fn letter(text: &str) -> Option<Letter> {
    Letter::from_char(text.parse().ok()?)
}

fn key(node: Node) -> Key {
    let mode = match node.value_of("mode").unwrap_or_default() {
        "minor" | "aeolian" => Mode::Minor,
        "dorian" => Mode::Dorian,
        "phrygian" => Mode::Phrygian,
        "lydian" => Mode::Lydian,
        "mixolydian" => Mode::Mixolydian,
        "locrian" => Mode::Locrian,
        _ => Mode::Major,
    };
    let mut key = Key::new(
        node.number_of("fifths")
            .unwrap_or_default()
            .round()
            .clamp(-14, 14) as i8,
        mode,
    );
    for (step, alter) in node.all("key-step").zip(node.all("key-alter")) {
        if let Some((letter, alteration)) = letter(step.value()).zip(number(alter.value())) {
            key.amend(letter, alteration);
        }
    }
    key
}

/// A mixed signature, such as 3/8 + 2/4, is counted in its shortest note.
fn meter(node: Node) -> Option<Meter> {
    let count = |text: &str| text.trim().parse::<u16>().ok().map(i64::from);
    let (mut wholes, mut shortest) = (Fraction::ZERO, 1);
    for (beats, note) in node.all("beats").zip(node.all("beat-type")) {
        let note = count(note.value()).filter(|&it| it > 0)?;
        wholes += Fraction::new(
            beats.value().split('+').map(count).sum::<Option<i64>>()?,
            note,
        );
        shortest = note.max(shortest);
    }
    let beats = u16::try_from((wholes * shortest.into()).round())
        .ok()
        .filter(|&it| it > 0)?;
    Some(Meter::new(beats, shortest as u16))
}

fn clef(node: Node) -> Clef {
    // Whether a staff is drums follows from its notes.
    let name = match (
        node.value_of("sign").unwrap_or_default(),
        node.value_of("line"),
    ) {
        ("F", _) => "bass",
        ("C", Some("4")) => "tenor",
        ("C", _) => "alto",
        _ => "treble",
    };
    let octaves = node
        .number_of("clef-octave-change")
        .map(Fraction::round)
        .filter(|it| it.abs() == 1);
    Clef::new(name.to_owned(), octaves.unwrap_or(0) as i8)
}
