//! The state of a MIDI channel, and the `%%MIDI` directives that change it.

use std::rc::Rc;

use crate::perform::performance::{MAX_LEVEL, Pan};

/// The distance from the centre of the pitch wheel to either end.
const WHEEL_RANGE: i32 = 8192;
/// The bend at either end of the pitch wheel, as in General MIDI.
const WHEEL_RANGE_SEMITONES: f64 = 2.0;

/// Whose controllers a directive sets: the voice's own, or those of its accompaniment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channel {
    Voice,
    Bass,
    Chords,
}

impl Channel {
    /// Takes a leading `bass` or `chord` from the arguments of a directive.
    pub(super) fn split<'a>(words: &'a [&'a str]) -> (Self, &'a [&'a str]) {
        match words {
            ["bass", rest @ ..] => (Self::Bass, rest),
            ["chord", rest @ ..] => (Self::Chords, rest),
            _ => (Self::Voice, words),
        }
    }
}

/// The controllers of one channel. The defaults change nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Controllers {
    /// Controller 7, from 0 to 127.
    pub volume: u8,
    /// Controller 11, from 0 to 127.
    pub expression: u8,
    /// Controller 10.
    pub pan: Pan,
    /// The pitch wheel's distance from its centre. See [`wheel_semitones`].
    pub wheel: i16,
    /// How slowly each note glides from the one before. 0 is off.
    pub portamento: u8,
}

impl Default for Controllers {
    fn default() -> Self {
        Self {
            volume: MAX_LEVEL,
            expression: MAX_LEVEL,
            pan: Pan::CENTER,
            wheel: 0,
            portamento: 0,
        }
    }
}

impl Controllers {
    /// The controllers that `%%MIDI control` accepts. 0 and 32 select a bank of sounds, and change
    /// nothing because fife has only one.
    pub(super) const NUMBERS: [u8; 5] = [0, 7, 10, 11, 32];

    /// Applies `control`, `pitchbend`, `portamento` or `noportamento`. Returns `None` if `numbers`
    /// do not suit the command.
    pub(super) fn apply(&mut self, command: &str, numbers: &[u8]) -> Option<()> {
        match (command, numbers) {
            ("control", &[7, volume]) => self.volume = volume,
            ("control", &[10, position]) => self.set_pan(position),
            ("control", &[11, expression]) => self.expression = expression,
            ("control", [0 | 32, _]) => {}
            // abc2midi's guide puts the high byte first, but the program sends it second. A high byte
            // of 0 with some other low byte is all but useless, so that shows the program's order.
            ("pitchbend", &[low @ 0, high] | &[high, low]) => {
                self.wheel = (i16::from(high) << 7 | i16::from(low)) - WHEEL_RANGE as i16
            }
            ("portamento", &[time]) => self.portamento = time,
            ("noportamento", []) => self.portamento = 0,
            _ => return None,
        }
        Some(())
    }

    /// Sets the pan from the value of controller 10.
    pub(super) fn set_pan(&mut self, position: u8) {
        // The player pans in sixteenths of a side, each four MIDI steps. Adding 2 rounds to the
        // nearest, and 64 is the centre.
        self.pan = Pan::from_sixteenths((i32::from(position) + 2) / 4 - 16);
    }
}

/// The bend of the pitch wheel at this distance from its centre. The wheel stops at its ends.
pub fn wheel_semitones(distance: i32) -> f64 {
    let distance = distance.clamp(-WHEEL_RANGE, WHEEL_RANGE);
    WHEEL_RANGE_SEMITONES * f64::from(distance) / f64::from(WHEEL_RANGE)
}

/// How `!bend!` moves the pitch wheel during its note.
#[derive(Clone, Debug)]
pub enum BendShape {
    /// From `%%MIDI bendvelocity`: the first move, and what each later move adds to the one before.
    Accelerating { velocity: i16, acceleration: i16 },
    /// From `%%MIDI bendstring`: the move at the start of each equal part of the note. Never empty.
    Steps(Rc<[i16]>),
}

impl Default for BendShape {
    /// A rise of a tone, as in abc2midi.
    fn default() -> Self {
        Self::Accelerating {
            velocity: 100,
            acceleration: 300,
        }
    }
}
