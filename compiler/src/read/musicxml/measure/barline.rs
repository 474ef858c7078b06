//! Bar lines, with their repeats and endings.

use fife_abc::{BarStyle, Decoration, Fraction, Passes};
use roxmltree::Node;

use super::super::draft::{Evidence, Moment, Sign};
use super::super::node::NodeExt;
use super::Walker;

impl Walker<'_, '_> {
    pub(super) fn barline(&mut self, barline: Node) {
        let edge = |measure| Moment {
            measure,
            time: Fraction::ZERO,
        };
        let (left, right) = (edge(self.now.measure), edge(self.now.measure + 1));
        // What opens belongs on the left and what closes on the right, whatever an untidy file says.
        let (here, opening, closing) = match barline.attribute("location") {
            Some("middle") => (self.now, self.now, self.now),
            Some("left") => (left, left, left),
            _ if self.filled == Fraction::ZERO && self.whole_rest.is_none() => (right, left, right),
            _ => (right, right, right),
        };
        let evidence = |name| {
            if barline.has_attribute(name) {
                Evidence::Sound
            } else {
                Evidence::Symbol
            }
        };
        for node in barline.elements() {
            let (at, sign) = match node.name() {
                "bar-style" => match node.value() {
                    "light-light" | "heavy-heavy" => (here, Sign::BarStyle(BarStyle::Double)),
                    "light-heavy" => (here, Sign::BarStyle(BarStyle::ThinThick)),
                    "heavy-light" => (here, Sign::BarStyle(BarStyle::ThickThin)),
                    _ => continue,
                },
                "repeat" if node.is("direction", "forward") => (opening, Sign::Open),
                "repeat" => {
                    if node.is("after-jump", "yes") {
                        self.report.unplayed("after-jump", node);
                    }
                    match node
                        .attribute("times")
                        .map_or(Ok(2), |times| times.trim().parse::<u8>())
                    {
                        Ok(times) => (closing, Sign::Close(times.saturating_sub(1))),
                        Err(_) => return self.report.bad_value(node, "`times` from 0 to 255"),
                    }
                }
                "ending" if node.is("type", "start") => {
                    let numbers = node
                        .attribute("number")
                        .and_then(passes)
                        .or(passes(node.value()));
                    (
                        if barline.is("location", "middle") {
                            here
                        } else {
                            left
                        },
                        Sign::EndingStart(numbers),
                    )
                }
                "ending" => (closing, Sign::EndingStop),
                "segno" => (here, Sign::Jump(Decoration::Segno, evidence("segno"))),
                "coda" => (here, Sign::Jump(Decoration::Coda, evidence("coda"))),
                _ => continue,
            };
            self.sign(at, sign, node);
        }
    }
}

/// `1`, `1, 2` or `1.-3.`
fn passes(text: &str) -> Option<Passes> {
    let mut passes = Passes::default();
    for range in text.split([',', ' ']).filter(|range| !range.is_empty()) {
        let (first, last) = range.split_once(['-', '–']).unwrap_or((range, range));
        let [first, last] =
            [first, last].map(|number| number.trim_end_matches('.').parse::<u32>().ok());
        passes = (first?..=last?).try_fold(passes, Passes::with)?;
    }
    (passes.highest() > 0).then_some(passes)
}
