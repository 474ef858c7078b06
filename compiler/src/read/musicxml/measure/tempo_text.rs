//! Reads rehearsal marks, and the dashed line that says how long a *rit.* or an *accel.* lasts.
//!
//! The words themselves become annotations, which `perform` plays as it does those of ABC.

use fife_abc::{Directive, Element, Fraction, TempoWord};
use roxmltree::Node;

use super::reader::PartReader;
use crate::read::musicxml::ir::{ScorePosition, StaffScope};
use crate::read::musicxml::node::NodeExt;

/// Pairs a tempo word with a line that starts with it. Programs write the two in either order, in
/// one `direction` or in two.
#[derive(Default)]
pub struct TempoSpan<'a> {
    /// The latest word's position, and whether it quickens the tempo.
    word: Option<(ScorePosition, bool)>,
    /// The position of the latest line that started alone or with a tempo word.
    line: Option<(ScorePosition, LineId<'a>)>,
    /// The line that belongs to a word, and whether that word quickens the tempo.
    open: Option<(LineId<'a>, bool)>,
}

/// A line's element name and its `number`.
type LineId<'a> = (&'a str, &'a str);

impl<'a> PartReader<'a, '_> {
    /// Reads what a `direction` says about cues and the spans of tempo words.
    pub fn read_tempo_text(&mut self, direction: Node<'a, 'a>, position: ScorePosition) {
        let children = || (direction.children_named("direction-type")).flat_map(NodeExt::elements);
        let word_of = |node: Node| match TempoWord::from_text(&node.display_text()) {
            Some(TempoWord::Change(shift)) => Some(shift.is_faster),
            _ => None,
        };
        let mut texts = children().filter(|node| node.name() == "words").peekable();
        let has_text = texts.peek().is_some();
        let word = texts.find_map(word_of);
        for node in children() {
            let id = (
                node.tag_name().name(),
                node.attribute("number").unwrap_or("1"),
            );
            match (node.name(), node.attribute("type")) {
                ("rehearsal", _) => self.read_rehearsal(node, position),
                // A line that comes with other words, such as "cresc.", is theirs.
                ("dashes" | "bracket", Some("start")) if word.is_some() || !has_text => {
                    self.tempo_span.line = Some((position, id));
                }
                ("dashes" | "bracket", Some("stop")) => {
                    if let Some((_, is_faster)) = self.tempo_span.open.take_if(|open| open.0 == id)
                    {
                        let name = if is_faster { "accel)" } else { "rit)" };
                        let end = Element::OtherDecoration(name.to_owned());
                        // The line has no `sound`, so its printed end is its end.
                        let position = self.offset_position(direction);
                        self.add_staff_event(position, end, StaffScope::TopStaff, node);
                    }
                }
                _ => {}
            }
        }
        let span = &mut self.tempo_span;
        span.word = word.map(|is_faster| (position, is_faster)).or(span.word);
        let key = |at: ScorePosition| -> (usize, Fraction) { (at.measure, at.time) };
        if let Some(((word_at, is_faster), (line_at, id))) = span.word.zip(span.line)
            && key(word_at) == key(line_at)
        {
            span.open = Some((id, is_faster));
            span.word = None;
            span.line = None;
        }
    }

    /// Makes a rehearsal mark a cue of the same name.
    fn read_rehearsal(&mut self, rehearsal: Node, position: ScorePosition) {
        // The name must survive in a line of ABC, where `%` starts a comment and `\` an escape.
        let text = rehearsal.display_text();
        let words: Vec<_> = text
            .split(|c: char| c.is_whitespace() || c.is_control() || "%\\".contains(c))
            .filter(|word| !word.is_empty())
            .collect();
        if !words.is_empty() {
            let cue = Directive::new("fife", format!("cue {}", words.join(" ")), rehearsal.span());
            let cue = Element::Directive(Box::new(cue));
            self.add_staff_event(position, cue, StaffScope::TopStaff, rehearsal);
        }
    }
}
