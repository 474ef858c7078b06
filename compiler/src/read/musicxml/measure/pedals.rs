//! Reads the `pedal` element. One `stop` serves both the damper and the sostenuto pedal, so the
//! marks are collected first, and then followed in time order.

use fife_abc::Decoration;
use roxmltree::Node;

use super::reader::PartReader;
use crate::read::musicxml::ir::{ScorePosition, StaffScope};
use crate::sort::CompactSort;

/// A `pedal` element and where it stands.
pub struct PedalMark<'a> {
    pub position: ScorePosition,
    pub node: Node<'a, 'a>,
}

#[derive(Clone, Copy, PartialEq)]
enum Pedal {
    Damper,
    Sostenuto,
}

impl Pedal {
    fn press(self) -> Decoration {
        match self {
            Self::Damper => Decoration::PedalDown,
            Self::Sostenuto => Decoration::SostenutoDown,
        }
    }

    fn lift(self) -> Decoration {
        match self {
            Self::Damper => Decoration::PedalUp,
            Self::Sostenuto => Decoration::SostenutoUp,
        }
    }
}

impl PartReader<'_, '_> {
    /// Adds the decorations for the part's pedal marks to all of its staves.
    pub fn add_pedal_marks(&mut self) {
        let mut marks = std::mem::take(&mut self.pedal_marks);
        marks.compact_sort_by_key(|mark| {
            let is_stop = mark.node.attribute("type") == Some("stop");
            (mark.position.measure, mark.position.time, !is_stop)
        });
        // The pedals that are down, each with the number of its line, the latest last.
        let mut down: Vec<(Pedal, &str)> = Vec::new();
        for PedalMark { position, node } in marks {
            let number = node.attribute("number").map_or("1", str::trim);
            let own_pedal =
                (down.iter().rfind(|&&(_, line)| line == number)).map(|&(pedal, _)| pedal);
            let is_damper_down = down.iter().any(|&(pedal, _)| pedal == Pedal::Damper);
            let (lifted, pressed) = match node.attribute("type") {
                Some("start") => (None, Some(Pedal::Damper)),
                Some("sostenuto") => (None, Some(Pedal::Sostenuto)),
                // A line that resumes after a gap in print is no new press.
                Some("resume") if own_pedal.is_none() && !is_damper_down => {
                    (None, Some(Pedal::Damper))
                }
                Some("change") => {
                    let pedal = own_pedal.unwrap_or(Pedal::Damper);
                    (Some(pedal), Some(pedal))
                }
                Some("stop") => (Some(own_pedal.unwrap_or(Pedal::Damper)), None),
                _ => continue,
            };
            down.retain(|&(pedal, _)| Some(pedal) != lifted.or(pressed));
            down.extend(pressed.map(|pedal| (pedal, number)));
            let decorations = [lifted.map(Pedal::lift), pressed.map(Pedal::press)];
            for decoration in decorations.into_iter().flatten() {
                self.add_decoration(position, decoration, StaffScope::AllStaves, node);
            }
        }
    }
}
