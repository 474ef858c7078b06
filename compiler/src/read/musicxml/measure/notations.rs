//! What stands on a note: slurs, articulations and ornaments.

use fife_abc::Decoration::{self, *};
use roxmltree::Node;

use super::super::node::NodeExt;
use super::Walker;

impl Walker<'_, '_> {
    pub(super) fn notations(&mut self, note: Node, index: usize) {
        let voice = self.voices.entry(self.voice).or_default();
        let mut found: Vec<_> = voice.is_trilling.then_some(Trill).into_iter().collect();
        let mut has_line = voice.is_trilling;
        for node in note.all("notations").flat_map(NodeExt::elements) {
            let chord = &mut self.part.chords[index];
            match (node.name(), node.attribute("type")) {
                ("slur", Some("start")) => chord.slur_starts = chord.slur_starts.saturating_add(1),
                ("slur", Some("stop")) => chord.slur_ends = chord.slur_ends.saturating_add(1),
                ("fermata", _) => found.push(Fermata),
                ("arpeggiate", _) => {
                    if node.is("direction", "down") {
                        self.report.unplayed("direction=\"down\"", node);
                    }
                    found.push(Arpeggio);
                }
                (name @ ("glissando" | "slide"), Some("start")) => self.report.unplayed(name, node),
                ("dynamics", _) => {
                    let (at, staff) = (chord.at, chord.staff);
                    self.dynamics(node, at, staff);
                }
                ("articulations" | "ornaments" | "technical", _) => {
                    for sign in node.elements() {
                        has_line |= sign.name() == "wavy-line" && sign.is("type", "start");
                        if sign.has_attribute("trill-step") {
                            self.report.unplayed("trill-step", sign);
                        }
                        match sign.name() {
                            name @ ("bend" | "scoop" | "plop" | "doit" | "falloff"
                            | "accidental-mark") => self.report.unplayed(name, sign),
                            "detached-legato" => found.extend([Staccato, Tenuto]),
                            _ => found.extend(decoration(sign)),
                        }
                    }
                }
                _ => {}
            }
        }
        let chord = &mut self.part.chords[index];
        for decoration in found {
            if !chord.decorations.contains(&decoration) {
                chord.decorations.push(decoration);
            }
        }
        let goes_on = has_line
            && chord.decorations.contains(&Trill)
            && chord.notes.last().is_some_and(|it| it.tied);
        self.voices.entry(self.voice).or_default().is_trilling = goes_on;
    }
}

fn decoration(sign: Node) -> Option<Decoration> {
    // An unmeasured tremolo has no strokes.
    let strokes = || {
        sign.value()
            .parse()
            .ok()
            .filter(|&it| it > 0)
            .map_or(3, |it: u8| it.min(4))
    };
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
        ("tremolo", Some("start")) => return None,
        ("tremolo", Some("stop")) => Alternation(strokes()),
        ("tremolo", _) => Tremolo(strokes()),
        _ => return None,
    })
}
