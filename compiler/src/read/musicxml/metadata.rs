//! Reads a score's titles, composer and copyright.

use fife_abc::{Field, Spanned};
use roxmltree::Node;

use super::node::NodeExt;

/// The metadata as ABC header fields: `T:` for each title, `C:` for the composer and `N:` for each
/// copyright notice. A missing title or composer is taken from the credits printed on the page.
pub fn header_fields(root: Node) -> Vec<Field> {
    let credit_words = |credit_type| {
        root.children_named("credit")
            .find(|credit| credit.child_value("credit-type") == Some(credit_type))?
            .child("credit-words")
    };
    let has_text = |node: &Node| !node.value().is_empty();

    let work_title = root.child("work").and_then(|work| work.child("work-title"));
    let mut titles: Vec<_> = work_title
        .into_iter()
        .chain(root.child("movement-title"))
        .filter(has_text)
        .collect();
    titles.dedup_by_key(|title| title.value());
    if titles.is_empty() {
        titles.extend(credit_words("title"));
    }

    let identification = || {
        root.children_named("identification")
            .flat_map(NodeExt::elements)
    };
    let composer = identification()
        .find(|node| node.name() == "creator" && node.attribute_is("type", "composer"))
        .or(credit_words("composer"));
    let rights = identification().filter(|node| node.name() == "rights");

    (titles.into_iter().map(|node| ('T', node)))
        .chain(composer.map(|node| ('C', node)))
        .chain(rights.map(|node| ('N', node)))
        .filter(|(_, node)| has_text(node))
        .map(|(letter, node)| Field {
            letter,
            text: Spanned::new(node.display_text(), node.span()),
        })
        .collect()
}
