//! What a score says before its music: titles, and the list of parts.

use std::collections::HashMap;

use fife_abc::{Diagnostic, Field, Span, Spanned};
use roxmltree::Node;

use super::draft::Part;
use super::node::NodeExt;
use crate::selection::unknown_part;

/// As ABC's fields.
pub fn fields(root: Node) -> Vec<Field> {
    let credited = |kind| {
        let credit = root
            .all("credit")
            .find(|credit| credit.value_of("credit-type") == Some(kind));
        credit.and_then(|credit| credit.child("credit-words"))
    };
    let has_text = |node: &Node| !node.value().is_empty();
    let work = root.child("work").and_then(|work| work.child("work-title"));
    let mut titles: Vec<_> = work
        .into_iter()
        .chain(root.child("movement-title"))
        .filter(has_text)
        .collect();
    titles.dedup_by_key(|title| title.value());
    if titles.is_empty() {
        titles.extend(credited("title"));
    }
    let about = || root.all("identification").flat_map(NodeExt::elements);
    let composer = about()
        .find(|it| it.name() == "creator" && it.is("type", "composer"))
        .or(credited("composer"));
    let rights = about().filter(|it| it.name() == "rights");
    let all = (titles.into_iter().map(|it| ('T', it)))
        .chain(composer.map(|it| ('C', it)))
        .chain(rights.map(|it| ('N', it)));
    all.filter(|(_, node)| has_text(node))
        .map(|(letter, node)| Field {
            letter,
            text: Spanned::new(node.words(), node.span()),
        })
        .collect()
}

pub struct PartList<'a> {
    in_order: Vec<Node<'a, 'a>>,
    by_id: HashMap<&'a str, Node<'a, 'a>>,
}

pub struct Entry<'a> {
    pub id: &'a str,
    pub name: String,
    /// Its `score-part`.
    pub node: Option<Node<'a, 'a>>,
}

impl<'a> PartList<'a> {
    pub fn new(root: Node<'a, 'a>) -> Self {
        let in_order: Vec<_> = root
            .all("part-list")
            .flat_map(|list| list.all("score-part"))
            .collect();
        let by_id = in_order
            .iter()
            .filter_map(|&part| Some((part.attribute("id")?, part)))
            .collect();
        Self { in_order, by_id }
    }

    /// A part with no id has the entry at its own place.
    pub fn entry(&self, id: &'a str, index: usize) -> Entry<'a> {
        let node = self
            .by_id
            .get(id)
            .or(self.in_order.get(index).filter(|_| id.is_empty()))
            .copied();
        let names = node.into_iter().flat_map(|part| {
            let instrument = part
                .child("score-instrument")
                .and_then(|it| it.child("instrument-name"));
            part.child("part-name").into_iter().chain(instrument)
        });
        let name = names
            .map(NodeExt::words)
            .chain([id.to_owned()])
            .find(|name| !name.is_empty());
        Entry {
            id,
            name: name.unwrap_or((index + 1).to_string()),
            node,
        }
    }
}

/// Keeps the parts that `picked` gives the name, the id or the number of. With none, all.
pub fn pick(parts: &mut Vec<Part>, picked: &[String], span: Span) -> Result<(), Diagnostic> {
    let mut kept = vec![picked.is_empty(); parts.len()];
    for wanted in picked {
        let is_named =
            |part: &Part| part.name.to_lowercase() == wanted.to_lowercase() || part.id == wanted;
        let mut found: Vec<_> = (0..parts.len())
            .filter(|&index| is_named(&parts[index]))
            .collect();
        if found.is_empty() {
            let numbered = wanted
                .parse()
                .ok()
                .filter(|number| (1..=parts.len()).contains(number));
            let number = numbered.ok_or_else(|| {
                unknown_part(wanted, parts.iter().map(|it| it.name.as_str()), span)
            })?;
            found.push(number - 1);
        }
        found.into_iter().for_each(|index| kept[index] = true);
    }
    let mut kept = kept.into_iter();
    parts.retain(|_| kept.next() == Some(true));
    Ok(())
}
