//! Finds the parts of a score, names them, and selects those that the user asked for.

use std::collections::HashMap;

use fife_abc::{Diagnostic, Limits, Span};
use roxmltree::Node;

use super::diagnostics::check_limit;
use super::ir::Part;
use super::node::NodeExt;
use crate::codes;
use crate::selection::unknown_part;

/// The elements that hold the music of one part.
pub struct PartNodes<'a> {
    /// The `id` attribute, or empty if there is none.
    pub id: &'a str,
    /// For each measure, the element whose children are the part's notes: a `measure` in a partwise
    /// score, and a `part` in a timewise one.
    pub measures: Vec<Node<'a, 'a>>,
}

/// Groups the music by part, whether the score is partwise or timewise.
///
/// # Errors
/// If `root` is not a score, or has too many parts.
pub fn measures_by_part<'a>(root: Node<'a, 'a>) -> Result<Vec<PartNodes<'a>>, Diagnostic> {
    let parts = match root.name() {
        "score-partwise" => root
            .children_named("part")
            .map(|part| PartNodes {
                id: part.attribute("id").unwrap_or_default(),
                measures: part.children_named("measure").collect(),
            })
            .collect(),
        "score-timewise" => timewise_parts(root)?,
        other => {
            let message = format!("this is XML, but `{other}` is not a MusicXML score");
            return Err(Diagnostic::error(codes::NOT_MUSICXML, message, root.span())
                .with_hint("export each movement from the notation program as MusicXML"));
        }
    };
    check_limit(parts.len(), Limits::default().voices, "parts", root.span())?;
    Ok(parts)
}

/// Regroups a timewise score, in which each measure contains the parts.
fn timewise_parts<'a>(root: Node<'a, 'a>) -> Result<Vec<PartNodes<'a>>, Diagnostic> {
    let mut parts = Vec::new();
    let mut index_by_id = HashMap::new();
    for (measure_index, measure) in root.children_named("measure").enumerate() {
        for part in measure.children_named("part") {
            let id = part.attribute("id").unwrap_or_default();
            let part_index = *index_by_id.entry(id).or_insert(parts.len());
            if part_index == parts.len() {
                check_limit(
                    parts.len() + 1,
                    Limits::default().voices,
                    "parts",
                    part.span(),
                )?;
                parts.push(PartNodes {
                    id,
                    measures: Vec::new(),
                });
            }
            // A timewise `measure` has no notes of its own, so it serves as an empty measure for
            // each earlier one that left this part out.
            let measures = &mut parts[part_index].measures;
            measures.resize(measure_index, measure);
            measures.push(part);
        }
    }
    Ok(parts)
}

/// The `score-part` elements of the `part-list`, which name the parts and their instruments.
pub struct PartList<'a> {
    in_order: Vec<Node<'a, 'a>>,
    by_id: HashMap<&'a str, Node<'a, 'a>>,
}

/// What the part list says about one part.
pub struct PartInfo<'a> {
    pub id: &'a str,
    /// The first that is not empty of: the part's name, its instrument's name, its id, and its
    /// number counted from 1.
    pub name: String,
    /// `None` if the list does not have the part.
    pub score_part: Option<Node<'a, 'a>>,
}

impl<'a> PartList<'a> {
    pub fn new(root: Node<'a, 'a>) -> Self {
        let in_order: Vec<_> = root
            .children_named("part-list")
            .flat_map(|list| list.children_named("score-part"))
            .collect();
        let by_id = in_order
            .iter()
            .filter_map(|&part| Some((part.attribute("id")?, part)))
            .collect();
        Self { in_order, by_id }
    }

    /// Looks a part up by its `id`, or by its `index` in the score if the id is empty.
    pub fn info(&self, id: &'a str, index: usize) -> PartInfo<'a> {
        let by_index = self.in_order.get(index).filter(|_| id.is_empty());
        let score_part = self.by_id.get(id).or(by_index).copied();
        let listed_names = score_part.into_iter().flat_map(|part| {
            let instrument_name = part
                .child("score-instrument")
                .and_then(|instrument| instrument.child("instrument-name"));
            part.child("part-name").into_iter().chain(instrument_name)
        });
        let name = listed_names
            .map(NodeExt::display_text)
            .chain([id.to_owned()])
            .find(|name| !name.is_empty())
            .unwrap_or_else(|| (index + 1).to_string());
        PartInfo {
            id,
            name,
            score_part,
        }
    }
}

/// Keeps the parts that `selectors` ask for, or all of them if there is no selector.
///
/// A selector is a part's name in any letter case, or its id. If it matches neither, it is a part's
/// number counted from 1.
///
/// # Errors
/// If a selector matches no part. The error points at `span`.
pub fn retain_selected(
    parts: &mut Vec<Part>,
    selectors: &[String],
    span: Span,
) -> Result<(), Diagnostic> {
    let mut is_selected = vec![selectors.is_empty(); parts.len()];
    for selector in selectors {
        let mut has_match = false;
        for (index, part) in parts.iter().enumerate() {
            if part.name.to_lowercase() == selector.to_lowercase() || part.id == selector {
                is_selected[index] = true;
                has_match = true;
            }
        }
        if !has_match {
            let names = parts.iter().map(|part| part.name.as_str());
            let number: usize = selector
                .parse()
                .ok()
                .filter(|number| (1..=parts.len()).contains(number))
                .ok_or_else(|| unknown_part(selector, names, span))?;
            is_selected[number - 1] = true;
        }
    }
    let mut is_selected = is_selected.into_iter();
    parts.retain(|_| is_selected.next() == Some(true));
    Ok(())
}
