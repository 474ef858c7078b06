//! Finds the part and the measure that a byte offset lies in.

use std::collections::HashMap;

use fife_abc::Diagnostic;

/// Where each `part` and `measure` element starts.
///
/// A composer works in a notation program, where a line number of the XML means nothing. This index
/// lets a diagnostic name the part and the measure instead.
#[derive(Clone, Debug, Default)]
pub struct MeasureIndex {
    /// The `part` tags, in file order.
    parts: Vec<OpeningTag>,
    /// The `measure` tags, in file order.
    measures: Vec<OpeningTag>,
    /// The name of each part, by its id.
    part_names: HashMap<String, String>,
    /// Whether the measures contain the parts, rather than the parts the measures.
    is_timewise: bool,
}

#[derive(Clone, Debug)]
struct OpeningTag {
    offset: usize,
    /// A part's `id` or a measure's `number`.
    label: String,
}

impl MeasureIndex {
    /// Records `tag` if it opens a part or a measure. It takes the tag's raw text, so that the
    /// index also locates errors in XML that cannot be parsed.
    pub(super) fn record_tag(&mut self, tag: &str, offset: usize) {
        let (name, attributes) = tag
            .split_once(|c: char| c.is_ascii_whitespace())
            .unwrap_or_default();
        let (tags, label_attribute) = match name {
            "<part" => (&mut self.parts, "id"),
            "<measure" => (&mut self.measures, "number"),
            _ => return,
        };
        // Splitting at the quotes gives `name=` and its value in turn.
        let label = attributes
            .split(['"', '\''])
            .skip_while(|piece| piece.trim().trim_end_matches(['=', ' ']) != label_attribute)
            .nth(1);
        tags.push(OpeningTag {
            offset,
            label: label.unwrap_or("?").to_owned(),
        });
        self.is_timewise |= self.parts.is_empty();
    }

    /// Makes diagnostics call the part `id` by `name`.
    pub(super) fn set_part_name(&mut self, id: &str, name: &str) {
        self.part_names.insert(id.to_owned(), name.to_owned());
    }

    /// Prefixes the message with its location, as in "part Flute, measure 12: ". A diagnostic that
    /// lies before the music is left as it is.
    pub fn add_location(&self, diagnostic: &mut Diagnostic) {
        let offset = diagnostic.span.start;
        let part = last_tag_up_to(&self.parts, offset);
        let measure = last_tag_up_to(&self.measures, offset);
        let Some((part, measure)) = part.zip(measure) else {
            return;
        };
        let name = self.part_names.get(&part.label).unwrap_or(&part.label);
        let number = &measure.label;
        // If the outer element opened last, the inner one belongs to its predecessor.
        let part_opened_last = measure.offset < part.offset;
        let location = match (part_opened_last, self.is_timewise) {
            (true, false) => format!("part {name}: "),
            (false, true) => format!("measure {number}: "),
            _ => format!("part {name}, measure {number}: "),
        };
        diagnostic.message.insert_str(0, &location);
    }
}

/// The last of `tags` that starts at or before `offset`.
fn last_tag_up_to(tags: &[OpeningTag], offset: usize) -> Option<&OpeningTag> {
    tags[..tags.partition_point(|tag| tag.offset <= offset)].last()
}
