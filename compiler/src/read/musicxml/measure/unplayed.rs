//! Warns of the signs that change the sound, but that no other file of the reader plays.
//!
//! Among a note's signs, whatever is not listed as played or as print only draws a warning. So a
//! sign from a later version of MusicXML is never lost in silence.

use roxmltree::Node;

use super::reader::PartReader;
use super::values::normalize_words;
use crate::codes;
use crate::read::musicxml::node::{NodeExt, parse_decimal};

/// The children of `notations` that group other signs.
const SIGN_GROUPS: [&str; 3] = ["articulations", "ornaments", "technical"];

/// The signs on a note that are played.
const PLAYED_SIGNS: &str = "accent accidental-mark arpeggiate breath-mark caesura \
    delayed-inverted-turn delayed-turn detached-legato dynamics fermata haydn inverted-mordent \
    inverted-turn inverted-vertical-turn mordent schleifer shake slur spiccato staccatissimo staccato \
    stress strong-accent tenuto tied tremolo trill-mark turn vertical-turn wavy-line harmonic \
    glissando slide bend scoop plop doit falloff";

/// The signs that are played on a grace note too, or that it obeys by being short.
const GRACE_SIGNS: &str = "slur tied harmonic dynamics staccato staccatissimo spiccato";

/// The signs that tell a player how to finger, bow or read a note, and leave its sound as it is.
const PRINTED_SIGNS: &str = "arrow double-tongue down-bow fingering footnote fret heel hole level \
    non-arpeggiate open open-string pluck string thumb-position toe triple-tongue tuplet up-bow";

/// The children of `direction-type` that ask for a sound which fife lacks.
const UNPLAYED_DIRECTIONS: &str = "accordion-registration damp damp-all string-mute";

/// Words that ask for such a sound, as `normalize_words` returns them.
const UNPLAYED_WORDS: &str = "pizz pizzicato consord consordino consordini mute muted unacorda \
    collegno sulpont sulponticello sultasto flz fluttertongue gliss glissando trem tremolo lv";

/// Attributes that ask for playback which fife lacks, unless they are "no" or zero.
const UNPLAYED_ATTRIBUTES: &str = "accelerate make-time soft-pedal";

fn is_in(list: &str, name: &str) -> bool {
    list.split_ascii_whitespace().any(|entry| entry == name)
}

impl PartReader<'_, '_> {
    /// Checks one child of a measure.
    pub fn warn_of_unplayed(&mut self, node: Node) {
        match node.name() {
            "note" if !node.has_child("cue") => self.check_note(node),
            "direction" => self.check_direction(node),
            "sound" => self.check_sound(node),
            "attributes" => self.check_measure_style(node),
            "figured-bass" => self.sink.warn_unplayed("figured-bass", node),
            _ => {}
        }
    }

    fn check_note(&mut self, note: Node) {
        let grace = note.child("grace");
        if let Some(grace) = grace {
            self.check_attributes(grace);
        }
        self.check_play(note);
        for child in note.children_named("notations").flat_map(NodeExt::elements) {
            if SIGN_GROUPS.contains(&child.name()) {
                for sign in child.elements() {
                    self.check_sign(sign, grace.is_some());
                }
            } else {
                self.check_sign(child, grace.is_some());
            }
        }
    }

    fn check_sign(&mut self, sign: Node, is_on_grace: bool) {
        let name = sign.name();
        // A line is reported at its start.
        if is_in(PRINTED_SIGNS, name) || matches!(sign.attribute("type"), Some("stop" | "continue"))
        {
            return;
        }
        if sign.attribute_is("type", "let-ring") {
            self.sink.warn_unplayed("let-ring", sign);
        } else if !is_in(PLAYED_SIGNS, name) {
            self.sink.warn_unplayed(name, sign);
        } else if is_on_grace && !is_in(GRACE_SIGNS, name) {
            let message = format!("fife does not play `{name}` on a grace note");
            let hint = "move it to the main note, or write the grace note as an ordinary one";
            (self.sink).warn(codes::UNPLAYED_NOTATION, &message, sign.span(), hint);
        } else {
            self.check_attributes(sign);
        }
    }

    fn check_direction(&mut self, direction: Node) {
        let sound = direction.child("sound");
        let direction_types = direction.children_named("direction-type");
        for sign in direction_types.flat_map(NodeExt::elements) {
            match sign.name() {
                name if is_in(UNPLAYED_DIRECTIONS, name) && !sign.attribute_is("type", "off") => {
                    self.sink.warn_unplayed(name, sign)
                }
                // A `sound` says how the words are played.
                "words"
                    if sound.is_none() && is_in(UNPLAYED_WORDS, &normalize_words(sign.value())) =>
                {
                    let message = format!("`{}` is only text, so it is not played", sign.value());
                    let hint =
                        "give it a playback setting in the notation program, or write it out";
                    (self.sink).warn(codes::UNPLAYED_NOTATION, &message, sign.span(), hint);
                }
                _ => {}
            }
        }
        if let Some(sound) = sound {
            self.check_sound(sound);
        }
    }

    fn check_sound(&mut self, sound: Node) {
        self.check_attributes(sound);
        self.check_play(sound);
    }

    /// Checks the `play` of a note or a sound, which names a mute or another technique.
    fn check_play(&mut self, parent: Node) {
        for technique in parent.children_named("play").flat_map(NodeExt::elements) {
            if technique.name() != "ipa" && technique.value() != "off" {
                self.sink.warn_unplayed(technique.name(), technique);
            }
        }
    }

    fn check_attributes(&mut self, node: Node) {
        for attribute in node.attributes() {
            let is_off =
                attribute.value() == "no" || parse_decimal(attribute.value()) == Some(0.into());
            if is_in(UNPLAYED_ATTRIBUTES, attribute.name()) && !is_off {
                self.sink.warn_unplayed(attribute.name(), node);
            }
        }
    }

    /// A repeat sign for a measure or a beat only changes the print, so the file has to hold the
    /// repeated notes. Warns if it does not.
    fn check_measure_style(&mut self, attributes: Node) {
        let styles = attributes.children_named("measure-style");
        let Some(sign) = styles.flat_map(NodeExt::elements).find(|sign| {
            matches!(sign.name(), "measure-repeat" | "beat-repeat")
                && sign.attribute_is("type", "start")
        }) else {
            return;
        };
        let mut rest_of_measure = (attributes.next_siblings().skip(1))
            .take_while(|sibling| sibling.name() != "attributes");
        if !rest_of_measure.any(|node| node.has_child("pitch") || node.has_child("unpitched")) {
            self.sink.warn_unplayed(sign.name(), sign);
        }
    }
}
