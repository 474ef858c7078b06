//! Reads a note's `notations`: slurs, articulations and ornaments.

use fife_abc::Decoration::{self, *};
use roxmltree::Node;

use super::bends::glissando_sign;
use super::reader::PartReader;
use crate::read::musicxml::node::NodeExt;

/// The strokes to play for an unmeasured tremolo, which has none.
const DEFAULT_TREMOLO_STROKES: u8 = 3;
/// A tremolo with more strokes is played with this many.
const MAX_TREMOLO_STROKES: u8 = 4;

impl PartReader<'_, '_> {
    /// Adds the notations of `note` to the chord at `chord_index`, which it is the latest note of.
    pub fn read_notations(&mut self, note: Node, chord_index: usize) {
        let voice = self.voices.entry(self.current_voice).or_default();
        let mut has_wavy_line = voice.is_trill_continued;
        let mut decorations = Vec::new();
        if voice.is_trill_continued {
            decorations.push(Trill);
        }
        for node in note.children_named("notations").flat_map(NodeExt::elements) {
            let chord = &mut self.part.chords[chord_index];
            match (node.name(), node.attribute("type")) {
                ("slur", Some("start")) => chord.slur_starts = chord.slur_starts.saturating_add(1),
                ("slur", Some("stop")) => chord.slur_ends = chord.slur_ends.saturating_add(1),
                ("fermata", _) => decorations.push(Fermata),
                ("arpeggiate", _) => {
                    if node.attribute_is("direction", "down") {
                        self.sink.warn_unplayed("direction=\"down\"", node);
                    }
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
                        has_wavy_line |=
                            sign.name() == "wavy-line" && sign.attribute_is("type", "start");
                        self.read_note_sign(sign, &mut decorations);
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
        let voice = self.voices.entry(self.current_voice).or_default();
        voice.is_trill_continued = has_wavy_line
            && chord.decorations.contains(&Trill)
            && chord.notes.last().is_some_and(|note| note.tied);
    }

    /// Reads one child of `articulations`, `ornaments` or `technical` into `decorations`.
    fn read_note_sign(&mut self, sign: Node, decorations: &mut Vec<Decoration>) {
        if sign.has_attribute("trill-step") {
            self.sink.warn_unplayed("trill-step", sign);
        }
        match sign.name() {
            name @ "accidental-mark" => self.sink.warn_unplayed(name, sign),
            // A note may have the same bend twice, so `read_bends` reads them.
            "bend" => {}
            "detached-legato" => decorations.extend([Staccato, Tenuto]),
            _ => decorations.extend(nearest_decoration(sign)),
        }
    }
}

/// The number of strokes through the stem in a `tremolo` element.
fn tremolo_strokes(tremolo: Node) -> u8 {
    match tremolo.value().parse::<u8>() {
        Ok(strokes @ 1..) => strokes.min(MAX_TREMOLO_STROKES),
        _ => DEFAULT_TREMOLO_STROKES,
    }
}

/// The decoration that sounds most like an articulation or ornament, if there is one.
fn nearest_decoration(sign: Node) -> Option<Decoration> {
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
        ("tremolo", Some("stop")) => Alternation(tremolo_strokes(sign)),
        ("tremolo", _) => Tremolo(tremolo_strokes(sign)),
        _ => return None,
    })
}
