//! Reads the `direction` element: dynamics, wedges, pedals, metronome marks, signs and words.

use fife_abc::{Decoration, Dynamic, Element, Tempo};
use roxmltree::Node;

use super::metronome::parse_metronome;
use super::pedals::PedalMark;
use super::reader::PartReader;
use super::ties::has_tie;
use super::values::{jump_from_words, normalize_words, staff_of};
use super::words::{joined_text, jump_in_direction};
use crate::codes;
use crate::read::musicxml::ir::{DirectionSource, ScoreEventKind, ScorePosition, StaffScope};
use crate::read::musicxml::node::NodeExt;

impl<'a> PartReader<'a, '_> {
    pub fn read_direction(&mut self, direction: Node<'a, 'a>) {
        // An `offset` moves only the printed sign, unless it has `sound="yes"`.
        let printed_position = self.offset_position(direction);
        let offset_sounds = direction
            .child("offset")
            .is_some_and(|offset| offset.attribute_is("sound", "yes"));
        let position = if offset_sounds {
            printed_position
        } else {
            self.position()
        };
        self.read_tempo_text(direction, position);
        let staff = staff_of(direction);
        let sound = direction.child("sound");
        // In "D.S. 𝄋" or "To 𝄌", the sign names the jump's target and is not the target itself.
        let printed_jump = jump_in_direction(direction);
        let is_jump = printed_jump.is_some()
            || sound.is_some_and(|sound| {
                ["tocoda", "dalsegno", "dacapo"]
                    .into_iter()
                    .any(|name| sound.has_attribute(name))
            });
        let jump_target = |decoration| ScoreEventKind::jump(decoration, DirectionSource::Symbol);
        for node in direction
            .children_named("direction-type")
            .flat_map(NodeExt::elements)
        {
            match node.name() {
                // A wedge has no `sound`, and under a single note only its offset gives it a
                // length.
                "wedge" => self.read_wedge(node, printed_position, staff),
                "dashes" => self.read_hairpin_dashes(node, printed_position),
                "pedal" => self.pedal_marks.push(PedalMark { position, node }),
                // Some programs write an accent after its note, and print it back under that note.
                "dynamics" if is_accent(node) && !precedes_struck_note(direction) => {
                    self.read_dynamics(node, printed_position, staff)
                }
                "dynamics" => self.read_dynamics(node, position, staff),
                "words" => match printed_jump {
                    Some(jump) => {
                        let jump = ScoreEventKind::jump(jump, DirectionSource::Words);
                        self.add_score_event(position, jump, node);
                    }
                    None => self.read_words(node, position, staff),
                },
                "metronome" => self.read_metronome(node, position),
                "segno" if !is_jump => {
                    self.add_score_event(position, jump_target(Decoration::Segno), node)
                }
                "coda" if !is_jump => {
                    self.add_score_event(position, jump_target(Decoration::Coda), node)
                }
                _ => {}
            }
        }
        if let Some(sound) = sound {
            let position = if sound.has_child("offset") {
                self.offset_position(sound)
            } else {
                position
            };
            self.read_sound(sound, position, Some(direction));
        }
    }

    /// Reads a `dynamics` element. Each mark accents one note, sets the level from there on, or
    /// does both, as `fp` does.
    pub fn read_dynamics(&mut self, dynamics: Node, position: ScorePosition, staff: u8) {
        for node in dynamics.elements() {
            let name = match node.name() {
                "other-dynamics" => node.value(),
                name => name,
            };
            let (decoration, scope) = match (Decoration::from_name(name), lasting_dynamic(name)) {
                (Some(accent @ Decoration::Sforzando), _) => (accent, StaffScope::Staff(staff)),
                (Some(mark @ Decoration::FortePiano { .. }), _) => {
                    (mark, StaffScope::SharedFrom(staff))
                }
                (_, Some(dynamic)) => (Decoration::Dynamic(dynamic), StaffScope::SharedFrom(staff)),
                _ if name.is_empty() || has_sound_nearby(dynamics) => continue,
                _ => {
                    self.sink.warn_unplayed(node.name(), node);
                    continue;
                }
            };
            self.add_decoration(position, decoration, scope, node);
        }
    }

    /// Reads free text. A jump or a hairpin in words is played as one. Any other text becomes an
    /// annotation, and may also name a tempo.
    fn read_words(&mut self, words: Node, position: ScorePosition, staff: u8) {
        let Some(text) = joined_text(words) else {
            return;
        };
        let normalized = normalize_words(&text);
        if let Some(jump) = jump_from_words(&normalized) {
            let jump = ScoreEventKind::jump(jump, DirectionSource::Words);
            return self.add_score_event(position, jump, words);
        }
        if let Some(hairpin) = Decoration::hairpin_from_words(&text) {
            self.start_word_hairpin(hairpin, words, position, staff);
            // Longer text, such as "dim. e rit.", may say more.
            if !text.contains(' ') {
                return;
            }
        }
        let mentions_jump = normalized.contains("dacapo") || normalized.contains("dalsegno");
        if mentions_jump && !has_sound_nearby(words) {
            let message = "this is only text, so the jump is not taken";
            let hint = "enter it as a jump in the notation program, or write only `D.C. al Fine`";
            self.sink
                .warn(codes::JUMP_AS_TEXT, message, words.span(), hint);
        }
        if let Some(tempo) = Tempo::from_words(&text) {
            let tempo = ScoreEventKind::Tempo(tempo, DirectionSource::Words);
            self.add_score_event(position, tempo, words);
        }
        if !normalized.is_empty() {
            // An annotation is ABC source text: `^` puts it above the staff, and characters that
            // would end or escape it must go. "N.C." (no chord) takes the place of a chord symbol.
            let placement = if normalized == "nc" { "" } else { "^" };
            let text = text
                .replace(['"', '“', '”'], "'")
                .replace(|c: char| c.is_control() || "\\%".contains(c), "");
            let annotation = Element::Annotation(format!("{placement}{text}"));
            self.add_staff_event(position, annotation, StaffScope::Staff(staff), words);
        }
    }

    fn read_metronome(&mut self, metronome: Node, position: ScorePosition) {
        if let Some(tempo) = parse_metronome(metronome) {
            self.add_score_event(position, tempo, metronome);
        } else if !has_sound_nearby(metronome) {
            let message = "this metronome mark gives no speed, so the tempo stays";
            let hint = "add a mark with a number";
            self.sink
                .warn(codes::BAD_TEMPO, message, metronome.span(), hint);
        }
    }
}

/// Whether the `direction` around `node`, a child of a `direction-type`, also has a `sound`.
fn has_sound_nearby(node: Node) -> bool {
    // The three are the node itself, the `direction-type` and the `direction`.
    node.ancestors()
        .take(3)
        .any(|ancestor| ancestor.has_child("sound"))
}

/// The level that a plain dynamic mark sets. A mark that ABC lacks gives the nearest level.
fn lasting_dynamic(mark: &str) -> Option<Dynamic> {
    match mark {
        "pf" => Some(Dynamic::Mf),
        "n" | "ppppp" | "pppppp" => Some(Dynamic::Pppp),
        "fffff" | "ffffff" => Some(Dynamic::Ffff),
        _ => match Decoration::from_name(mark) {
            Some(Decoration::Dynamic(dynamic)) => Some(dynamic),
            _ => None,
        },
    }
}

/// Whether a `dynamics` element only accents a note, as *sf* does.
fn is_accent(dynamics: Node) -> bool {
    let mut marks = dynamics.elements();
    marks.all(|mark| Decoration::from_name(mark.name()) == Some(Decoration::Sforzando))
}

/// Whether the next thing in the measure that takes time after `direction` is a newly struck note.
fn precedes_struck_note(direction: Node) -> bool {
    // The bound keeps a measure of nothing but directions from taking quadratic time.
    const MAX_LOOKAHEAD_NODES: usize = 64;
    let next = (direction.next_siblings().take(MAX_LOOKAHEAD_NODES))
        .find(|node| matches!(node.name(), "note" | "backup" | "forward"));
    next.is_some_and(|node| {
        node.name() == "note" && !node.has_child("rest") && !has_tie(node, "stop")
    })
}
