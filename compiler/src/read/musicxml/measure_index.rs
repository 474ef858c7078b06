//! Names the part and the measure that a message is about.

use std::collections::HashMap;

use fife_abc::Diagnostic;

#[derive(Clone, Debug, Default)]
pub struct MeasureIndex {
    /// The offset of each opening tag, and its id or number.
    parts: Vec<(usize, String)>,
    measures: Vec<(usize, String)>,
    names: HashMap<String, String>,
    is_timewise: bool,
}

impl MeasureIndex {
    /// Works on the text of a tag, so that it serves for XML that is not well-formed too.
    pub(super) fn note(&mut self, tag: &str, at: usize) {
        let (name, attributes) = tag
            .split_once(|c: char| c.is_ascii_whitespace())
            .unwrap_or_default();
        let (list, key) = match name {
            "<part" => (&mut self.parts, "id"),
            "<measure" => (&mut self.measures, "number"),
            _ => return,
        };
        let mut pieces = attributes.split(['"', '\'']);
        pieces.find(|piece| piece.trim().trim_end_matches(['=', ' ']) == key);
        list.push((at, pieces.next().unwrap_or("?").to_owned()));
        self.is_timewise |= self.parts.is_empty();
    }

    pub(super) fn name_part(&mut self, id: &str, name: &str) {
        self.names.insert(id.to_owned(), name.to_owned());
    }

    /// Puts the place before the message.
    pub fn add_location(&self, diagnostic: &mut Diagnostic) {
        fn before(list: &[(usize, String)], offset: usize) -> Option<&(usize, String)> {
            list[..list.partition_point(|&(at, _)| at <= offset)].last()
        }
        let offset = diagnostic.span.start;
        let Some(((part_at, id), (measure_at, number))) =
            before(&self.parts, offset).zip(before(&self.measures, offset))
        else {
            return;
        };
        let part = self.names.get(id).unwrap_or(id);
        let place = match (measure_at < part_at, self.is_timewise) {
            (true, false) => format!("part {part}: "),
            (false, true) => format!("measure {number}: "),
            _ => format!("part {part}, measure {number}: "),
        };
        diagnostic.message.insert_str(0, &place);
    }
}
