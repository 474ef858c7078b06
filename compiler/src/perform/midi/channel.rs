//! The state of one MIDI channel, as General MIDI defines it.

/// The channel that plays drums until a file says otherwise: channel 10, counted from 0.
const DRUM_CHANNEL: u8 = 9;
/// Controller 7 until a file sets it. A note then has exactly the level of its velocity.
const DEFAULT_VOLUME: u8 = 100;
/// The centre of a 14-bit value.
pub(super) const CENTER_14_BIT: f64 = 8_192.0;
/// The parameter number that selects nothing.
const NULL_PARAMETER: [u8; 2] = [127, 127];

/// The standard that a file's reset message has chosen. They differ in how a bank selects drums.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Standard {
    #[default]
    GeneralMidi,
    GeneralMidi2,
    Gs,
    Xg,
}

/// The settings of a whole synth, which all its channels share.
#[derive(Clone, Copy)]
pub(super) struct Master {
    pub standard: Standard,
    /// A factor on every level.
    pub volume: f64,
    /// In semitones.
    pub fine_tuning: f64,
    pub coarse_tuning: f64,
}

impl Default for Master {
    fn default() -> Self {
        Self {
            standard: Standard::default(),
            volume: 1.0,
            fine_tuning: 0.0,
            coarse_tuning: 0.0,
        }
    }
}

/// What a channel does to the notes that are sounding, in the units of
/// [`Automation`](crate::perform::Automation), and in the order of its curves.
pub(super) type Controls = [f64; 4];

#[derive(Clone)]
pub(super) struct Channel {
    pub program: u8,
    /// Controller 0, if the file has set it.
    pub bank: Option<u8>,
    /// Whether it is channel 10, or a GS or XG message has made it a drum part.
    pub is_drum_part: bool,
    pub is_damper_down: bool,
    pub bend: i16,
    /// The offset of each of the twelve notes from C, in semitones.
    pub scale_tuning: [f64; 12],
    /// The transposition of a GS or XG part, in semitones.
    pub key_shift: f64,
    volume: u8,
    expression: u8,
    pan: u8,
    modulation: u8,
    /// The registered parameter that data entry sets, high byte first. `None` after a
    /// non-registered one has been chosen.
    parameter: Option<[u8; 2]>,
    /// Registered parameters 0 to 5, each as its high and low byte: the bend's range, fine tuning,
    /// coarse tuning, two that choose a tuning table, and the modulation wheel's range.
    parameters: [[u8; 2]; 6],
}

/// What a channel made of a controller.
#[derive(PartialEq)]
pub(super) enum Outcome {
    Applied,
    /// It set a parameter that belongs to one maker's synths.
    UnknownParameter,
    UnknownController,
}

impl Channel {
    /// Channel `number` after a reset.
    pub fn new(number: u8) -> Self {
        Self {
            program: 0,
            bank: None,
            is_drum_part: number == DRUM_CHANNEL,
            is_damper_down: false,
            bend: 0,
            scale_tuning: [0.0; 12],
            key_shift: 0.0,
            volume: DEFAULT_VOLUME,
            expression: 127,
            pan: 64,
            modulation: 0,
            parameter: Some(NULL_PARAMETER),
            // Two semitones, in tune, and 50 cents.
            parameters: [[2, 0], [64, 0], [64, 0], [0, 0], [0, 0], [0, 64]],
        }
    }

    pub fn plays_drums(&self, standard: Standard) -> bool {
        match (standard, self.bank) {
            (Standard::Xg, Some(126 | 127))
            | (Standard::GeneralMidi | Standard::GeneralMidi2, Some(120)) => true,
            (Standard::GeneralMidi2, Some(121)) => false,
            _ => self.is_drum_part,
        }
    }

    /// Applies a controller that does not concern single notes.
    pub fn set_controller(&mut self, number: u8, value: u8) -> Outcome {
        match number {
            0 => self.bank = Some(value),
            1 => self.modulation = value,
            7 => self.volume = value,
            10 => self.pan = value,
            11 => self.expression = value,
            // The low half of the bank picks a variation, and every variation plays its program.
            32 => {}
            6 | 38 | 96 | 97 => return self.enter_data(number, value),
            98 | 99 => self.parameter = None,
            100 | 101 => {
                self.parameter.get_or_insert(NULL_PARAMETER)[usize::from(number == 100)] = value
            }
            // "Reset all controllers" leaves the volume, the pan and the parameters' values alone.
            121 => {
                self.modulation = 0;
                self.expression = 127;
                self.bend = 0;
                self.parameter = Some(NULL_PARAMETER);
            }
            _ => return Outcome::UnknownController,
        }
        Outcome::Applied
    }

    pub fn set_bend_range(&mut self, semitones: u8) {
        self.parameters[0] = [semitones, 0];
    }

    fn enter_data(&mut self, controller: u8, value: u8) -> Outcome {
        let number = match self.parameter {
            Some(NULL_PARAMETER) => return Outcome::Applied,
            Some([0, number @ 0..=5]) => number,
            _ => return Outcome::UnknownParameter,
        };
        let [high, low] = &mut self.parameters[usize::from(number)];
        // Increment and decrement move coarse tuning by a semitone, and the others by a fine step.
        let stepped = if number == 2 { &mut *high } else { &mut *low };
        match controller {
            96 => *stepped = (*stepped + 1).min(127),
            97 => *stepped = stepped.saturating_sub(1),
            38 => *low = value,
            _ => {
                *high = value;
                *low = 0;
            }
        }
        Outcome::Applied
    }

    /// General MIDI has volume and expression each scale the amplitude by the square of their share
    /// of 127. A level is squared in the same way, so they simply multiply it.
    pub fn controls(&self, master: &Master) -> Controls {
        let [range, fine, coarse, _, _, depth] = self.parameters.map(|bytes| bytes.map(f64::from));
        let level = f64::from(self.volume) / f64::from(DEFAULT_VOLUME) * f64::from(self.expression)
            / 127.0
            * master.volume;
        let mut pitch = f64::from(self.bend) / CENTER_14_BIT * (range[0] + range[1] / 100.0);
        if !self.plays_drums(master.standard) {
            pitch += (fine[0] * 128.0 + fine[1]) / CENTER_14_BIT - 1.0 + coarse[0] - 64.0;
            pitch += self.key_shift + master.fine_tuning + master.coarse_tuning;
        }
        let vibrato = f64::from(self.modulation) / 127.0 * (depth[0] + depth[1] / 128.0);
        [level, pitch, balance_of(self.pan), vibrato]
    }
}

/// The pan that gives the two sides the ratio that General MIDI gives them.
///
/// There, 0 and 1 are hard left, and the sides have the cosine and the sine of an angle that grows
/// evenly to a right angle at 127. In fife the near side is at full level, and the far side at
/// `1 - |pan|`.
fn balance_of(controller: u8) -> f64 {
    let offset = f64::from(controller.max(1)) - 64.0;
    let far_side = libm::tan((63.0 - offset.abs()) / 126.0 * std::f64::consts::FRAC_PI_2);
    if offset == 0.0 {
        0.0
    } else {
        (1.0 - far_side).copysign(offset)
    }
}
