//! Reads the `harmony` element into a chord symbol as ABC spells it, such as `Am7(b5)/G`.

use fife_abc::{Element, Fraction, Letter};
use roxmltree::Node;

use super::chord_tones::{ChordTones, DegreeChange, Tone};
use super::reader::PartReader;
use super::values::parse_step;
use crate::codes;
use crate::read::musicxml::ir::StaffScope;
use crate::read::musicxml::node::NodeExt;

/// The highest `degree-value` that is read: two octaves above the root.
const MAX_DEGREE: i64 = 15;
/// The most `degree` elements of one harmony that are read.
const MAX_DEGREE_ELEMENTS: usize = 16;

/// The root or the bass of a chord.
#[derive(Clone, Copy)]
struct NoteName {
    letter: Letter,
    /// Semitones above the natural note.
    alteration: i64,
}

impl PartReader<'_, '_> {
    pub fn read_harmony(&mut self, harmony: Node) {
        // An alternate harmony is a second analysis of the same chord.
        if harmony.attribute_is("type", "alternate") {
            return;
        }
        let element = if harmony.child_value("kind") == Some("none") {
            Element::Annotation("N.C.".into())
        } else if let Some(symbol) = self.chord_symbol(harmony) {
            Element::ChordSymbol(symbol)
        } else {
            let message = "this harmony has no root or no known kind, so the chord before goes on";
            let hint = "enter it as a chord symbol, such as Am7";
            return self
                .sink
                .warn(codes::UNKNOWN_CHORD, message, harmony.span(), hint);
        };
        let position = self.offset_position(harmony);
        self.add_staff_event(position, element, StaffScope::TopStaff, harmony);
    }

    /// Spells a harmony as its root, kind, degrees and bass. `None` if it has no root or an unknown
    /// kind.
    fn chord_symbol(&mut self, harmony: Node) -> Option<String> {
        let root = NoteName::parse(harmony.child("root")?, "root-step", "root-alter")?;
        let kind = harmony
            .child_value("kind")
            .filter(|kind| !kind.is_empty())
            .unwrap_or("major");
        // A second root starts another chord, which is stacked on the first.
        let stacked = harmony.children_named("root").nth(1);
        if let Some(stacked) = stacked {
            let message = "only the first of these stacked chords is played";
            let hint = "enter them as one chord symbol, or write them out as notes";
            (self.sink).warn(codes::UNPLAYED_NOTATION, message, stacked.span(), hint);
        }
        let named = |name| {
            let elements = harmony.elements();
            let own = elements.take_while(move |&element| Some(element) != stacked);
            own.filter(move |element| element.name() == name)
        };

        // A chord of kind "other" has a third only if it lists one, or no degrees at all.
        let has_own_degrees = kind == "other" && named("degree").next().is_some();
        let mut tones = ChordTones::of_kind(if has_own_degrees { "power" } else { kind })?;
        let plain_suffix = tones.suffix()?;
        for (index, degree) in named("degree").enumerate() {
            let change = parse_degree(degree).filter(|_| index < MAX_DEGREE_ELEMENTS);
            if !change.is_some_and(|(change, tone)| tones.change(change, tone)) {
                self.sink.warn_unplayed("degree", degree);
            }
        }
        let suffix = tones.suffix().unwrap_or_else(|| {
            self.sink.warn_unplayed("degree", harmony);
            plain_suffix
        });

        let mut bass = (named("bass").next())
            .and_then(|bass| NoteName::parse(bass, "bass-step", "bass-alter"));
        if bass.is_none()
            && let Some(inversion) = named("inversion").find(|node| node.value() != "0")
        {
            let number = inversion.value().parse().ok();
            match number.and_then(|number| tones.bass_of_inversion(number)) {
                Some(tone) => bass = Some(root.above(tone)),
                None => self.sink.warn_unplayed("inversion", inversion),
            }
        }
        let bass = bass.map_or(String::new(), |bass| format!("/{}", bass.text()));
        Some(format!("{}{suffix}{bass}", root.text()))
    }
}

impl NoteName {
    /// Parses a `root` or a `bass`, from its children called `step` and `alter`.
    fn parse(note: Node, step: &'static str, alter: &'static str) -> Option<Self> {
        Some(Self {
            letter: parse_step(note.child_value(step)?)?,
            alteration: note.child_number(alter).map_or(0, Fraction::round),
        })
    }

    /// Semitones above C, from 0 to 11.
    fn pitch_class(self) -> i64 {
        (i64::from(self.letter.semitones()) + self.alteration).rem_euclid(12)
    }

    /// The name of `tone` in the chord on this root.
    fn above(self, tone: Tone) -> Self {
        let letter = Letter::ALL[(self.letter as usize + tone.degree as usize - 1) % 7];
        let above_natural = self.pitch_class() + tone.interval() - i64::from(letter.semitones());
        Self {
            letter,
            alteration: (above_natural + 6).rem_euclid(12) - 6,
        }
    }

    /// A chord symbol has at most one accidental, so a double sharp or flat is respelled.
    fn text(self) -> String {
        const PITCH_CLASS_NAMES: [&str; 12] = [
            "C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B",
        ];
        match self.alteration {
            -1 => format!("{}b", self.letter.to_char()),
            1 => format!("{}#", self.letter.to_char()),
            _ => PITCH_CLASS_NAMES[self.pitch_class() as usize].to_owned(),
        }
    }
}

/// Parses a `degree`, which adds, alters or removes one note of the chord.
fn parse_degree(degree: Node) -> Option<(DegreeChange, Tone)> {
    let change = match degree.child_value("degree-type")? {
        "add" => DegreeChange::Add,
        "alter" => DegreeChange::Alter,
        "subtract" => DegreeChange::Subtract,
        _ => return None,
    };
    let tone = Tone {
        degree: degree.child_number("degree-value")?.round(),
        alteration: (degree.child_number("degree-alter")).map_or(0, Fraction::round),
    };
    (1..=MAX_DEGREE)
        .contains(&tone.degree)
        .then_some((change, tone))
}
