//! Chord symbols, put in the words that ABC has for them.

use crate::codes;
use fife_abc::{Element, Fraction};
use roxmltree::Node;

use super::super::draft::Reach;
use super::super::node::NodeExt;
use super::Walker;
use super::attributes::letter;

const KINDS: [(&str, &str); 33] = [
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

impl Walker<'_, '_> {
    pub(super) fn harmony(&mut self, harmony: Node) {
        if let Some(unknown) = harmony.all("degree").find(|&it| degree(it).is_none()) {
            self.report.unplayed("degree", unknown);
        }
        let element = match (harmony.value_of("kind"), symbol(harmony)) {
            _ if harmony.is("type", "alternate") => return,
            (Some("none"), _) => Element::Annotation("N.C.".into()),
            (_, Some(symbol)) => Element::ChordSymbol(symbol),
            (_, None) => {
                let message =
                    "this harmony has no root or no known kind, so the chord before goes on";
                return self.report.warn(
                    codes::UNKNOWN_CHORD,
                    message,
                    harmony.span(),
                    "enter it as a chord symbol, such as Am7",
                );
            }
        };
        self.mark(
            self.offset(self.now, harmony, true),
            element,
            Reach::Top,
            harmony,
        );
    }
}

fn symbol(harmony: Node) -> Option<String> {
    let kind = harmony
        .value_of("kind")
        .filter(|it| !it.is_empty())
        .unwrap_or("major");
    let mut symbol = name(harmony.child("root")?, "root-step", "root-alter")?;
    symbol += KINDS.iter().find(|&&(known, _)| known == kind)?.1;
    let mut degrees: Vec<_> = harmony.all("degree").filter_map(degree).collect();
    // Such a chord has only the degrees that it lists.
    if kind == "other"
        && !degrees.is_empty()
        && harmony
            .all("degree")
            .all(|it| it.value_of("degree-value") != Some("3"))
    {
        degrees.push("no3");
    }
    degrees.retain(|it| !it.is_empty());
    if !degrees.is_empty() {
        // Without brackets, the sign of "C(b5)" would go with the root.
        symbol += &format!("({})", degrees.join(","));
    }
    let bass = harmony
        .child("bass")
        .and_then(|bass| name(bass, "bass-step", "bass-alter"));
    Some(bass.map_or(symbol.clone(), |bass| format!("{symbol}/{bass}")))
}

fn name(note: Node, step: &'static str, alter: &'static str) -> Option<String> {
    const SHARPS: [&str; 12] = [
        "C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B",
    ];
    let letter = letter(note.value_of(step)?)?;
    Some(match note.number_of(alter).map_or(0, Fraction::round) {
        -1 => format!("{}b", letter.to_char()),
        1 => format!("{}#", letter.to_char()),
        by => SHARPS[(i64::from(letter.semitones()) + by).rem_euclid(12) as usize].to_owned(),
    })
}

fn degree(degree: Node) -> Option<&'static str> {
    let (value, alter) = (
        degree.number_of("degree-value")?.round(),
        degree.number_of("degree-alter").map_or(0, Fraction::round),
    );
    Some(match (degree.value_of("degree-type")?, value, alter) {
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
