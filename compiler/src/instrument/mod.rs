//! Instruments: their parameters, and the definitions, banks and presets that set them.

mod bank;
mod core_version;
mod definition;
mod library;
mod parameter;
mod patch;
mod sample;
mod setting;
mod unit;
mod wave;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use bank::{Bank, Preset};
pub(crate) use library::InstrumentScope;
pub(crate) use parameter::Parameter;
pub(crate) use sample::SampleCache;
pub(crate) use unit::Unit;

use parameter::Scope;
use sample::Recording;
use wave::Wave;

/// A sound, in the units that people use. What it does not set has its default.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Instrument {
    /// At least one, in order.
    waves: Vec<Wave>,
    values: BTreeMap<Parameter, f64>,
    /// One cycle.
    table: Vec<f64>,
    /// With the name that it was given by.
    recording: Option<(String, Arc<Recording>)>,
}

impl Default for Instrument {
    fn default() -> Self {
        Self {
            waves: vec![Wave::Pulse],
            values: BTreeMap::new(),
            table: Vec::new(),
            recording: None,
        }
    }
}

impl Instrument {
    /// In the parameter's unit. One that cannot change this sound has its default.
    pub fn get(&self, parameter: Parameter) -> f64 {
        self.given(parameter).unwrap_or(parameter.spec().default)
    }

    fn given(&self, parameter: Parameter) -> Option<f64> {
        self.values
            .get(&parameter)
            .copied()
            .filter(|_| self.has(parameter.spec().scope))
    }

    pub fn set(&mut self, parameter: Parameter, value: f64) {
        self.values.insert(parameter, value);
    }

    fn has(&self, scope: Scope) -> bool {
        use Parameter as P;
        let any = |parameters: &[P]| parameters.iter().any(|&it| self.get(it) != 0.0);
        match scope {
            Scope::Any => true,
            Scope::Pulse => self.waves.contains(&Wave::Pulse),
            Scope::Noise => self.waves.iter().all(|wave| wave.is_noise()),
            Scope::Mix => self.waves.len() > 1,
            Scope::Lfo => any(&[P::Vibrato, P::Tremolo, P::DutyDepth]),
            Scope::Sweep => any(&[P::Sweep, P::DutySweep, P::CutoffSweep]),
            Scope::Filter => self
                .given(P::Cutoff)
                .or(self.given(P::CutoffInterval))
                .is_some(),
            Scope::Fm => self.waves[0] == Wave::Fm,
            Scope::Sample => self.waves[0] == Wave::Sample,
        }
    }

    /// `level`, and the louder of `left` and `right`, as a factor on amplitude.
    pub fn amplitude(&self) -> f64 {
        let side = self.get(Parameter::Left).max(self.get(Parameter::Right));
        side * libm::pow(10.0, self.get(Parameter::Level) / 20.0)
    }

    /// The wave's peak over its nominal amplitude. A narrow pulse reaches higher than a square.
    pub fn crest(&self) -> f64 {
        let ringing = self.get(Parameter::Resonance).max(1.0);
        ringing * (1.0 + 2.0 * (self.get(Parameter::Duty) - 0.5).abs())
    }

    /// Whether a slurred note can take over from the one before, rather than be struck.
    pub fn can_slur(&self) -> bool {
        /// Below this an instrument is struck or plucked, and a slurred phrase would die away.
        const LEAST_SUSTAIN: f64 = 0.3;
        let runs_out = self.get(Parameter::Length) != 0.0
            || self.has(Scope::Sample) && self.sample_loop().is_none();
        self.get(Parameter::Sustain) >= LEAST_SUSTAIN
            && !runs_out
            && self.get(Parameter::Arpeggio) == 0.0
    }

    /// What a definition must set to make it, from nothing.
    pub fn settings(&self) -> Vec<(&'static str, String)> {
        let waves: Vec<_> = self.waves.iter().map(|wave| wave.name()).collect();
        let mut settings = vec![("wave", waves.join("+"))];
        match (self.waves[0], &self.recording) {
            (Wave::Sample, Some((name, _))) => settings.push(("sample", name.clone())),
            (Wave::Table, _) => {
                let values: Vec<_> = self.table.iter().map(f64::to_string).collect();
                settings.push(("table", values.join(" ")));
            }
            _ => {}
        }
        settings.extend(Parameter::ALL.iter().filter_map(|&parameter| {
            let spec = parameter.spec();
            Some((spec.name, spec.unit.show(self.given(parameter)?)))
        }));
        settings
    }
}
