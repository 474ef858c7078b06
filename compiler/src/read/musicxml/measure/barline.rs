//! Reads the `barline` element, with its repeats, endings, segno and coda.

use fife_abc::{BarStyle, Decoration, Fraction, Passes};
use roxmltree::Node;

use super::reader::PartReader;
use crate::read::musicxml::ir::{BarlineSign, DirectionSource, ScoreEventKind, ScorePosition};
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
        // The child element is the printed sign, and an attribute of the same name asks for
        // playback.
        let jump_target = |decoration, name| {
            let source = if barline.has_attribute(name) {
                DirectionSource::Sound
            } else {
                DirectionSource::Symbol
            };
            ScoreEventKind::Jump(decoration, source)
        };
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
                    if node.attribute_is("after-jump", "yes") {
                        self.sink.warn_unplayed("after-jump", node);
                    }
                    let times = node
                        .attribute("times")
                        .map_or(Ok(DEFAULT_REPEAT_TIMES), |times| times.trim().parse());
                    let Ok(times) = times else {
                        return self.sink.bad_value(node, "`times` from 0 to 255");
                    };
                    let repeats = times.saturating_sub(1);
                    self.add_barline_sign(position, BarlineSign::RepeatEnd { repeats }, node);
                }
                "ending" if node.attribute_is("type", "start") => {
                    let passes = node
                        .attribute("number")
                        .and_then(parse_passes)
                        .or(parse_passes(node.value()));
                    self.add_barline_sign(ending_start, BarlineSign::EndingStart(passes), node);
                }
                "ending" => self.add_barline_sign(position, BarlineSign::EndingStop, node),
                "segno" => {
                    self.add_score_event(position, jump_target(Decoration::Segno, "segno"), node)
                }
                "coda" => {
                    self.add_score_event(position, jump_target(Decoration::Coda, "coda"), node)
                }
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

/// Parses the numbers of an ending, such as `1`, `1, 2` or `1.-3.`. `None` if there are none, or if
/// one is invalid.
fn parse_passes(text: &str) -> Option<Passes> {
    let parse_pass = |number: &str| number.trim_end_matches('.').parse::<u32>().ok();
    let mut passes = Passes::default();
    for range in text.split([',', ' ']).filter(|range| !range.is_empty()) {
        let (first, last) = range.split_once(['-', '–']).unwrap_or((range, range));
        passes = (parse_pass(first)?..=parse_pass(last)?).try_fold(passes, Passes::with)?;
    }
    (passes.highest() > 0).then_some(passes)
}
