//! Reads the `sound` element, which tells a program how to play the score back.

use fife_abc::{Decoration, Fraction, SwingNote, Tempo};
use roxmltree::Node;

use super::reader::PartReader;
use super::values::{jump_from_words, nearest_dynamic, normalize_words, staff_of};
use super::words::jump_in_direction;
use crate::read::musicxml::ir::{
    BarlineSign, DirectionSource, JumpSign, ScoreEventKind, ScorePosition, StaffScope,
};
use crate::read::musicxml::node::{NodeExt, parse_decimal};

/// A pedal counts as down from this depth. There is no half-pedalling.
const MIN_PEDAL_DOWN_PERCENT: i64 = 50;

impl<'a> PartReader<'a, '_> {
    /// Reads a `sound`. `direction` is its parent, unless it stands directly in the measure. Where
    /// that direction prints a dynamic or a pedal mark, the mark is played instead of the number.
    pub fn read_sound(
        &mut self,
        sound: Node<'a, 'a>,
        position: ScorePosition,
        direction: Option<Node>,
    ) {
        let printed = |name| {
            direction?
                .children_named("direction-type")
                .find_map(|direction_type| direction_type.child(name))
        };
        let prints_standard_dynamic = printed("dynamics").is_some_and(|dynamics| {
            dynamics
                .elements()
                .any(|mark| mark.name() != "other-dynamics")
        });
        let printed_jump = direction.and_then(jump_in_direction).or_else(|| {
            printed("words").and_then(|words| jump_from_words(&normalize_words(words.value())))
        });
        for attribute in sound.attributes() {
            let value = attribute.value();
            match attribute.name() {
                "damper-pedal" if printed("pedal").is_none() => {
                    let movements = [Decoration::PedalUp, Decoration::PedalDown];
                    self.read_pedal_depth(value, movements, position, sound)
                }
                "sostenuto-pedal" if printed("pedal").is_none() => {
                    let movements = [Decoration::SostenutoUp, Decoration::SostenutoDown];
                    self.read_pedal_depth(value, movements, position, sound)
                }
                "pizzicato" => self.set_pizzicato(value == "yes", position, sound),
                // For every other attribute, "no" is the same as leaving it out.
                _ if value == "no" => {}
                "tempo" => self.read_tempo(value, position, sound),
                "forward-repeat" => {
                    let repeat_start = ScoreEventKind::Barline(BarlineSign::RepeatStart);
                    self.add_score_event(position, repeat_start, sound);
                }
                "dynamics" if !prints_standard_dynamic => {
                    if let Some(dynamic) = nearest_dynamic(value) {
                        let scope = StaffScope::SharedFrom(direction.map_or(1, staff_of));
                        self.add_decoration(position, Decoration::Dynamic(dynamic), scope, sound);
                    }
                }
                "pan" => self.read_pan(value, position, sound),
                name => {
                    if let Some(jump) = jump_from_attribute(name, printed_jump) {
                        self.read_jump(jump, value, position, sound);
                    }
                }
            }
        }
        if let Some(swing) = sound.child("swing") {
            self.add_score_event(position, parse_swing(swing), swing);
        }
        self.read_instrument_change(sound, position);
    }

    /// Reads a pedal's attribute, which is "yes", "no" or a depth in percent.
    fn read_pedal_depth(
        &mut self,
        value: &str,
        [up, down]: [Decoration; 2],
        position: ScorePosition,
        sound: Node,
    ) {
        let is_down = match parse_decimal(value) {
            Some(percent) => percent >= MIN_PEDAL_DOWN_PERCENT.into(),
            None => value == "yes",
        };
        let pedal = if is_down { down } else { up };
        self.add_decoration(position, pedal, StaffScope::AllStaves, sound);
    }

    /// Reads the attribute of a jump or a target. Its value is a name, or for a Fine it may be the
    /// length of the last note.
    fn read_jump(&mut self, jump: Decoration, value: &str, position: ScorePosition, sound: Node) {
        let mut sign = JumpSign::from_attribute(jump, value);
        sign.final_length = parse_decimal(value)
            .filter(|&length| jump == Decoration::Fine && length > Fraction::ZERO)
            .map(|length| length / self.divisions);
        self.add_score_event(position, ScoreEventKind::Jump(sign), sound);
    }

    /// Reads a `tempo` attribute, in quarter notes a minute.
    fn read_tempo(&mut self, value: &str, position: ScorePosition, sound: Node) {
        // Round to two decimal places, because programs write 100 as 99.9996.
        let round = |tempo: Fraction| Fraction::new((tempo * 100.into()).round(), 100);
        match parse_decimal(value).map(round) {
            Some(per_minute) if per_minute > Fraction::ZERO => {
                let tempo = Tempo::new(Fraction::ONE, per_minute);
                let tempo = ScoreEventKind::Tempo(tempo, DirectionSource::Sound);
                self.add_score_event(position, tempo, sound);
            }
            // Zero is valid, and leaves the tempo to whoever plays the score.
            Some(Fraction::ZERO) => {}
            _ => self
                .sink
                .bad_value(sound, "a `tempo` in quarter notes a minute"),
        }
    }
}

/// The jump or jump target that the attribute called `name` stands for. No attribute says "al Fine"
/// or "al Coda", so that is taken from the jump that the direction prints in words.
fn jump_from_attribute(name: &str, printed_jump: Option<Decoration>) -> Option<Decoration> {
    use Decoration::*;
    Some(match (name, printed_jump) {
        ("dacapo", Some(jump @ (DaCapoAlFine | DaCapoAlCoda))) => jump,
        ("dacapo", _) => DaCapo,
        ("dalsegno", Some(jump @ (DalSegnoAlFine | DalSegnoAlCoda))) => jump,
        ("dalsegno", _) => DalSegno,
        ("segno", _) => Segno,
        ("coda", _) => Coda,
        ("tocoda", _) => ToCoda,
        ("fine", _) => Fine,
        _ => return None,
    })
}

/// Parses a `swing` element. A missing or invalid weight is 1, so `<straight/>` gives 1:1.
fn parse_swing(swing: Node) -> ScoreEventKind {
    let weight = |name| {
        let stated = swing
            .child_value(name)
            .and_then(|text| text.parse::<u8>().ok());
        stated.unwrap_or(1).max(1)
    };
    ScoreEventKind::Swing {
        first: weight("first"),
        second: weight("second"),
        note: match swing.child_value("swing-type") {
            Some("16th") => SwingNote::Sixteenth,
            _ => SwingNote::Eighth,
        },
    }
}
