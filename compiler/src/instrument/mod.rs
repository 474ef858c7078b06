//! Instruments: their parameters, and the definitions and presets that set them.

mod definition;
pub(crate) mod general_midi;
mod library;
mod parameter;
mod patch;
mod unit;

use std::collections::BTreeMap;

use fife_player::format::instrument::Wave;

pub(crate) use library::Library;
pub(crate) use parameter::Parameter;

/// A sound, in the units that people use. What it does not set has its default.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Instrument {
    wave: Wave,
    values: BTreeMap<Parameter, f64>,
}

impl Instrument {
    /// In the parameter's unit.
    pub fn get(&self, parameter: Parameter) -> f64 {
        self.values
            .get(&parameter)
            .copied()
            .unwrap_or(parameter.spec().default)
    }

    /// `level` as a factor on amplitude.
    pub fn amplitude(&self) -> f64 {
        libm::pow(10.0, self.get(Parameter::Level) / 20.0)
    }

    /// The wave's peak over its nominal amplitude. A narrow pulse reaches higher than a square.
    pub fn crest(&self) -> f64 {
        match self.wave {
            Wave::Pulse => 1.0 + 2.0 * (self.get(Parameter::Duty) - 0.5).abs(),
            _ => 1.0,
        }
    }
}
