//! The player's amplitude envelope, as a function of time.

use crate::instrument::{Instrument, Parameter};

/// An exponential segment falls by this many octaves of amplitude, or 60 dB, over its time.
const OCTAVES: f64 = 10.0;

/// An instrument's envelope. Times are in seconds.
pub(super) struct Envelope {
    pub delay: f64,
    pub attack: f64,
    hold: f64,
    decay: f64,
    sustain: f64,
    pub release: f64,
    /// The instrument's own `length`, or zero if the note sets the length.
    pub fixed_length: f64,
    /// The time in which a table sound's brightness settles, or zero for any other sound.
    brightness_time: f64,
    decay_tracking: f64,
    is_exponential: bool,
}

impl Envelope {
    pub fn of(instrument: &Instrument) -> Self {
        let seconds = |parameter| instrument.get(parameter) / 1000.0;
        Self {
            delay: seconds(Parameter::Delay),
            attack: seconds(Parameter::Attack),
            hold: seconds(Parameter::Hold),
            decay: seconds(Parameter::Decay),
            sustain: instrument.get(Parameter::Sustain),
            release: seconds(Parameter::Release),
            fixed_length: seconds(Parameter::Length),
            brightness_time: if instrument.is_table_sound() {
                seconds(Parameter::BrightnessTime)
            } else {
                0.0
            },
            decay_tracking: instrument.get(Parameter::DecayTracking),
            is_exponential: instrument.get(Parameter::Curve) != 0.0,
        }
    }

    /// The factor that `decay-tracking` puts on the decay's time at a sounding pitch.
    pub fn time_factor(&self, pitch: f64) -> f64 {
        if self.decay_tracking == 0.0 {
            return 1.0;
        }
        libm::exp2(self.decay_tracking * (60.0 - pitch) / 12.0)
    }

    /// The amplitude of a held note, `age` after its delay.
    pub fn held(&self, age: f64, time_factor: f64) -> f64 {
        if age < self.attack {
            return age.max(0.0) / self.attack;
        }
        let decayed = age - self.attack - self.hold;
        if decayed < 0.0 {
            return 1.0;
        }
        let left = remaining(decayed, self.decay * time_factor, self.is_exponential);
        self.sustain + (1.0 - self.sustain) * left
    }

    /// The share of its level that a note has kept, `age` into its release.
    pub fn released(&self, age: f64) -> f64 {
        remaining(age, self.release, self.is_exponential)
    }

    /// The share of the change in brightness that is still to come at `age`.
    pub fn unsettled(&self, age: f64, time_factor: f64) -> f64 {
        remaining(age, self.brightness_time * time_factor, true)
    }

    /// The age at which a held note has died away, which is infinite if it sustains.
    pub fn lifetime(&self, time_factor: f64) -> f64 {
        if self.sustain > 0.0 {
            return f64::INFINITY;
        }
        self.attack + self.hold + self.audible(self.decay * time_factor)
    }

    /// The part of a segment of this `time` in which it has fallen by less than 36 dB.
    pub fn audible(&self, time: f64) -> f64 {
        if self.is_exponential {
            0.6 * time
        } else {
            time
        }
    }

    /// The integral of the square of [`released`](Self::released).
    pub fn release_energy(&self) -> f64 {
        if self.is_exponential {
            self.release / (2.0 * OCTAVES * std::f64::consts::LN_2)
        } else {
            self.release / 3.0
        }
    }
}

/// What is left of a fall from 1 to 0 that takes `time`, after `age`.
fn remaining(age: f64, time: f64, is_exponential: bool) -> f64 {
    if age >= time {
        0.0
    } else if is_exponential {
        libm::exp2(-OCTAVES * age / time)
    } else {
        1.0 - age / time
    }
}
