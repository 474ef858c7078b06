//! Directions: dynamics, wedges, the pedal, metronome marks, signs and words.

use crate::codes;
use fife_abc::{Decoration, Dynamic, Element, Fraction, Tempo};
use roxmltree::Node;

use super::super::draft::{Evidence, Moment, Reach, Sign};
use super::super::node::{NodeExt, number};
use super::{Walker, note_value, staff_number};

impl<'a> Walker<'a, '_> {
    pub(super) fn direction(&mut self, direction: Node<'a, 'a>) {
        let at = self.offset(self.now, direction, false);
        let staff = staff_number(direction.value_of("staff")).unwrap_or(1);
        let sound = direction.child("sound");
        let leaves_for_coda = sound.is_some_and(|it| {
            it.has_attribute("tocoda") || it.has_attribute("dalsegno") || it.has_attribute("dacapo")
        });
        for node in direction.all("direction-type").flat_map(NodeExt::elements) {
            let (kind, shared) = (
                node.attribute("type").unwrap_or_default(),
                Reach::Shared(staff),
            );
            let (decorations, reach): (&[_], _) = match (node.name(), kind) {
                ("wedge", "crescendo") => (&[Decoration::CrescendoStart], shared),
                ("wedge", "diminuendo") => (&[Decoration::DiminuendoStart], shared),
                ("wedge", "stop") => (&[Decoration::CrescendoEnd], shared),
                ("pedal", "start" | "resume") => (&[Decoration::PedalDown], Reach::Part),
                ("pedal", "change") => (&[Decoration::PedalUp, Decoration::PedalDown], Reach::Part),
                ("pedal", "stop") => (&[Decoration::PedalUp], Reach::Part),
                (name, _) => {
                    match name {
                        "dynamics" => self.dynamics(node, at, staff),
                        "words" => self.words(node, at, staff),
                        "metronome" => self.metronome(node, at),
                        "segno" if !leaves_for_coda => {
                            self.sign(at, Sign::Jump(Decoration::Segno, Evidence::Symbol), node)
                        }
                        "coda" if !leaves_for_coda => {
                            self.sign(at, Sign::Jump(Decoration::Coda, Evidence::Symbol), node)
                        }
                        "pedal" if kind == "sostenuto" => self.report.unplayed("sostenuto", node),
                        _ => {}
                    }
                    continue;
                }
            };
            // A wedge has no `sound`, and its offset is all that gives it a length under one note.
            let at = self.offset(self.now, direction, node.name() == "wedge");
            for &decoration in decorations {
                self.mark(at, Element::Decoration(decoration), reach, node);
            }
        }
        if let Some(sound) = sound {
            let at = if sound.child("offset").is_some() {
                self.offset(self.now, sound, true)
            } else {
                at
            };
            self.sound(sound, at, Some(direction));
        }
    }

    pub(super) fn dynamics(&mut self, dynamics: Node, at: Moment, staff: u8) {
        for node in dynamics.elements() {
            let name = if node.name() == "other-dynamics" {
                node.value()
            } else {
                node.name()
            };
            let (is_struck, level) = match name {
                "sf" | "sfz" | "sffz" | "fz" | "rf" | "rfz" => (true, None),
                "fp" | "sfp" | "sfzp" => (true, Some(Dynamic::P)),
                "sfpp" => (true, Some(Dynamic::Pp)),
                "pf" => (false, Some(Dynamic::Mf)),
                "n" | "ppppp" | "pppppp" => (false, Some(Dynamic::Pppp)),
                "fffff" | "ffffff" => (false, Some(Dynamic::Ffff)),
                _ => match Decoration::from_name(name) {
                    Some(Decoration::Dynamic(level)) => (false, Some(level)),
                    _ => continue,
                },
            };
            if is_struck {
                self.mark(
                    at,
                    Element::Decoration(Decoration::Sforzando),
                    Reach::Staff(staff),
                    node,
                );
            }
            if let Some(level) = level {
                self.set_dynamic(level, at, staff, node);
            }
        }
    }

    pub(super) fn set_dynamic(&mut self, level: Dynamic, at: Moment, staff: u8, node: Node) {
        self.mark(
            at,
            Element::Decoration(Decoration::Dynamic(level)),
            Reach::Shared(staff),
            node,
        );
    }

    fn words(&mut self, node: Node, at: Moment, staff: u8) {
        let text = node.words();
        let letters = letters(&text);
        if let Some(jump) = jump(&letters) {
            return self.sign(at, Sign::Jump(jump, Evidence::Words), node);
        }
        let hairpin = match letters.as_str() {
            "cres" | "cresc" | "crescendo" => Some(Decoration::CrescendoStart),
            "dim" | "dimin" | "diminuendo" | "decresc" | "decrescendo" => {
                Some(Decoration::DiminuendoStart)
            }
            _ => None,
        };
        if let Some(hairpin) = hairpin {
            return self.mark(at, Element::Decoration(hairpin), Reach::Shared(staff), node);
        }
        if letters.contains("dacapo") || letters.contains("dalsegno") {
            let has_sound = node
                .ancestors()
                .take(3)
                .any(|it| it.child("sound").is_some());
            if !has_sound {
                let hint =
                    "enter it as a jump in the notation program, or write only `D.C. al Fine`";
                self.report.warn(
                    codes::JUMP_AS_TEXT,
                    "this is only text, so the jump is not taken",
                    node.span(),
                    hint,
                );
            }
        }
        if let Some(tempo) = Tempo::from_words(&text) {
            self.sign(at, Sign::Tempo(tempo, Evidence::Words), node);
        }
        if !letters.is_empty() {
            // An annotation holds ABC's own text.
            let mark = if letters == "nc" { "" } else { "^" };
            let text = text
                .replace(['"', '“', '”'], "'")
                .replace(|c: char| c.is_control() || "\\%".contains(c), "");
            self.mark(
                at,
                Element::Annotation(format!("{mark}{text}")),
                Reach::Staff(staff),
                node,
            );
        }
    }

    fn metronome(&mut self, node: Node, at: Moment) {
        let dots = node
            .elements()
            .skip(1)
            .take_while(|it| it.name() == "beat-unit-dot")
            .count();
        let tied = node.all("beat-unit-tied").filter_map(|it| {
            note_value(it.value_of("beat-unit")?, it.all("beat-unit-dot").count())
        });
        let beat = node
            .value_of("beat-unit")
            .and_then(|name| note_value(name, dots));
        // Such as "c. 108" or "132-144".
        let figures = node
            .value_of("per-minute")
            .unwrap_or_default()
            .split(|c: char| !c.is_ascii_digit() && c != '.');
        let per_minute = figures
            .filter_map(|it| number(it.trim_start_matches('.')))
            .find(|&it| it > Fraction::ZERO);
        match beat.zip(per_minute) {
            Some((beat, per_minute)) => {
                let tempo = Tempo::new(beat + tied.sum(), per_minute);
                self.sign(at, Sign::Tempo(tempo, Evidence::Symbol), node);
            }
            None if node
                .ancestors()
                .take(3)
                .any(|it| it.child("sound").is_some()) => {}
            None => {
                let message = "this metronome mark gives no speed, so the tempo stays";
                self.report.warn(
                    codes::BAD_TEMPO,
                    message,
                    node.span(),
                    "add a mark with a number",
                );
            }
        }
    }
}

pub fn letters(text: &str) -> String {
    text.to_lowercase()
        .chars()
        .filter(|c| c.is_alphanumeric())
        .collect()
}

pub fn jump(letters: &str) -> Option<Decoration> {
    Some(
        match letters
            .replace("dacapo", "dc")
            .replace("dalsegno", "ds")
            .replace("alla", "al")
            .as_str()
        {
            "dc" => Decoration::DaCapo,
            "dcalfine" => Decoration::DaCapoAlFine,
            "dcalcoda" => Decoration::DaCapoAlCoda,
            "ds" => Decoration::DalSegno,
            "dsalfine" => Decoration::DalSegnoAlFine,
            "dsalcoda" => Decoration::DalSegnoAlCoda,
            "tocoda" | "alcoda" => Decoration::ToCoda,
            "coda" => Decoration::Coda,
            "fine" => Decoration::Fine,
            _ => return None,
        },
    )
}
