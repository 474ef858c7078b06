//! Reads the attributes with which a `note` states its own velocity and timing.

use fife_abc::{Fraction, GraceTime, Playback};
use roxmltree::Node;

use super::note::{printed_length, tuplet_ratio_of};
use super::reader::PartReader;
use super::ties::has_tie;
use crate::read::musicxml::node::{NodeExt, parse_decimal};

/// The MIDI velocity of which a `dynamics` attribute is a percentage.
const FORTE_VELOCITY: i64 = 90;
const MAX_VELOCITY: i64 = 127;

impl PartReader<'_, '_> {
    /// Records how `note` is to be played. `length` is its duration, or `None` for a grace note.
    pub fn read_playback(&mut self, note: Node, length: Option<Fraction>) {
        if note.has_child("rest") || note.has_child("cue") {
            return;
        }
        let mut playback = Playback::default();
        playback.velocity = self.number_attribute(note, "dynamics").map(|percent| {
            let velocity = (percent * Fraction::new(FORTE_VELOCITY, 100)).round();
            velocity.clamp(1, MAX_VELOCITY) as u8
        });
        if let Some(length) = length {
            // Only the outer ends of tied notes are heard.
            if !has_tie(note, "stop") {
                playback.attack = self.offset_attribute(note, "attack");
            }
            if !has_tie(note, "start") {
                playback.release = self.offset_attribute(note, "release");
            }
            let ratio = tuplet_ratio_of(note).unwrap_or(Fraction::ONE);
            playback.ignores_swing =
                printed_length(note).is_none_or(|printed| printed * ratio != length);
        }
        if let Some(grace) = note.child("grace") {
            let previous = self.share_attribute(grace, "steal-time-previous");
            let following = self.share_attribute(grace, "steal-time-following");
            playback.grace_time =
                (previous.map(GraceTime::FromPrevious)).or(following.map(GraceTime::FromFollowing));
        }
        if playback != Playback::default() {
            self.part.playbacks.insert(note.span(), playback);
        }
    }

    /// The attribute called `name`, if there is one. One that is no number draws a warning.
    pub fn number_attribute(&mut self, node: Node, name: &str) -> Option<Fraction> {
        let number = parse_decimal(node.attribute(name)?);
        if number.is_none() {
            self.sink.warn_ignored(name, node, "it needs a number");
        }
        number
    }

    /// An attribute in divisions, as quarter notes. Zero if there is none.
    fn offset_attribute(&mut self, node: Node, name: &str) -> Fraction {
        self.number_attribute(node, name).unwrap_or_default() / self.divisions
    }

    /// An attribute in percent, as a share above 0 and at most 1.
    pub fn share_attribute(&mut self, node: Node, name: &str) -> Option<Fraction> {
        let percent = self.number_attribute(node, name)?;
        // Programs write a third as 33 or 33.3, and a sixth as 16.67.
        let sixths = Fraction::new((percent * Fraction::new(6, 100)).round(), 6);
        let error = percent - sixths * 100.into();
        let share = if error.max(-error) <= Fraction::new(1, 3) {
            sixths
        } else {
            percent / 100.into()
        };
        (share > Fraction::ZERO).then(|| share.min(Fraction::ONE))
    }
}
