//! Maps a part's unpitched notes to General MIDI drum numbers.

use std::collections::HashMap;

use fife_abc::Letter;
use roxmltree::Node;

use super::instruments::{instrument_names, midi_number};
use super::values::parse_step;
use crate::instrument_names::drum_from_name;
use crate::read::musicxml::node::NodeExt;
use crate::read::musicxml::parts::PartInfo;

/// The drums of one part.
#[derive(Default)]
pub struct DrumMap {
    /// The drum of each unpitched instrument, by its id.
    by_instrument: HashMap<String, u8>,
    /// The drum that the part's name suggests.
    from_part_name: Option<u8>,
    /// Whether the part is on MIDI's percussion channel, where even a `pitch` is a drum number.
    pub is_on_drum_channel: bool,
}

impl DrumMap {
    pub fn new(info: &PartInfo) -> Self {
        let mut drums = Self {
            from_part_name: drum_from_name(&info.name),
            ..Self::default()
        };
        if let Some(part) = info.score_part {
            drums.assign(part, "score-instrument");
            // A part on channel 10 that has a program other than the first is pitched after all.
            drums.is_on_drum_channel = part.child("midi-instrument").is_some_and(|midi| {
                midi.child_value("midi-channel") == Some("10")
                    && midi
                        .child_value("midi-program")
                        .is_none_or(|program| program == "1")
            });
        }
        drums
    }

    /// Assigns a drum to each instrument among the children of `parent`. A number that a
    /// `midi-instrument` states overrides a guess from the names in a child called `description`.
    pub fn assign(&mut self, parent: Node, description: &'static str) {
        let guessed = parent
            .children_named(description)
            .map(|node| (node, instrument_names(node).find_map(drum_from_name)));
        let stated = parent
            .children_named("midi-instrument")
            .map(|node| (node, midi_number(node, "midi-unpitched")));
        for (instrument, drum) in guessed.chain(stated) {
            if let Some((id, drum)) = instrument.attribute("id").zip(drum) {
                self.by_instrument.insert(id.to_owned(), drum);
            }
        }
    }

    /// The drums that `note` strikes: those of the instruments that it names. If it names none that
    /// is known, it strikes the part's only drum, or else the usual one for its staff position.
    pub fn drums_of(&self, note: Node, unpitched: Node) -> Vec<u8> {
        let named: Vec<_> = note
            .children_named("instrument")
            .filter_map(|instrument| self.by_instrument.get(instrument.attribute("id")?).copied())
            .collect();
        if !named.is_empty() {
            return named;
        }
        let only_drum = match self.by_instrument.len() {
            0 => self.from_part_name,
            1 => self.by_instrument.values().next().copied(),
            _ => None,
        };
        vec![only_drum.unwrap_or_else(|| drum_from_staff_position(note, unpitched))]
    }
}

/// The drum that common drum-kit notation puts at this position of a five-line staff.
fn drum_from_staff_position(note: Node, unpitched: Node) -> u8 {
    let has_cross_head = note
        .child_value("notehead")
        .is_some_and(|head| head.contains('x') || head == "cross");
    let step = unpitched.child_value("display-step").and_then(parse_step);
    let octave = unpitched.child_value("display-octave").unwrap_or_default();
    match (step, octave) {
        (Some(Letter::D), "4") => 44,                    // pedal hi-hat
        (Some(Letter::E | Letter::F), "4") => 36,        // bass drum
        (Some(Letter::G | Letter::A), "4") => 43,        // high floor tom
        (Some(Letter::C), "5") if has_cross_head => 37,  // side stick
        (Some(Letter::D), "5") => 47,                    // low-mid tom
        (Some(Letter::E), "5") if !has_cross_head => 50, // high tom
        (Some(Letter::F), "5") => 51,                    // ride cymbal
        (Some(Letter::E | Letter::G), "5") => 42,        // closed hi-hat
        (Some(Letter::A | Letter::B), "5") => 49,        // crash cymbal
        _ => 38,                                         // snare
    }
}
