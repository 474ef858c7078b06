//! Works out the General MIDI program of a part from its instrument elements.

use std::collections::HashMap;

use roxmltree::Node;

use crate::general_midi::{PIZZICATO_STRINGS, VIOLIN};
use crate::instrument_names::program_from_name;
use crate::read::musicxml::node::NodeExt;
use crate::read::musicxml::parts::PartInfo;

/// The programs of a part's pitched instruments, counted from 0, and which of them is playing.
pub struct Programs<'a> {
    /// The program of the current instrument when it is not plucked. `None` if nothing names one.
    current: Option<u8>,
    /// The program of each instrument, by its id. Empty unless the part has several.
    by_instrument: HashMap<&'a str, u8>,
    /// Whether a `sound` has turned pizzicato on.
    is_pizzicato: bool,
    /// The program that [`Self::take_change`] last returned.
    last_emitted: Option<u8>,
}

impl<'a> Programs<'a> {
    /// Starts with the first program that the part list states. Failing that, the program is
    /// guessed from the names of the instruments, and then from the name of the part.
    pub fn new(info: &PartInfo<'a>) -> Self {
        let mut by_instrument: HashMap<_, _> = info
            .score_part
            .into_iter()
            .flat_map(|part| part.children_named("midi-instrument"))
            .filter_map(|midi| midi.attribute("id").zip(midi_number(midi, "midi-program")))
            .collect();
        if by_instrument.len() == 1 {
            by_instrument.clear();
        }
        let current = info
            .score_part
            .and_then(|part| find_program(part, "score-instrument"))
            .or_else(|| program_from_name(&info.name));
        Self {
            current,
            by_instrument,
            is_pizzicato: false,
            last_emitted: None,
        }
    }

    /// Applies the change of instrument in a `sound`. Returns whether it names a program.
    pub fn change_instrument(&mut self, sound: Node) -> bool {
        let Some(program) = find_program(sound, "instrument-change") else {
            return false;
        };
        self.current = Some(program);
        if let Some(id) = sound.elements().find_map(|change| change.attribute("id"))
            && let Some(listed) = self.by_instrument.get_mut(id)
        {
            *listed = program;
        }
        true
    }

    /// Switches to the instrument that a `note` names, if it names one of this part's.
    pub fn select_note_instrument(&mut self, note: Node) {
        let id = note
            .child("instrument")
            .and_then(|instrument| instrument.attribute("id"));
        if let Some(&program) = id.and_then(|id| self.by_instrument.get(id)) {
            self.current = Some(program);
        }
    }

    /// Turns pizzicato on or off. The next [`Self::take_change`] restates the program.
    pub fn set_pizzicato(&mut self, is_pizzicato: bool) {
        self.is_pizzicato = is_pizzicato;
        self.last_emitted = None;
    }

    /// The program that must sound now, if it differs from the one last returned. `note` is the
    /// note about to be played, if any, since a single note can be marked as pizzicato.
    pub fn take_change(&mut self, note: Option<Node>) -> Option<u8> {
        let is_plucked =
            self.is_pizzicato || note.is_some_and(|note| note.attribute_is("pizzicato", "yes"));
        let program = if is_plucked {
            // An unnamed instrument needs a program to return to when it is bowed again.
            self.current.get_or_insert(VIOLIN);
            PIZZICATO_STRINGS
        } else {
            self.current?
        };
        (self.last_emitted.replace(program) != Some(program)).then_some(program)
    }
}

/// The first program that a `midi-instrument` child of `parent` states, or else the first that the
/// names in a child called `description` suggest.
fn find_program(parent: Node, description: &'static str) -> Option<u8> {
    let stated = parent
        .children_named("midi-instrument")
        .find_map(|midi| midi_number(midi, "midi-program"));
    stated.or_else(|| {
        parent
            .children_named(description)
            .flat_map(instrument_names)
            .find_map(program_from_name)
    })
}

/// The names in a `score-instrument` or an `instrument-change`: first the standard sound id, such
/// as "wind.flutes.flute", and then the free text.
pub fn instrument_names<'a>(instrument: Node<'a, 'a>) -> impl Iterator<Item = &'a str> {
    ["instrument-sound", "instrument-name"]
        .into_iter()
        .filter_map(move |name| instrument.child_value(name))
}

/// Reads a child of a `midi-instrument` that MusicXML counts from 1 to 128, and counts it from 0.
pub fn midi_number(midi_instrument: Node, name: &'static str) -> Option<u8> {
    let number: u8 = midi_instrument.child_value(name)?.parse().ok()?;
    (1..=128).contains(&number).then(|| number - 1)
}
