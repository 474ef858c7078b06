//! Reads a note's `notations`: slurs, articulations and ornaments.

use fife_abc::Decoration::{self, *};
use roxmltree::Node;

use super::bends::glissando_sign;
use super::ornaments::{alternation_beams, tremolo_strokes};
use super::reader::PartReader;
use crate::read::musicxml::ir::{Arpeggio as ArpeggioSign, ArpeggioLine};
use crate::read::musicxml::node::NodeExt;

impl PartReader<'_, '_> {
    /// Adds the notations of `note` to the chord at `chord_index`, which it is the latest note of.
    pub fn read_notations(&mut self, note: Node, chord_index: usize) {
        let mut decorations = Vec::new();
        for node in note.children_named("notations").flat_map(NodeExt::elements) {
            let chord = &mut self.part.chords[chord_index];
            match (node.name(), node.attribute("type")) {
                ("slur", Some("start")) => chord.slur_starts = chord.slur_starts.saturating_add(1),
                ("slur", Some("stop")) => chord.slur_ends = chord.slur_ends.saturating_add(1),
                ("fermata", _) => decorations.push(Fermata),
                ("arpeggiate", _) => {
                    let sign = parse_arpeggio(node, chord.staff);
                    chord.arpeggio.get_or_insert(sign).is_downward |= sign.is_downward;
                    decorations.push(Arpeggio);
                }
                ("glissando" | "slide", _) => decorations.extend(glissando_sign(node)),
                ("dynamics", _) => {
                    let position = chord.position;
                    let staff = chord.staff;
                    self.read_dynamics(node, position, staff);
                }
                ("articulations" | "ornaments" | "technical", _) => {
                    for sign in node.elements() {
                        self.read_note_sign(note, sign, &mut decorations);
                    }
                }
                _ => {}
            }
        }
        self.read_bends(note, chord_index);
        // Each note of a chord may repeat a sign, but the chord has it once.
        let chord = &mut self.part.chords[chord_index];
        for decoration in decorations {
            if !chord.decorations.contains(&decoration) {
                chord.decorations.push(decoration);
            }
        }
        self.read_ornaments(note, chord_index);
    }

    /// Reads one child of `articulations`, `ornaments` or `technical` into `decorations`.
    fn read_note_sign(&mut self, note: Node, sign: Node, decorations: &mut Vec<Decoration>) {
        match sign.name() {
            // A note may have the same bend twice, so `read_bends` reads them.
            "bend" => {}
            "detached-legato" => decorations.extend([Staccato, Tenuto]),
            _ => decorations.extend(nearest_decoration(note, sign)),
        }
    }
}

/// Parses an `arpeggiate` element on `staff`.
fn parse_arpeggio(sign: Node, staff: u8) -> ArpeggioSign {
    let number = sign
        .attribute("number")
        .and_then(|text| text.trim().parse().ok());
    let line = match number {
        Some(number) => ArpeggioLine::Numbered(number),
        None if sign.attribute_is("unbroken", "yes") => ArpeggioLine::Numbered(1),
        None => ArpeggioLine::OnStaff(staff),
    };
    ArpeggioSign {
        line,
        is_downward: sign.attribute_is("direction", "down"),
    }
}

/// The decoration that sounds most like an articulation or ornament of `note`, if there is one.
fn nearest_decoration(note: Node, sign: Node) -> Option<Decoration> {
    Some(match (sign.name(), sign.attribute("type")) {
        ("staccato", _) => Staccato,
        ("staccatissimo" | "spiccato", _) => Staccatissimo,
        ("tenuto", _) => Tenuto,
        ("accent" | "stress", _) => Accent,
        ("strong-accent", _) => Marcato,
        ("breath-mark" | "caesura", _) => Breath,
        ("up-bow", _) => UpBow,
        ("down-bow", _) => DownBow,
        ("trill-mark" | "shake", _) => Trill,
        ("mordent", _) => LowerMordent,
        ("inverted-mordent", _) => UpperMordent,
        ("turn" | "delayed-turn" | "vertical-turn" | "haydn", _) => Turn,
        ("inverted-turn" | "delayed-inverted-turn" | "inverted-vertical-turn", _) => InvertedTurn,
        ("schleifer", _) => Slide,
        ("scoop", _) => Scoop,
        ("plop", _) => Plop,
        ("falloff", _) => Fall,
        ("doit", _) => Doit,
        // The sheet marks a tremolo between two notes only on the second.
        ("tremolo", Some("start")) => return None,
        ("tremolo", Some("stop")) => Alternation(alternation_beams(note, sign)),
        ("tremolo", _) => Tremolo(tremolo_strokes(sign)),
        _ => return None,
    })
}
