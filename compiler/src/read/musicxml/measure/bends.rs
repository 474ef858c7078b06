//! Reads the notations that move a note's pitch: `glissando`, `slide` and `bend`.

use fife_abc::{Decoration, Fraction};
use roxmltree::Node;

use super::reader::PartReader;
use crate::codes;
use crate::read::musicxml::node::NodeExt;

/// The widest bend that is played: two octaves.
const MAX_BEND_CENTS: i64 = 2400;

impl PartReader<'_, '_> {
    /// Adds the bends of `note` to the chord at `chord_index`, unless an earlier note has bent it.
    pub fn read_bends(&mut self, note: Node, chord_index: usize) {
        let chord = &mut self.part.chords[chord_index];
        let is_bend =
            |it: &Decoration| matches!(it, Decoration::BendBy(_) | Decoration::PreBend(_));
        let is_chord_bent = chord.decorations.iter().any(is_bend);
        let mut bends = (note.children_named("notations"))
            .flat_map(|notations| notations.children_named("technical"))
            .flat_map(|technical| technical.children_named("bend"))
            .peekable();
        if note.has_child("chord") && is_chord_bent != bends.peek().is_some() {
            let message = "only part of this chord is bent, but fife bends all of it";
            let hint = "put the bent note in a voice of its own";
            self.sink
                .warn(codes::UNPLAYED_NOTATION, message, note.span(), hint);
        }
        if is_chord_bent {
            return;
        }
        let is_struck = chord.tie_stop_pitches.is_empty();
        // How far the bends so far have moved the note.
        let mut bent: Option<i16> = None;
        for bend in bends {
            let Some(semitones) = bend.child_number("bend-alter") else {
                self.sink.warn_unplayed("bend", bend);
                continue;
            };
            let cents = (semitones * Fraction::from(100)).round();
            let cents = cents.clamp(-MAX_BEND_CENTS, MAX_BEND_CENTS) as i16;
            let change = if bend.has_child("pre-bend") {
                // With a negative size, the written pitch is the bent one.
                chord.decorations.push(Decoration::PreBend(cents.max(0)));
                bent = Some(cents.max(0));
                continue;
            } else if !bend.has_child("release") {
                cents
            } else if cents == 0 {
                bent.unwrap_or(0).saturating_neg()
            } else {
                // Programs give the size of a release with either sign. A positive one on a note
                // that is not yet bent implies a pre-bend.
                if cents > 0 && bent.is_none() && is_struck {
                    chord.decorations.push(Decoration::PreBend(cents));
                }
                -cents.abs()
            };
            let change = change.clamp(-MAX_BEND_CENTS as i16, MAX_BEND_CENTS as i16);
            chord.decorations.push(Decoration::BendBy(change));
            bent = Some(bent.unwrap_or(0).saturating_add(change));
        }
    }
}

/// The decoration for one end of a `glissando` or a `slide`.
pub fn glissando_sign(node: Node) -> Option<Decoration> {
    Some(match (node.name(), node.attribute("type")?) {
        ("glissando", "start") => Decoration::GlissandoStart,
        ("glissando", "stop") => Decoration::GlissandoEnd,
        ("slide", "start") => Decoration::SlideStart,
        ("slide", "stop") => Decoration::SlideEnd,
        _ => return None,
    })
}
