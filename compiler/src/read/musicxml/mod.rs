//! Reads a MusicXML score into the same [`Sheet`](fife_abc::Sheet) as ABC.
//!
//! Each part's measures are walked into a [`draft`] of chords and marks. The parts are then lined
//! up, and each staff becomes a voice of the sheet, with its own voices as layers.

mod document;
mod draft;
mod form;
mod heading;
mod layout;
mod measure;
mod measure_index;
mod node;
mod report;

use crate::codes;
use std::collections::{HashMap, HashSet};

use fife_abc::{Diagnostic, Limits, Sheet, SheetBuilder};
use roxmltree::Node;

use super::options::ReadOptions;
pub use document::{is_score, is_xml};
use form::{Fit, Outline};
use heading::PartList;
pub use measure_index::MeasureIndex;
use node::NodeExt;
use report::Report;

/// A score that could be read, perhaps with errors in single elements.
pub struct ParsedScore {
    pub sheet: Sheet,
    /// Their messages do not name the part and measure yet.
    pub diagnostics: Vec<Diagnostic>,
    pub measure_index: MeasureIndex,
}

/// Reads the parts of a score that `options` selects.
///
/// # Errors
/// If the text is not a well-formed score, passes a limit, or lacks a selected part. The message
/// names the part and measure where it can.
pub fn read(text: &str, options: &ReadOptions) -> Result<ParsedScore, Diagnostic> {
    let fit = if options.plain {
        Fit::AsNotated
    } else {
        Fit::InStep
    };
    let mut measure_index = MeasureIndex::default();
    let result = document::mend(text, &mut measure_index).and_then(|sanitized| {
        let document = document::parse(&sanitized)?;
        score(
            document.root_element(),
            options.parts,
            fit,
            &mut measure_index,
        )
    });
    match result {
        Ok((sheet, diagnostics)) => Ok(ParsedScore {
            sheet,
            diagnostics,
            measure_index,
        }),
        Err(mut error) => {
            measure_index.add_location(&mut error);
            Err(error)
        }
    }
}

fn score(
    root: Node,
    picked: &[String],
    fit: Fit,
    measure_index: &mut MeasureIndex,
) -> Result<(Sheet, Vec<Diagnostic>), Diagnostic> {
    let (list, mut report) = (PartList::new(root), Report::default());
    let mut parts = Vec::new();
    for (id, measures) in measures_by_part(root)? {
        let entry = list.entry(id, parts.len());
        measure_index.name_part(id, &entry.name);
        parts.push(measure::read_part(entry, &measures, &mut report));
    }
    let outline = Outline::of(&parts);
    heading::pick(&mut parts, picked, root.span())?;

    let mut builder = SheetBuilder::new(root.span(), Limits::default());
    heading::fields(root)
        .into_iter()
        .for_each(|field| builder.add_field(field));
    let mut ids = HashSet::new();
    for mut part in parts {
        let form = outline.settle(&mut part, fit, &mut report);
        layout::write(part, &form, &mut ids, &mut builder)?;
    }
    Ok((builder.finish(), report.finish()))
}

/// For each part's id, the elements that hold its music, whichever way the score is nested.
fn measures_by_part<'a>(
    root: Node<'a, 'a>,
) -> Result<Vec<(&'a str, Vec<Node<'a, 'a>>)>, Diagnostic> {
    let id = |part: Node<'a, 'a>| part.attribute("id").unwrap_or_default();
    let parts: Vec<_> = match root.name() {
        "score-partwise" => root
            .all("part")
            .map(|part| (id(part), part.all("measure").collect()))
            .collect(),
        "score-timewise" => {
            let (mut parts, mut known) = (Vec::new(), HashMap::new());
            for (index, measure) in root.all("measure").enumerate() {
                for part in measure.all("part") {
                    let place = *known.entry(id(part)).or_insert(parts.len());
                    if place == parts.len() {
                        report::within(place + 1, Limits::default().voices, "parts", part)?;
                        parts.push((id(part), Vec::new()));
                    }
                    // The measure itself holds no music, so it stands in where a part is left out.
                    parts[place].1.resize(index, measure);
                    parts[place].1.push(part);
                }
            }
            parts
        }
        other => {
            let message = format!("this is XML, but `{other}` is not a MusicXML score");
            return Err(Diagnostic::error(codes::NOT_MUSICXML, message, root.span())
                .with_hint("export each movement from the notation program as MusicXML"));
        }
    };
    report::within(parts.len(), Limits::default().voices, "parts", root)?;
    Ok(parts)
}
