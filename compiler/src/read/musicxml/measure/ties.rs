//! Reads the ends of ties. Those between main notes are matched later, in played order.

use fife_abc::{Fraction, Limits, Note};
use roxmltree::Node;

use super::reader::PartReader;
use crate::read::musicxml::node::{NodeExt, parse_decimal};

impl PartReader<'_, '_> {
    /// Records a tie that stops on `node`, which sounds `notes` in the chord at `chord_index`. A
    /// tie from one of the chord's graces is marked on that grace instead.
    pub fn read_tie_stops(&mut self, node: Node, notes: &[Note], chord_index: usize) {
        if !has_tie(node, "stop") {
            return;
        }
        let voice = self.voices.entry(self.current_voice).or_default();
        let chord = &mut self.part.chords[chord_index];
        for pitch in notes.iter().map(Note::pitch) {
            let Some(span) = voice.open_grace_ties.remove(&pitch) else {
                chord.tie_stop_pitches.push(pitch);
                continue;
            };
            let graces = chord.graces_before.iter_mut().flat_map(|it| &mut it.notes);
            for grace in graces.filter(|grace| grace.span == span) {
                grace.tied = true;
            }
        }
    }

    /// Removes the `notes` of the grace note `node` if a tie stops on it, since it is not struck.
    /// The note that started the tie stands for it, and takes over any tie that leads on.
    pub fn remove_continued_graces(&mut self, node: Node, notes: &mut Vec<Note>) {
        if !has_tie(node, "stop") {
            return;
        }
        let voice = self.voices.entry(self.current_voice).or_default();
        let last_chord = voice.last_chord.map(|index| &self.part.chords[index]);
        notes.retain(|note| {
            let graces = voice.pending_graces.iter().rev().flat_map(|it| &it.notes);
            let main_notes = last_chord.into_iter().flat_map(|chord| &chord.notes);
            // The bound keeps an endless run of graces from taking quadratic time.
            let mut earlier = graces.chain(main_notes).take(Limits::default().chord_notes);
            !earlier.any(|earlier| earlier.tied && earlier.pitch() == note.pitch())
        });
    }

    /// Removes the `notes` of `node` if its velocity is zero. A note that continues a tie is not
    /// struck, so it is as silent as the note that started the tie.
    pub fn remove_muted(&mut self, node: Node, notes: &mut Vec<Note>) {
        let velocity = node.attribute("dynamics").and_then(parse_decimal);
        let is_zero = velocity.is_some_and(|velocity| velocity <= Fraction::ZERO);
        let voice = self.voices.entry(self.current_voice).or_default();
        notes.retain(|note| {
            let started = voice.muted_ties.remove(&note.pitch());
            let is_muted = started.filter(|_| has_tie(node, "stop")).unwrap_or(is_zero);
            if note.tied {
                voice.muted_ties.insert(note.pitch(), is_muted);
            }
            !is_muted
        });
    }
}

/// Whether a note has a tie of this type, "start" or "stop". Some programs write only the sounding
/// `tie`, and some only the printed `tied`.
pub fn has_tie(note: Node, tie_type: &str) -> bool {
    let printed = (note.children_named("notations")).flat_map(|it| it.children_named("tied"));
    let mut ties = note.children_named("tie").chain(printed);
    ties.any(|tie| tie.attribute_is("type", tie_type))
}
