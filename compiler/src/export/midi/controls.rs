//! The settings of a channel that notes depend on, and the messages that change them.

use std::ops::{Index, IndexMut};

use midly::{MidiMessage, PitchBend};

/// The greatest key, velocity and value of a controller.
pub const MAX_DATA: f64 = 127.0;
/// The pitch-bend units from the centre to the end of the range.
pub const FULL_BEND: f64 = 8_192.0;

/// One setting of a channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Control {
    /// Registered parameter 0: the semitones of a full pitch bend.
    BendRange,
    /// Registered parameter 5, of General MIDI 2: the depth of vibrato at full modulation, in 1/128
    /// semitone each way.
    VibratoRange,
    /// Controller 10, with the centre at 64.
    Pan,
    /// The pitch bend, from -8,192 to 8,191.
    Bend,
    /// Controller 11. Amplitude goes with the square of it, as it does with a fife note's level.
    Expression,
    /// Controller 1: the depth of vibrato, out of 127.
    Modulation,
}

/// A value for each [`Control`].
#[derive(Clone, Copy, PartialEq)]
pub struct Controls([i16; Control::ALL.len()]);

impl Controls {
    /// The values that General MIDI gives a channel at the start.
    pub const DEFAULT: Self = Self([2, 64, 64, 0, 127, 0]);

    /// How far the pitch is bent.
    pub fn bend_semitones(&self) -> f64 {
        f64::from(self[Control::Bend]) / FULL_BEND * f64::from(self[Control::BendRange])
    }
}

impl Index<Control> for Controls {
    type Output = i16;

    fn index(&self, control: Control) -> &i16 {
        &self.0[control as usize]
    }
}

impl IndexMut<Control> for Controls {
    fn index_mut(&mut self, control: Control) -> &mut i16 {
        &mut self.0[control as usize]
    }
}

/// A change of one control while a note sounds.
#[derive(Clone, Copy, PartialEq)]
pub struct ControlChange {
    /// In the file's ticks.
    pub at: u64,
    pub control: Control,
    pub value: i16,
}

impl Control {
    /// In the order for sending: each range comes before the control that it scales.
    pub const ALL: [Self; 6] = [
        Self::BendRange,
        Self::VibratoRange,
        Self::Pan,
        Self::Bend,
        Self::Expression,
        Self::Modulation,
    ];

    /// Calls `send` with each message that it takes to set this control to `value`.
    pub fn set(self, value: i16, mut send: impl FnMut(MidiMessage)) {
        let controller = |number: u8, value: i16| MidiMessage::Controller {
            controller: number.into(),
            value: (value as u8).into(),
        };
        // Controllers 101 and 100 select a registered parameter, and 6 and 38 give its coarse and
        // fine value. Selecting 127, 127 afterwards protects it from later data entry.
        let registered = |number, coarse, fine| {
            [
                (101, 0),
                (100, number),
                (6, coarse),
                (38, fine),
                (101, 127),
                (100, 127),
            ]
            .map(|(number, value)| controller(number, value))
        };
        match self {
            Self::BendRange => registered(0, value, 0).into_iter().for_each(send),
            Self::VibratoRange => registered(5, value >> 7, value & 127)
                .into_iter()
                .for_each(send),
            Self::Pan => send(controller(10, value)),
            Self::Bend => send(MidiMessage::PitchBend {
                bend: PitchBend::from_int(value),
            }),
            Self::Expression => send(controller(11, value)),
            Self::Modulation => send(controller(1, value)),
        }
    }
}
