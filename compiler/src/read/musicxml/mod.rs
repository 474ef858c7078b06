//! Reads a MusicXML score into the same [`Sheet`] that the ABC parser yields.
//!
//! The input is the decoded text of a `score-partwise` or `score-timewise` document. The output is
//! a [`ParsedScore`], in which each staff is a voice and the MusicXML voices of that staff are its
//! overlays. All times are exact fractions of a quarter note. Every span is a byte range of the
//! input, and no DTD or other file is ever opened.
//!
//! Read [`ir`] first: it defines the intermediate representation that these steps pass along.
//!
//! 1. [`sanitize`] checks the limits and repairs common faults, and [`document`] parses the XML.
//! 2. [`metadata`] reads the titles, and [`parts`] finds the measures of each part.
//! 3. [`measure`] reads each part into chords and events, timed from the start of their measures.
//! 4. [`grid`] aligns the parts, and times everything from the start of the score. [`accents`] and
//!    [`arpeggios`] then resolve the signs that reach across voices and staves.
//! 5. [`structure`] merges the bar lines, repeats, jumps and tempos of all parts.
//! 6. [`form`] works out the played order, and joins the [`ties`] along it. It writes the score out
//!    if a sheet's signs cannot give that order.
//! 7. [`layout`] writes each staff into the sheet.

mod accents;
mod alternatives;
mod arpeggios;
mod diagnostics;
mod document;
mod form;
mod grid;
mod ir;
mod jumps;
mod layout;
mod measure;
mod measure_index;
mod metadata;
mod node;
mod parts;
mod sanitize;
mod score_text;
mod structure;
mod tempos;
mod ties;

use std::collections::HashSet;

use fife_abc::{Diagnostic, Limits, Sheet, SheetBuilder};
use roxmltree::Node;

use super::options::ReadOptions;
use diagnostics::DiagnosticSink;
pub use document::{is_score, is_xml};
use grid::MeasureGrid;
pub use measure_index::MeasureIndex;
use node::NodeExt;
use parts::PartList;
use score_text::ScoreText;
use structure::ScoreStructure;

/// A score that could be read, perhaps with errors in single elements.
pub struct ParsedScore {
    pub sheet: Sheet,
    /// Errors and warnings. Their messages do not name the part and measure yet.
    pub diagnostics: Vec<Diagnostic>,
    pub measure_index: MeasureIndex,
}

/// Reads the parts of a score that `options` selects.
///
/// # Errors
/// If the text is not a well-formed score, exceeds a limit, or lacks a selected part. The message
/// names the part and measure where it can.
pub fn read(text: &str, options: &ReadOptions) -> Result<ParsedScore, Diagnostic> {
    let mut measure_index = MeasureIndex::default();
    let mut sink = DiagnosticSink::default();
    let sheet = sanitize::sanitize(text, &mut measure_index).and_then(|sanitized| {
        let document = document::parse(&sanitized)?;
        build_sheet(
            document.root_element(),
            options,
            &mut measure_index,
            &mut sink,
        )
    });
    match sheet {
        Ok(sheet) => Ok(ParsedScore {
            sheet,
            diagnostics: sink.finish(),
            measure_index,
        }),
        Err(mut error) => {
            measure_index.add_location(&mut error);
            Err(error)
        }
    }
}

/// Runs steps 2 to 7 on the root element of a score.
fn build_sheet(
    root: Node,
    options: &ReadOptions,
    measure_index: &mut MeasureIndex,
    sink: &mut DiagnosticSink,
) -> Result<Sheet, Diagnostic> {
    let part_list = PartList::new(root);
    let mut parts = Vec::new();
    for (index, nodes) in parts::measures_by_part(root)?.into_iter().enumerate() {
        let info = part_list.info(nodes.id, index);
        measure_index.set_part_name(nodes.id, &info.name);
        parts.push(measure::read_part(info, &nodes.measures, sink));
    }
    // The grid comes before the selection, because a part that is left out may be the only one
    // that has the tempo or the repeats.
    let grid = MeasureGrid::new(&parts);
    let score_text = ScoreText::collect(&mut parts);
    parts::retain_selected(&mut parts, options.parts, root.span())?;
    alternatives::remove(&mut parts);
    score_text.restore(&mut parts);
    for part in &mut parts {
        grid.align_part(part, sink);
        accents::attach_to_notes(part, sink);
        arpeggios::order_notes(part);
    }
    let structure = ScoreStructure::new(&grid);
    let structure = form::resolve(structure, &mut parts, options.form_of, root.span(), sink)?;

    let mut builder = SheetBuilder::new(root.span(), Limits::default());
    for field in metadata::header_fields(root) {
        builder.add_field(field);
    }
    let mut voice_ids = HashSet::new();
    for part in parts {
        layout::write_part(part, &structure, &mut voice_ids, &mut builder)?;
    }
    Ok(builder.finish())
}
