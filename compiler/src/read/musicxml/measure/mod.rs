//! Reads the measures of one part into the intermediate representation.
//!
//! The input is the part's entry in the part list and its measure elements. The output is a
//! [`Part`] whose times count from the start of their measures and are never negative. A bad
//! element is reported and skipped, so reading never fails.
//!
//! Read [`reader`] first: it has the state that lasts from one element to the next. The other files
//! each add the methods for one kind of element, and [`read_part`] dispatches to them.

mod attributes;
mod barline;
mod bends;
mod chord_tones;
mod controls;
mod cursor;
mod direction;
mod drums;
mod hairpins;
mod harmonics;
mod harmony;
mod instruments;
mod metronome;
mod notations;
mod note;
mod ornaments;
mod passes;
mod pedals;
mod pitch;
mod playback;
mod reader;
mod sound;
mod tempo_text;
mod ties;
mod transpose;
mod unplayed;
mod values;
mod words;

use roxmltree::Node;

use super::diagnostics::DiagnosticSink;
use super::ir::Part;
use super::node::NodeExt;
use super::parts::PartInfo;
use reader::PartReader;

/// Reads a part's measures in file order.
pub fn read_part<'a>(
    info: PartInfo<'a>,
    measures: &[Node<'a, 'a>],
    sink: &mut DiagnosticSink,
) -> Part<'a> {
    // A part that is not in the part list may still have an instrument that its id suggests.
    let instrument_node = info.score_part.or(measures.first().copied());
    let mut reader = PartReader::new(info, sink);
    if let Some(node) = instrument_node {
        reader.add_initial_controls(node);
    }
    for &measure in measures {
        reader.schedule_transpositions(measure);
        for node in measure.elements() {
            reader.warn_of_unplayed(node);
            match node.name() {
                "note" => reader.read_note(node),
                "backup" => reader.read_backup(node),
                "forward" => reader.read_forward(node),
                "attributes" => reader.read_attributes(node),
                "direction" => {
                    reader.read_on_passes(node.child("sound"), |it| it.read_direction(node))
                }
                "sound" => reader.read_on_passes(Some(node), |reader| {
                    reader.read_sound(node, reader.offset_position(node), None)
                }),
                "harmony" => reader.read_harmony(node),
                "barline" => reader.read_barline(node),
                _ => {}
            }
        }
        reader.attach_trailing_graces();
        reader.finish_harmonics();
        reader.finish_transpositions();
        reader.finish_measure(measure);
    }
    reader.add_pedal_marks();
    reader.part
}
