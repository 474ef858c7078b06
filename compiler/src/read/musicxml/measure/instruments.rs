//! A part's program, volume, pan and drums.

use std::collections::HashMap;

use fife_abc::{Control, Element, Fraction, Letter};
use roxmltree::Node;

use super::super::draft::{Moment, Reach};
use super::super::heading::Entry;
use super::super::node::{NodeExt, number};
use super::Walker;
use super::attributes::letter;
use crate::general_midi;

const PIZZICATO: u8 = 45;
const SNARE: u8 = 38;

#[derive(Default)]
pub struct Instruments<'a> {
    /// Counted from 0.
    program: Option<u8>,
    /// Whether a `sound` has asked for pizzicato, and the program that was last set.
    is_plucked: bool,
    sounding: Option<u8>,
    /// The program of each pitched instrument, by its id, if the part has several.
    programs: HashMap<&'a str, u8>,
    /// The key of each unpitched instrument, by its id.
    drums: HashMap<String, u8>,
    /// The drum that the part's name suggests.
    part_drum: Option<u8>,
    /// Whether the part is on the drum channel, where a pitch is a drum's number.
    pub is_kit: bool,
}

impl<'a> Instruments<'a> {
    pub fn new(entry: &Entry<'a>) -> Self {
        let mut all = Self::default();
        let children = |name| entry.node.into_iter().flat_map(move |part| part.all(name));
        if let Some(part) = entry.node {
            all.assign_drums(part, "score-instrument");
        }
        let programs = children("midi-instrument").filter_map(|midi| {
            midi.attribute("id")
                .zip(counted_from_one(midi, "midi-program"))
        });
        all.programs = Some(programs.collect::<HashMap<_, _>>())
            .filter(|it| it.len() > 1)
            .unwrap_or_default();
        all.is_kit = children("midi-instrument").next().is_some_and(|midi| {
            midi.value_of("midi-channel") == Some("10")
                && midi.value_of("midi-program").is_none_or(|it| it == "1")
        });
        all.part_drum = general_midi::drum_from_name(&entry.name);
        let described = || {
            children("score-instrument")
                .flat_map(descriptions)
                .find_map(general_midi::program_from_name)
                .or_else(|| general_midi::program_from_name(&entry.name))
        };
        all.program = children("midi-instrument")
            .find_map(|midi| counted_from_one(midi, "midi-program"))
            .or_else(described);
        all
    }

    /// A stated key outranks the name in a `description` element.
    fn assign_drums(&mut self, parent: Node, description: &'static str) {
        let described = parent
            .all(description)
            .map(|it| (it, descriptions(it).find_map(general_midi::drum_from_name)));
        let stated = parent
            .all("midi-instrument")
            .map(|it| (it, counted_from_one(it, "midi-unpitched")));
        for (instrument, key) in described.chain(stated) {
            let id = instrument.attribute("id").map(str::to_owned);
            self.drums.extend(id.zip(key));
        }
    }

    /// The drums of an unpitched note: its instruments', or else the usual one for its place on the staff.
    pub fn drums(&self, note: Node, unpitched: Node) -> Vec<u8> {
        let named: Vec<_> = note
            .all("instrument")
            .filter_map(|it| self.drums.get(it.attribute("id")?).copied())
            .collect();
        if named.is_empty() {
            vec![self.usual_drum(note, unpitched)]
        } else {
            named
        }
    }

    fn usual_drum(&self, note: Node, unpitched: Node) -> u8 {
        let only_drum = match self.drums.len() {
            0 => self.part_drum,
            1 => self.drums.values().next().copied(),
            _ => None,
        };
        only_drum.unwrap_or_else(|| {
            let is_cross = note
                .value_of("notehead")
                .is_some_and(|it| it.contains('x') || it == "cross");
            let octave = unpitched.value_of("display-octave").unwrap_or_default();
            match (unpitched.value_of("display-step").and_then(letter), octave) {
                (Some(Letter::D), "4") => 44,
                (Some(Letter::E | Letter::F), "4") => 36,
                (Some(Letter::G | Letter::A), "4") => 43,
                (Some(Letter::C), "5") if is_cross => 37,
                (Some(Letter::D), "5") => 47,
                (Some(Letter::E), "5") if !is_cross => 50,
                (Some(Letter::F), "5") => 51,
                (Some(Letter::E | Letter::G), "5") => 42,
                (Some(Letter::A | Letter::B), "5") => 49,
                _ => SNARE,
            }
        })
    }
}

fn descriptions<'a>(instrument: Node<'a, 'a>) -> impl Iterator<Item = &'a str> {
    ["instrument-sound", "instrument-name"]
        .into_iter()
        .filter_map(move |name| instrument.value_of(name))
}

fn counted_from_one(midi: Node, name: &'static str) -> Option<u8> {
    midi.value_of(name)?
        .parse::<u8>()
        .ok()?
        .checked_sub(1)
        .filter(|&it| it < 128)
}

impl Walker<'_, '_> {
    pub(super) fn set_up_instrument(&mut self, score_part: Node) {
        self.pluck(false, self.now, score_part);
        if let Some(midi) = score_part.child("midi-instrument") {
            self.mix(midi, self.now);
        }
    }

    pub(super) fn change_instrument(&mut self, sound: Node, at: Moment) {
        self.instruments.assign_drums(sound, "instrument-change");
        let stated = sound
            .all("midi-instrument")
            .find_map(|midi| counted_from_one(midi, "midi-program"));
        let described = || {
            sound
                .all("instrument-change")
                .flat_map(descriptions)
                .find_map(general_midi::program_from_name)
        };
        if let Some(program) = stated.or_else(described) {
            self.instruments.program = Some(program);
            let id = sound.elements().find_map(|change| change.attribute("id"));
            id.and_then(|id| self.instruments.programs.get_mut(id))
                .into_iter()
                .for_each(|own| *own = program);
            self.pluck(false, at, sound);
        }
        if let Some(midi) = sound.child("midi-instrument") {
            self.mix(midi, at);
        }
    }

    pub(super) fn pluck(&mut self, is_plucked: bool, at: Moment, node: Node) {
        (self.instruments.is_plucked, self.instruments.sounding) = (is_plucked, None);
        self.set_program(is_plucked, at, node);
    }

    /// A note may name its own instrument, and be plucked by itself.
    pub(super) fn take_up_instrument(&mut self, note: Node) {
        let all = &mut self.instruments;
        let named = note
            .child("instrument")
            .and_then(|it| all.programs.get(it.attribute("id")?));
        all.program = named.copied().or(all.program);
        self.set_program(
            self.instruments.is_plucked || note.is("pizzicato", "yes"),
            self.now,
            note,
        );
    }

    fn set_program(&mut self, is_plucked: bool, at: Moment, node: Node) {
        let all = &mut self.instruments;
        if is_plucked {
            all.program.get_or_insert(general_midi::VIOLIN);
        }
        let wanted = all
            .program
            .map(|program| if is_plucked { PIZZICATO } else { program });
        if let Some(program) =
            wanted.filter(|&program| all.sounding.replace(program) != Some(program))
        {
            self.add_control(Control::Program(program), at, node);
        }
    }

    fn mix(&mut self, midi: Node, at: Moment) {
        if let Some(percent) = midi.number_of("volume") {
            let volume = (percent * Fraction::new(127, 100)).round().clamp(0, 127);
            self.add_control(Control::Volume(volume as u8), at, midi);
        }
        self.pan(midi.value_of("pan").unwrap_or_default(), at, midi);
    }

    /// A place behind the listener is heard at its mirror image in front.
    pub(super) fn pan(&mut self, degrees: &str, at: Moment, node: Node) {
        if let Some(degrees) = number(degrees).map(|it| it.round().clamp(-180, 180)) {
            let in_front = if degrees.abs() > 90 {
                180 * degrees.signum() - degrees
            } else {
                degrees
            };
            let position = (64 + in_front * 64 / 90).min(127);
            self.add_control(Control::Pan(position as u8), at, node);
        }
    }

    fn add_control(&mut self, control: Control, at: Moment, node: Node) {
        self.mark(at, Element::Control(control), Reach::Part, node);
    }
}
