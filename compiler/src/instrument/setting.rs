//! One `parameter=value` of a definition.

use std::sync::Arc;

use crate::codes;
use crate::sort::CompactSort;
use fife_abc::{Diagnostic, Spanned};
use fife_player::format::instrument::MAX_EDGE_OSCILLATORS;

use super::model::Instrument;
use super::parameter::{Parameter, Requirement};
use super::sample::SampleCache;
use super::unit::{Unit, number};
use super::unknown::unknown_word;
use super::wave::{WAVES, Wave};
use super::wavetable::{Harmonics, HarmonicsName, LevelsError, Table};

const TABLE_LENGTHS: std::ops::RangeInclusive<usize> = 2..=256;
/// The setting that names a recorded note to measure.
pub(super) const HARMONICS_FROM: &str = "harmonics-from";
/// Setting either parameter of one of these pairs clears the other.
const ALTERNATIVES: [[Parameter; 2]; 2] = [
    [Parameter::Cutoff, Parameter::CutoffInterval],
    [Parameter::Program, Parameter::Drum],
];

pub(super) struct Setting<'a> {
    pub name: Spanned<&'a str>,
    pub value: Spanned<&'a str>,
}

impl Setting<'_> {
    /// Parses the value and stores it in `instrument`. The caller deals with `from` and
    /// [`HARMONICS_FROM`].
    pub fn apply(
        &self,
        instrument: &mut Instrument,
        samples: &SampleCache,
    ) -> Result<(), Diagnostic> {
        match self.name.value {
            "wave" => instrument.waves = self.waves()?,
            "table" => instrument.table = self.table()?,
            "sample" => {
                instrument.recording =
                    Some((self.value.value.to_owned(), samples.open(&self.value)?))
            }
            name if let Some(name) = HarmonicsName::parse(name) => {
                let (key, levels) = (self.register(name)?, self.levels()?);
                Arc::make_mut(&mut instrument.harmonics).insert(name.table, key, levels);
            }
            _ => {
                let parameter = self.parameter()?;
                if let Some(pair) = ALTERNATIVES.iter().find(|pair| pair.contains(&parameter)) {
                    instrument.values.retain(|key, _| !pair.contains(key));
                }
                instrument.set(parameter, self.number(parameter)?);
            }
        }
        Ok(())
    }

    /// The wave that this setting selects even without `wave=`.
    pub fn implied_wave(&self) -> Option<Wave> {
        match self.name.value {
            "table" => Some(Wave::Table),
            "sample" => Some(Wave::Sample),
            HARMONICS_FROM => Some(Wave::Harmonics),
            name => HarmonicsName::parse(name).map(|_| Wave::Harmonics),
        }
    }

    /// Returns a warning if this setting has no effect on the finished `instrument`.
    pub fn warn_if_unused(&self, instrument: &Instrument) -> Option<Diagnostic> {
        let needs = match self.implied_wave() {
            Some(wave) => {
                (instrument.waves[0] != wave).then(|| format!("`wave={}`", wave.name()))?
            }
            None => {
                let requirement = Parameter::from_name(self.name.value)?.spec().requirement;
                match Some(requirement).filter(|&requirement| !instrument.meets(requirement))? {
                    Requirement::Any => return None,
                    Requirement::Pulse => "`wave=pulse`",
                    Requirement::Noise => "`wave=noise` or `wave=short-noise` alone",
                    Requirement::Detunable => "a mixture such as `wave=saw+saw`, or `harmonics`",
                    Requirement::Lfo => "`vibrato`, `tremolo` or `duty-depth`",
                    Requirement::Sweep => "`sweep`, `duty-sweep` or `cutoff-sweep`",
                    Requirement::RunningFilter if instrument.is_table_sound() => {
                        "another wave: move the tone of `harmonics` with `end-brightness`"
                    }
                    Requirement::Filter | Requirement::RunningFilter => {
                        "`cutoff` or `cutoff-interval`"
                    }
                    Requirement::Fm => "`wave=fm`",
                    Requirement::Sample => "`sample`",
                    Requirement::Harmonics => "`harmonics`",
                }
                .to_owned()
            }
        };
        let message = format!("`{}` does nothing to this instrument", self.name.value);
        Some(
            Diagnostic::warning(codes::UNUSED_PARAMETER, message, self.name.span)
                .with_hint(format!("it needs {needs}")),
        )
    }

    fn parameter(&self) -> Result<Parameter, Diagnostic> {
        Parameter::from_name(self.name.value).ok_or_else(|| {
            let names = Parameter::ALL.iter().map(|known| known.spec().name);
            let lists = [Table::Bright, Table::Soft].map(Table::setting);
            let others = ["from", "wave", "sample", "table", HARMONICS_FROM]
                .into_iter()
                .chain(lists);
            let names = others.chain(names);
            unknown_word(codes::UNKNOWN_PARAMETER, "parameter", &self.name, names)
        })
    }

    fn value_error(&self, problem: &str, hint: String) -> Diagnostic {
        let message = format!("`{}` is {problem} `{}`", self.value.value, self.name.value);
        Diagnostic::error(codes::BAD_PARAMETER_VALUE, message, self.value.span).with_hint(hint)
    }

    /// Parses the value in `parameter`'s unit, and checks its range.
    pub fn number(&self, parameter: Parameter) -> Result<f64, Diagnostic> {
        let spec = parameter.spec();
        let value = spec
            .unit
            .parse(self.value.value)
            .ok_or_else(|| match spec.unit {
                Unit::Choice(words) => unknown_word(
                    codes::BAD_PARAMETER_VALUE,
                    spec.name,
                    &self.value,
                    words.iter().copied(),
                ),
                unit => self.value_error("not a value for", format!("write {}", unit.example())),
            })?;
        if !spec.range.contains(&value) {
            let [min, max] = [spec.range.start(), spec.range.end()].map(|&end| spec.unit.show(end));
            return Err(self.value_error(
                "out of range for",
                format!("write a value from {min} to {max}"),
            ));
        }
        Ok(value)
    }

    /// Parses a wave or a mix such as `saw+saw`, and checks that one voice can play it.
    fn waves(&self) -> Result<Vec<Wave>, Diagnostic> {
        let find = |word: &str| {
            let found = WAVES
                .iter()
                .find(|(name, _)| name.eq_ignore_ascii_case(word.trim()));
            let word = Spanned::new(word, self.value.span);
            found.map(|&(_, wave)| wave).ok_or_else(|| {
                unknown_word(
                    codes::UNKNOWN_WAVE,
                    "wave",
                    &word,
                    WAVES.iter().map(|&(name, _)| name),
                )
            })
        };
        let mut waves = self
            .value
            .value
            .split('+')
            .map(find)
            .collect::<Result<Vec<_>, _>>()?;
        waves.compact_sort();
        if waves.len() > 1 && waves.contains(&Wave::Harmonics) {
            let hint = "`harmonics` mixes with no other wave: add `detune` for a second reading";
            return Err(self.value_error("too many waves for", hint.into()));
        }
        let pcm_waves = waves.iter().filter(|wave| wave.is_pcm()).count();
        if pcm_waves > 1 || waves.len() - pcm_waves > MAX_EDGE_OSCILLATORS {
            let hint = format!(
                "mix up to {MAX_EDGE_OSCILLATORS} of pulse, triangle, saw and noise, and one other wave"
            );
            return Err(self.value_error("too many waves for", hint));
        }
        Ok(waves)
    }

    /// The MIDI key of the register that a list of harmonics is for.
    fn register(&self, name: HarmonicsName) -> Result<u8, Diagnostic> {
        name.key().ok_or_else(|| {
            let message = format!("`{}` does not end in a pitch", self.name.value);
            let setting = name.table.setting();
            Diagnostic::error(codes::UNKNOWN_PARAMETER, message, self.name.span).with_hint(format!(
                "write `{setting}` for every pitch, or name a register from `C-1` to `G9`, as in `{setting}-C3`"
            ))
        })
    }

    /// Parses the levels of a list of harmonics.
    fn levels(&self) -> Result<Vec<f64>, Diagnostic> {
        const EXAMPLE: &str = "write each harmonic's level in dB or `off`, as in `0,-6,off,-12`";
        Harmonics::parse_levels(self.value.value).map_err(|error| {
            let name = self.name.value;
            let (message, hint) = match error {
                LevelsError::NotALevel(word) => (
                    format!("`{word}` is not a level for `{name}`"),
                    EXAMPLE.into(),
                ),
                LevelsError::TooLoud { word, max_decibels } => (
                    format!("`{word}` is out of range for `{name}`"),
                    format!(
                        "write levels in dB of up to {max_decibels}, with the strongest near 0"
                    ),
                ),
                LevelsError::TooMany { count, max } => (
                    format!("`{name}` has {count} levels, and the limit is {max}"),
                    "remove the highest harmonics".into(),
                ),
                LevelsError::Silent => (
                    format!("`{name}` has no harmonic that sounds"),
                    EXAMPLE.into(),
                ),
            };
            Diagnostic::error(codes::BAD_PARAMETER_VALUE, message, self.value.span).with_hint(hint)
        })
    }

    /// Parses the cycle of `wave=table`, whose values must not all be equal.
    fn table(&self) -> Result<Vec<f64>, Diagnostic> {
        let words = self
            .value
            .value
            .split(|c: char| c.is_whitespace() || ",[]".contains(c));
        let values: Option<Vec<_>> = words
            .filter(|word| !word.is_empty())
            .map(|word| number(word).filter(|value| value.abs() < 1e9))
            .collect();
        let is_wave = |values: &Vec<f64>| {
            TABLE_LENGTHS.contains(&values.len()) && values.iter().any(|&value| value != values[0])
        };
        values.filter(is_wave).ok_or_else(|| {
            let hint = format!(
                "write one cycle as 2 to {} numbers, as in `table=0,7,15,7`",
                TABLE_LENGTHS.end()
            );
            self.value_error("not a value for", hint)
        })
    }
}
