//! Adds a part's program, volume and pan to all of its staves, as [`Control`] elements.

use fife_abc::{Control, Element, Fraction};
use roxmltree::Node;

use super::reader::PartReader;
use crate::read::musicxml::ir::{ScorePosition, StaffScope};
use crate::read::musicxml::node::{NodeExt, parse_decimal};

/// The highest value of a MIDI controller.
const MAX_CONTROLLER_VALUE: i64 = 127;
/// The value of MIDI's pan controller for the centre, and its distance from the far left.
const PAN_CENTRE: i64 = 64;

impl PartReader<'_, '_> {
    /// Adds the program, volume and pan that the part starts with.
    pub fn add_initial_controls(&mut self, score_part: Node) {
        self.set_pizzicato(false, self.position(), score_part);
        self.read_volume_and_pan(score_part, self.position());
    }

    /// Applies the `instrument-change` and `midi-instrument` children of a `sound`. A new program
    /// also ends pizzicato.
    pub fn read_instrument_change(&mut self, sound: Node, position: ScorePosition) {
        self.drums.assign(sound, "instrument-change");
        if self.programs.change_instrument(sound) {
            self.set_pizzicato(false, position, sound);
        }
        self.read_volume_and_pan(sound, position);
    }

    /// Turns pizzicato on or off, and adds the program that sounds from there on.
    pub fn set_pizzicato(&mut self, is_pizzicato: bool, position: ScorePosition, node: Node) {
        self.programs.set_pizzicato(is_pizzicato);
        if let Some(program) = self.programs.take_change(None) {
            self.add_control(Control::Program(program), position, node);
        }
    }

    /// Adds a program change if `note` needs one. A note may name its own instrument, or be the
    /// only one that is plucked.
    pub fn apply_note_instrument(&mut self, note: Node) {
        self.programs.select_note_instrument(note);
        if let Some(program) = self.programs.take_change(Some(note)) {
            self.add_control(Control::Program(program), self.position(), note);
        }
    }

    /// Reads the volume and the pan from the first `midi-instrument` child of `parent`.
    fn read_volume_and_pan(&mut self, parent: Node, position: ScorePosition) {
        let Some(midi) = parent.child("midi-instrument") else {
            return;
        };
        if midi.has_child("volume") && midi.child_number("volume").is_none() {
            let hint = "give it as a percentage from 0 to 100";
            self.sink.warn_ignored("volume", midi, hint);
        }
        if let Some(percent) = midi.child_number("volume") {
            let volume = (percent * Fraction::new(MAX_CONTROLLER_VALUE, 100)).round();
            let volume = volume.clamp(0, MAX_CONTROLLER_VALUE) as u8;
            self.add_control(Control::Volume(volume), position, midi);
        }
        if let Some(degrees) = midi.child_value("pan") {
            self.read_pan(degrees, position, midi);
        }
    }

    /// Reads a pan angle in degrees: 0 is straight ahead, -90 is left and 90 is right. A position
    /// behind the listener is mirrored to the front.
    pub fn read_pan(&mut self, degrees: &str, position: ScorePosition, node: Node) {
        let Some(degrees) = parse_decimal(degrees) else {
            let hint = "give it in degrees, from -90 for the left to 90 for the right";
            return self.sink.warn_ignored("pan", node, hint);
        };
        let mut degrees = degrees.round().clamp(-180, 180);
        if degrees.abs() > 90 {
            degrees = 180 * degrees.signum() - degrees;
        }
        let pan = (PAN_CENTRE + degrees * PAN_CENTRE / 90).min(MAX_CONTROLLER_VALUE);
        self.add_control(Control::Pan(pan as u8), position, node);
    }

    fn add_control(&mut self, control: Control, position: ScorePosition, node: Node) {
        self.add_staff_event(
            position,
            Element::Control(control),
            StaffScope::AllStaves,
            node,
        );
    }
}
