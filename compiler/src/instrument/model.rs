//! [`Instrument`]: the waves and parameter values that make up one sound.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::parameter::{Parameter, Requirement};
use super::sample::DecodedWav;
use super::wave::Wave;
use super::wavetable::{Harmonics, Wavetable};

/// A sound, in the units that definitions are written in. A parameter that is not set has its
/// default.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Instrument {
    /// The waves that are mixed, sorted. There is at least one, and only the first can be a PCM
    /// wave.
    pub(super) waves: Vec<Wave>,
    pub(super) values: BTreeMap<Parameter, f64>,
    /// The one cycle of `wave=table`, on any scale.
    pub(super) table: Vec<f64>,
    /// The WAV file's name as the definition wrote it, and its sound.
    pub(super) recording: Option<(String, Arc<DecodedWav>)>,
    /// The harmonics of a table sound.
    pub(super) harmonics: Arc<Harmonics>,
    /// What a blob stores of them. It is built once the notes that the instrument plays are known.
    pub(super) wavetable: Option<Arc<Wavetable>>,
}

impl Default for Instrument {
    fn default() -> Self {
        Self {
            waves: vec![Wave::Pulse],
            values: BTreeMap::new(),
            table: Vec::new(),
            recording: None,
            harmonics: Arc::default(),
            wavetable: None,
        }
    }
}

impl Instrument {
    /// The value of `parameter`, in its unit. It is the default if the parameter is not set, or if
    /// this instrument does not meet its requirement.
    pub fn get(&self, parameter: Parameter) -> f64 {
        self.explicit(parameter).unwrap_or(parameter.spec().default)
    }

    /// The value of `parameter`, only if it is set and this instrument meets its requirement.
    pub(super) fn explicit(&self, parameter: Parameter) -> Option<f64> {
        self.values
            .get(&parameter)
            .copied()
            .filter(|_| self.meets(parameter.spec().requirement))
    }

    pub fn set(&mut self, parameter: Parameter, value: f64) {
        self.values.insert(parameter, value);
    }

    /// Adds `semitones` to the instrument's `transpose`.
    pub fn transpose_by(&mut self, semitones: i8) {
        let cents = self.get(Parameter::Transpose) + 100.0 * f64::from(semitones);
        self.set(Parameter::Transpose, cents);
    }

    /// Whether the parameters with this requirement affect this instrument.
    pub(super) fn meets(&self, requirement: Requirement) -> bool {
        use Parameter as P;
        let any = |parameters: &[P]| {
            parameters
                .iter()
                .any(|&parameter| self.get(parameter) != 0.0)
        };
        match requirement {
            Requirement::Any => true,
            Requirement::Pulse => self.waves.contains(&Wave::Pulse),
            Requirement::Noise => self.waves.iter().all(|wave| wave.is_noise()),
            Requirement::Detunable => self.waves.len() > 1 || self.is_table_sound(),
            Requirement::Lfo => any(&[P::Vibrato, P::Tremolo, P::DutyDepth]),
            Requirement::Sweep => any(&[P::Sweep, P::DutySweep, P::CutoffSweep]),
            Requirement::Filter => self
                .explicit(P::Cutoff)
                .or(self.explicit(P::CutoffInterval))
                .is_some(),
            Requirement::RunningFilter => self.meets(Requirement::Filter) && !self.is_table_sound(),
            Requirement::Fm => self.waves[0] == Wave::Fm,
            Requirement::Sample => self.waves[0] == Wave::Sample,
            Requirement::Harmonics => self.waves[0] == Wave::Harmonics,
        }
    }

    /// The factor that `level` and the louder of `left` and `right` put on the amplitude.
    pub fn amplitude(&self) -> f64 {
        let side = self.get(Parameter::Left).max(self.get(Parameter::Right));
        side * libm::pow(10.0, self.get(Parameter::Level) / 20.0)
    }

    /// Whether a slurred note can continue the previous note's envelope, with no attack of its own.
    pub fn can_slur(&self) -> bool {
        /// With less sustain, an instrument is struck or plucked, and a slurred phrase would die
        /// away.
        const MIN_SLUR_SUSTAIN: f64 = 0.3;
        let ends_by_itself = self.get(Parameter::Length) != 0.0
            || self.meets(Requirement::Sample) && self.sample_loop().is_none();
        self.get(Parameter::Sustain) >= MIN_SLUR_SUSTAIN
            && !ends_by_itself
            && self.get(Parameter::Arpeggio) == 0.0
    }

    /// The parameters and values of a definition that makes this instrument without `from`.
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
        settings.extend(self.values.keys().filter_map(|&parameter| {
            let spec = parameter.spec();
            Some((spec.name, spec.unit.show(self.explicit(parameter)?)))
        }));
        if self.is_table_sound() {
            settings.extend(self.harmonics.settings());
        }
        settings
    }

    /// The WAV file's sound, if the instrument's wave is a sample.
    pub(super) fn recording(&self) -> Option<&DecodedWav> {
        self.recording
            .as_ref()
            .filter(|_| self.waves[0] == Wave::Sample)
            .map(|(_, recording)| &**recording)
    }

    /// The loop, as indexes into the WAV file's samples, or `None` if the sample plays once. The
    /// definition overrides the file's own loop. The range is empty if the definition's is invalid.
    pub(super) fn sample_loop(&self) -> Option<Range<usize>> {
        let recording = self.recording()?;
        let sample_index = |parameter| {
            Some((self.explicit(parameter)? * f64::from(recording.rate) / 1000.0).round() as usize)
        };
        let start = sample_index(Parameter::LoopStart);
        let end = sample_index(Parameter::LoopEnd);
        let file_loop = recording.looped.clone().filter(|range| !range.is_empty());
        let is_on = self
            .explicit(Parameter::Loop)
            .map_or(start.or(end).is_some() || file_loop.is_some(), |choice| {
                choice != 0.0
            });
        let default_loop = file_loop.unwrap_or(0..recording.samples.len());
        is_on.then(|| {
            start.unwrap_or(default_loop.start)
                ..end.unwrap_or(default_loop.end).min(recording.samples.len())
        })
    }

    /// The duration in milliseconds of a sample that plays once.
    pub(super) fn sample_length(&self) -> Option<f64> {
        let recording = self.recording().filter(|_| self.sample_loop().is_none())?;
        Some(1000.0 * recording.samples.len() as f64 / f64::from(recording.rate))
    }
}
