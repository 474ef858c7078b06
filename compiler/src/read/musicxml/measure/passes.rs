//! Reads the `time-only` attribute, which limits a note, a tie or a `sound` to certain passes.

use fife_abc::Passes;
use roxmltree::Node;

use super::reader::PartReader;
use super::values::parse_passes;
use crate::read::musicxml::ir::{LimitedSign, PassLimit};
use crate::read::musicxml::node::NodeExt;

impl PartReader<'_, '_> {
    /// Calls `read`, and limits the events that it adds to the passes that `sound` lists. The signs
    /// of a direction are limited with its sound, since they print what that plays.
    pub fn read_on_passes(&mut self, sound: Option<Node>, read: impl FnOnce(&mut Self)) {
        let first_staff_event = self.part.staff_events.len();
        let first_score_event = self.part.score_events.len();
        read(self);
        if let Some(passes) = sound.and_then(|sound| self.read_time_only(sound)) {
            for event in &mut self.part.staff_events[first_staff_event..] {
                event.passes = Some(passes);
            }
            for event in &mut self.part.score_events[first_score_event..] {
                event.passes = Some(passes);
            }
        }
    }

    /// The limits on `note` and on its ties.
    pub fn read_pass_limits(&mut self, note: Node) -> Vec<PassLimit> {
        let ties = note.children_named("tie").map(|tie| {
            if tie.attribute_is("type", "stop") {
                (tie, LimitedSign::TieStop)
            } else {
                (tie, LimitedSign::TieStart)
            }
        });
        let limits = ties
            .chain([(note, LimitedSign::Note)])
            .filter_map(|(node, sign)| {
                Some(PassLimit {
                    note: note.span(),
                    sign,
                    passes: self.read_time_only(node)?,
                })
            });
        limits.collect()
    }

    /// `None` if `node` applies on every pass.
    fn read_time_only(&mut self, node: Node) -> Option<Passes> {
        let passes = parse_passes(node.attribute("time-only")?);
        if passes.is_none() {
            let hint = "list passes from 1 to 64, as in `time-only=\"1, 3\"`";
            self.sink.warn_ignored("time-only", node, hint);
        }
        passes
    }
}
