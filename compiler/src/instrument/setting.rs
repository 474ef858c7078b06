//! One `parameter=value` of a definition.

use crate::codes;
use fife_abc::{Diagnostic, Spanned, did_you_mean};
use fife_player::format::instrument::MAX_EDGE_OSCILLATORS;

use super::unit::{Unit, number};
use super::wave::WAVES;
use super::{Instrument, Parameter, SampleCache, Scope, Wave};

const TABLE_LENGTHS: std::ops::RangeInclusive<usize> = 2..=256;

pub(super) struct Setting<'a> {
    pub name: Spanned<&'a str>,
    pub value: Spanned<&'a str>,
}

impl Setting<'_> {
    pub fn apply(
        &self,
        instrument: &mut Instrument,
        files: &SampleCache,
    ) -> Result<(), Diagnostic> {
        match self.name.value {
            "wave" => instrument.waves = self.waves()?,
            "table" => instrument.table = self.table()?,
            "sample" => {
                instrument.recording = Some((self.value.value.to_owned(), files.open(&self.value)?))
            }
            _ => {
                let parameter = self.parameter()?;
                // The two ways to place a cutoff replace each other.
                if matches!(parameter, Parameter::Cutoff | Parameter::CutoffInterval) {
                    instrument.values.retain(|key, _| {
                        !matches!(key, Parameter::Cutoff | Parameter::CutoffInterval)
                    });
                }
                instrument.set(parameter, self.number(parameter)?);
            }
        }
        Ok(())
    }

    /// The wave that it asks for without `wave=`.
    pub fn implied_wave(&self) -> Option<Wave> {
        match self.name.value {
            "table" => Some(Wave::Table),
            "sample" => Some(Wave::Sample),
            _ => None,
        }
    }

    /// The warning if it does nothing to the finished instrument.
    pub fn check_use(&self, instrument: &Instrument) -> Option<Diagnostic> {
        let needs = match self.implied_wave() {
            Some(wave) => {
                (instrument.waves[0] != wave).then(|| format!("`wave={}`", wave.name()))?
            }
            None => {
                let scope = Parameter::named(self.name.value)?.spec().scope;
                match Some(scope).filter(|&it| !instrument.has(it))? {
                    Scope::Any => return None,
                    Scope::Pulse => "`wave=pulse`",
                    Scope::Noise => "`wave=noise` or `wave=short-noise` alone",
                    Scope::Mix => "a mixture such as `wave=saw+saw`",
                    Scope::Lfo => "`vibrato`, `tremolo` or `duty-depth`",
                    Scope::Sweep => "`sweep`, `duty-sweep` or `cutoff-sweep`",
                    Scope::Filter => "`cutoff` or `cutoff-interval`",
                    Scope::Fm => "`wave=fm`",
                    Scope::Sample => "`sample`",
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
        Parameter::named(self.name.value).ok_or_else(|| {
            let names = Parameter::ALL.iter().map(|known| known.spec().name);
            let names = ["from", "wave", "sample", "table"].into_iter().chain(names);
            unknown(codes::UNKNOWN_PARAMETER, "parameter", &self.name, names)
        })
    }

    fn bad(&self, problem: &str, hint: String) -> Diagnostic {
        let message = format!("`{}` is {problem} `{}`", self.value.value, self.name.value);
        Diagnostic::error(codes::BAD_PARAMETER_VALUE, message, self.value.span).with_hint(hint)
    }

    fn number(&self, parameter: Parameter) -> Result<f64, Diagnostic> {
        let spec = parameter.spec();
        let value = spec
            .unit
            .parse(self.value.value)
            .ok_or_else(|| match spec.unit {
                Unit::Choice(words) => unknown(
                    codes::BAD_PARAMETER_VALUE,
                    spec.name,
                    &self.value,
                    words.iter().copied(),
                ),
                unit => self.bad("not a value for", format!("write {}", unit.example())),
            })?;
        if !spec.range.contains(&value) {
            let [least, most] =
                [spec.range.start(), spec.range.end()].map(|&end| spec.unit.show(end));
            return Err(self.bad(
                "out of range for",
                format!("write a value from {least} to {most}"),
            ));
        }
        Ok(value)
    }

    fn waves(&self) -> Result<Vec<Wave>, Diagnostic> {
        let find = |word: &str| {
            let found = WAVES
                .iter()
                .find(|(name, _)| name.eq_ignore_ascii_case(word.trim()));
            let word = Spanned::new(word, self.value.span);
            found.map(|&(_, wave)| wave).ok_or_else(|| {
                unknown(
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
        waves.sort_unstable();
        let oscillators = waves.iter().filter(|wave| wave.is_oscillator()).count();
        if oscillators > 1 || waves.len() - oscillators > MAX_EDGE_OSCILLATORS {
            let hint = format!(
                "mix up to {MAX_EDGE_OSCILLATORS} of pulse, triangle, saw and noise, and one other wave"
            );
            return Err(self.bad("too many waves for", hint));
        }
        Ok(waves)
    }

    fn table(&self) -> Result<Vec<f64>, Diagnostic> {
        let words = self
            .value
            .value
            .split(|c: char| c.is_whitespace() || ",[]".contains(c));
        let values: Option<Vec<_>> = words
            .filter(|word| !word.is_empty())
            .map(|word| number(word).filter(|it| it.abs() < 1e9))
            .collect();
        let is_wave = |values: &Vec<f64>| {
            TABLE_LENGTHS.contains(&values.len()) && values.iter().any(|&it| it != values[0])
        };
        values.filter(is_wave).ok_or_else(|| {
            let hint = format!(
                "write one cycle as 2 to {} numbers, as in `table=0,7,15,7`",
                TABLE_LENGTHS.end()
            );
            self.bad("not a value for", hint)
        })
    }
}

/// The error for a word that is none of `names`, with the nearest of them or else all.
pub(crate) fn unknown<'n>(
    code: &'static str,
    kind: &str,
    word: &Spanned<&str>,
    names: impl Iterator<Item = &'n str>,
) -> Diagnostic {
    let names: Vec<_> = names.collect();
    let hint = match did_you_mean(word.value, names.iter().copied()) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None if kind == "instrument" => {
            "choose one from `fife instruments`, add its bank with --bank, or `%%fife define` it"
                .into()
        }
        None => format!("use one of: {}", names.join(", ")),
    };
    Diagnostic::error(
        code,
        format!("there is no {kind} `{}`", word.value),
        word.span,
    )
    .with_hint(hint)
}
