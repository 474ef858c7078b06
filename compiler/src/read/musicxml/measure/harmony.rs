//! Reads the `harmony` element into a chord symbol as ABC spells it, such as `Am7(b5)/G`.

use fife_abc::{Element, Fraction};
use roxmltree::Node;

use super::reader::PartReader;
use super::values::parse_step;
use crate::codes;
use crate::read::musicxml::ir::StaffScope;
use crate::read::musicxml::node::NodeExt;

/// Each value of the `kind` element, with what follows the root in a chord symbol.
const KIND_SUFFIXES: [(&str, &str); 33] = [
    ("major", ""),
    ("minor", "m"),
    ("augmented", "aug"),
    ("diminished", "dim"),
    ("dominant", "7"),
    ("dominant-seventh", "7"),
    ("major-seventh", "maj7"),
    ("minor-seventh", "m7"),
    ("diminished-seventh", "dim7"),
    ("augmented-seventh", "aug7"),
    ("half-diminished", "m7b5"),
    ("major-minor", "mMaj7"),
    ("major-sixth", "6"),
    ("minor-sixth", "m6"),
    ("dominant-ninth", "9"),
    ("major-ninth", "maj9"),
    ("minor-ninth", "m9"),
    ("dominant-11th", "11"),
    ("major-11th", "maj11"),
    ("minor-11th", "m11"),
    ("dominant-13th", "13"),
    ("major-13th", "maj13"),
    ("minor-13th", "m13"),
    ("suspended-second", "sus2"),
    ("suspended-fourth", "sus4"),
    ("Neapolitan", ""),
    ("Italian", "7no5"),
    ("French", "7b5"),
    ("German", "7"),
    ("power", "5"),
    ("pedal", "5no5"),
    ("Tristan", "m7b5"),
    ("other", ""),
];

impl PartReader<'_, '_> {
    pub fn read_harmony(&mut self, harmony: Node) {
        let mut degrees = harmony.children_named("degree");
        if let Some(unknown) = degrees.find(|&degree| degree_suffix(degree).is_none()) {
            self.sink.warn_unplayed("degree", unknown);
        }
        // An alternate harmony is a second analysis of the same chord.
        if harmony.attribute_is("type", "alternate") {
            return;
        }
        let element = if harmony.child_value("kind") == Some("none") {
            Element::Annotation("N.C.".into())
        } else if let Some(symbol) = chord_symbol(harmony) {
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
}

/// Spells a harmony as its root, kind, degrees and bass. `None` if it has no root or an unknown
/// kind.
fn chord_symbol(harmony: Node) -> Option<String> {
    let kind = harmony
        .child_value("kind")
        .filter(|kind| !kind.is_empty())
        .unwrap_or("major");
    let (_, kind_suffix) = KIND_SUFFIXES.iter().find(|&&(name, _)| name == kind)?;
    let mut symbol = note_name(harmony.child("root")?, "root-step", "root-alter")?;
    symbol += kind_suffix;

    let degrees = || harmony.children_named("degree");
    let mut suffixes: Vec<_> = degrees().filter_map(degree_suffix).collect();
    // A chord of kind "other" has only the degrees that it lists, but a bare root implies a third.
    let lists_third = degrees().any(|degree| degree.child_value("degree-value") == Some("3"));
    if kind == "other" && !suffixes.is_empty() && !lists_third {
        suffixes.push("no3");
    }
    suffixes.retain(|suffix| !suffix.is_empty());
    if !suffixes.is_empty() {
        // Without the brackets, "C(b5)" would read as a power chord on C flat.
        symbol += &format!("({})", suffixes.join(","));
    }
    if let Some(bass) = harmony.child("bass")
        && let Some(name) = note_name(bass, "bass-step", "bass-alter")
    {
        symbol += &format!("/{name}");
    }
    Some(symbol)
}

/// The name of a `root` or `bass`, from its children called `step` and `alter`. A chord symbol has
/// at most one accidental, so a double sharp or flat is respelled.
fn note_name(note: Node, step: &'static str, alter: &'static str) -> Option<String> {
    const PITCH_CLASS_NAMES: [&str; 12] = [
        "C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B",
    ];
    let letter = parse_step(note.child_value(step)?)?;
    Some(match note.child_number(alter).map_or(0, Fraction::round) {
        -1 => format!("{}b", letter.to_char()),
        1 => format!("{}#", letter.to_char()),
        semitones => {
            let pitch_class = (i64::from(letter.semitones()) + semitones).rem_euclid(12);
            PITCH_CLASS_NAMES[pitch_class as usize].to_owned()
        }
    })
}

/// Spells a `degree`, which adds, alters or removes one note of the chord. The result is empty for
/// a note that a major triad has anyway, and `None` for one that a chord symbol cannot express.
fn degree_suffix(degree: Node) -> Option<&'static str> {
    let value = degree.child_number("degree-value")?.round();
    let alter = degree
        .child_number("degree-alter")
        .map_or(0, Fraction::round);
    Some(match (degree.child_value("degree-type")?, value, alter) {
        ("subtract", 3, _) => "no3",
        ("subtract", 5, _) => "no5",
        ("subtract", 7, _) => "no7",
        ("subtract", 9, _) => "no9",
        ("subtract", 11, _) => "no11",
        ("subtract", 13, _) => "no13",
        ("subtract", ..) => return None,
        ("alter", 7, -1) => "b7",
        ("alter", 9, -1) => "no9,b9",
        ("alter", 9, 1) => "no9,#9",
        ("alter", 11, 1) => "no11,#11",
        ("alter", 13, -1) => "no13,b13",
        (_, 1 | 3 | 5, 0) => "",
        (_, 3, -1) => "m",
        (_, 5, -1) => "b5",
        (_, 5, 1) => "#5",
        (_, 7, 1) => "maj7",
        (_, 7, _) => "7",
        (_, 2 | 9, -1) => "b9",
        (_, 2 | 9, 0) => "add9",
        (_, 2 | 9, 1) => "#9",
        (_, 4 | 11, 0) => "add11",
        (_, 4 | 11, 1) => "#11",
        (_, 6 | 13, -1) => "b13",
        (_, 6 | 13, 0) => "add6",
        _ => return None,
    })
}
