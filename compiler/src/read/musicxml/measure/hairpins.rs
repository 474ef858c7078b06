//! Reads hairpins: the `wedge` element, and words such as *cresc.* with the dashes that extend them.

use fife_abc::Decoration;
use roxmltree::Node;

use super::reader::PartReader;
use crate::read::musicxml::ir::{ScorePosition, StaffScope};

/// The latest hairpin in words, until its dashes end.
pub struct WordHairpin<'a> {
    position: ScorePosition,
    staff: u8,
    /// The `number` of the dashes that start with it, if any do.
    dashes: Option<&'a str>,
}

impl<'a> PartReader<'a, '_> {
    /// Reads one end of a hairpin. Layout later matches each `CrescendoEnd` to its hairpin's kind.
    pub fn read_wedge(&mut self, wedge: Node, position: ScorePosition, staff: u8) {
        let decoration = match wedge.attribute("type") {
            Some("crescendo") => Decoration::CrescendoStart,
            Some("diminuendo") => Decoration::DiminuendoStart,
            Some("stop") => Decoration::CrescendoEnd,
            _ => return,
        };
        self.add_decoration(position, decoration, StaffScope::SharedFrom(staff), wedge);
    }

    /// Starts the `hairpin` that `words` ask for.
    pub fn start_word_hairpin(
        &mut self,
        hairpin: Decoration,
        words: Node,
        position: ScorePosition,
        staff: u8,
    ) {
        self.add_decoration(position, hairpin, StaffScope::SharedFrom(staff), words);
        self.word_hairpin = Some(WordHairpin {
            position: self.position(),
            staff,
            dashes: None,
        });
    }

    /// Reads one end of a line of dashes. If the line starts at a hairpin in words, it ends that.
    pub fn read_hairpin_dashes(&mut self, dashes: Node<'a, 'a>, position: ScorePosition) {
        let now = self.position();
        let Some(hairpin) = &mut self.word_hairpin else {
            return;
        };
        let number = dashes.attribute("number").unwrap_or("1");
        let is_at_words =
            (hairpin.position.measure, hairpin.position.time) == (now.measure, now.time);
        match dashes.attribute("type") {
            Some("start") if is_at_words => _ = hairpin.dashes.get_or_insert(number),
            Some("stop") if hairpin.dashes == Some(number) => {
                let scope = StaffScope::SharedFrom(hairpin.staff);
                self.word_hairpin = None;
                self.add_decoration(position, Decoration::CrescendoEnd, scope, dashes);
            }
            _ => {}
        }
    }
}
