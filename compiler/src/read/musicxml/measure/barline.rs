//! Reads the `barline` element, with its repeats, endings, segno and coda.

use fife_abc::{BarStyle, Decoration, Fraction};
use roxmltree::Node;

use super::reader::PartReader;
use super::values::parse_passes;
use crate::read::musicxml::ir::{
    BarlineSign, DirectionSource, JumpSign, ScoreEventKind, ScorePosition,
};
use crate::read::musicxml::node::NodeExt;

/// How often a repeated section is played if its `repeat` has no `times`.
const DEFAULT_REPEAT_TIMES: u8 = 2;

impl PartReader<'_, '_> {
    pub fn read_barline(&mut self, barline: Node) {
        let measure_start = |measure| ScorePosition {
            measure,
            time: Fraction::ZERO,
        };
        let left = measure_start(self.position().measure);
        let right = measure_start(self.position().measure + 1);
        let position = match barline.attribute("location") {
            Some("middle") => self.position(),
            Some("left") => left,
            _ => right,
        };
        // Untidy files leave out `location="left"`. A repeat start before the measure's first note
        // belongs on the left all the same, and so does the start of any ending.
        let is_on_the_right = position.measure == right.measure;
        let repeat_start = if is_on_the_right && self.cursor.is_measure_empty() {
            left
        } else {
            position
        };
        let ending_start = if barline.attribute_is("location", "middle") {
            position
        } else {
            left
        };
        // An attribute asks for playback, and a child element of the same name is the printed sign.
        for (decoration, name) in [(Decoration::Segno, "segno"), (Decoration::Coda, "coda")] {
            let sign = match barline.attribute(name) {
                Some(value) => JumpSign::from_attribute(decoration, value),
                None if barline.has_child(name) => {
                    JumpSign::new(decoration, DirectionSource::Symbol)
                }
                None => continue,
            };
            let node = barline.child(name).unwrap_or(barline);
            self.add_score_event(position, ScoreEventKind::Jump(sign), node);
        }
        for node in barline.elements() {
            match node.name() {
                "bar-style" => {
                    if let Some(style) = parse_bar_style(node.value()) {
                        self.add_barline_sign(position, BarlineSign::Style(style), node);
                    }
                }
                "repeat" if node.attribute_is("direction", "forward") => {
                    self.add_barline_sign(repeat_start, BarlineSign::RepeatStart, node);
                }
                "repeat" => {
                    let times = node
                        .attribute("times")
                        .map_or(Ok(DEFAULT_REPEAT_TIMES), |times| times.trim().parse());
                    let Ok(times) = times else {
                        return self.sink.bad_value(node, "`times` from 0 to 255");
                    };
                    let sign = BarlineSign::RepeatEnd {
                        repeats: times.saturating_sub(1),
                        after_jump: node.attribute_is("after-jump", "yes"),
                    };
                    self.add_barline_sign(position, sign, node);
                }
                "ending" if node.attribute_is("type", "start") => {
                    let passes = node
                        .attribute("number")
                        .and_then(parse_passes)
                        .or(parse_passes(node.value()));
                    self.add_barline_sign(ending_start, BarlineSign::EndingStart(passes), node);
                }
                "ending" => self.add_barline_sign(position, BarlineSign::EndingStop, node),
                _ => {}
            }
        }
    }

    fn add_barline_sign(&mut self, position: ScorePosition, sign: BarlineSign, node: Node) {
        self.add_score_event(position, ScoreEventKind::Barline(sign), node);
    }
}

/// The style of a double bar line. `None` for every kind of single line.
fn parse_bar_style(text: &str) -> Option<BarStyle> {
    match text {
        "light-light" | "heavy-heavy" => Some(BarStyle::Double),
        "light-heavy" => Some(BarStyle::ThinThick),
        "heavy-light" => Some(BarStyle::ThickThin),
        _ => None,
    }
}
