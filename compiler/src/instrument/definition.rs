//! Definitions: a name, then settings of the form `parameter=value`.

use std::sync::Arc;

use crate::codes;
use fife_abc::{Diagnostic, Span, Spanned};

use super::model::Instrument;
use super::parameter::Parameter;
use super::sample::SampleCache;
use super::scope::InstrumentScope;
use super::setting::{HARMONICS_FROM, Setting};
use super::wave::Wave;
use super::wavetable::{Table, hertz};

/// A definition as written, in a tune or in a bank.
pub(crate) struct Definition<'a> {
    pub(super) name: Spanned<&'a str>,
    pub(super) settings: Vec<Setting<'a>>,
}

const EXAMPLE: &str = "write, for example, `%%fife define lead wave=pulse duty=0.25 attack=2ms`";

impl<'a> Definition<'a> {
    /// Parses the text after `%%fife define`. Returns `None` if it has no name.
    pub fn parse(text: &'a Spanned<String>, diagnostics: &mut Vec<Diagnostic>) -> Option<Self> {
        let mut words = words(text).peekable();
        let name = words
            .next()
            .filter(|_| words.peek().is_none_or(|next| next.value != "="));
        let Some(name) = name else {
            let error = Diagnostic::error(
                codes::BAD_DEFINITION,
                "this definition has no name",
                text.span,
            );
            diagnostics.push(error.with_hint(EXAMPLE));
            return None;
        };
        let mut settings = Vec::new();
        while let Some(name) = words.next() {
            match words
                .next_if(|word| word.value == "=")
                .and_then(|_| words.next())
            {
                Some(value) => settings.push(Setting { name, value }),
                None => diagnostics.push(
                    Diagnostic::error(
                        codes::BAD_DEFINITION,
                        format!("`{}` is not a setting", name.value),
                        name.span,
                    )
                    .with_hint("write each as `parameter=value`, with no space before a unit"),
                ),
            }
        }
        Some(Self { name, settings })
    }

    /// Builds the instrument and adds it to `scope`. It is added even if a setting has an error, so
    /// that its uses are not reported as unknown too.
    pub fn add_to(
        &self,
        scope: &mut InstrumentScope,
        samples: &SampleCache,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let instrument = self.build(scope, samples, diagnostics);
        scope.insert(self.name.value, instrument);
    }

    /// Applies `from` first, then any wave that a setting implies and any measured note, then the
    /// settings in order. A setting with an error is skipped.
    fn build(
        &self,
        scope: &InstrumentScope,
        samples: &SampleCache,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Instrument {
        let mut instrument = Instrument::default();
        let earlier_diagnostics = diagnostics.len();
        let (bases, mut others): (Vec<_>, Vec<_>) = self
            .settings
            .iter()
            .partition(|setting| setting.name.value == "from");
        for Setting { value, .. } in bases {
            match scope.find(value.value, value.span) {
                Ok(base) => instrument = base.clone(),
                Err(error) => diagnostics.push(error),
            }
        }
        for wave in others.iter().filter_map(|setting| setting.implied_wave()) {
            if instrument.waves[0] != wave {
                instrument.waves = vec![wave];
            }
        }
        let recordings: Vec<_> =
            (others.extract_if(.., |it| it.name.value == HARMONICS_FROM)).collect();
        if let Some(recording) = recordings.last() {
            // Here `root` is the pitch to measure at, and no parameter of the instrument.
            let is_root = |it: &mut &Setting| it.name.value == Parameter::Root.spec().name;
            let root = others.extract_if(.., is_root).last();
            let note = (root.map(|root| root.number(Parameter::Root)).transpose())
                .and_then(|root| samples.measure(&recording.value, root.map(hertz)));
            match note {
                Ok(note) => instrument.imitate(&note),
                Err(error) => diagnostics.push(error),
            }
        }
        // Harmonics for every register replace those of the base. A new bright table replaces its
        // soft one too, which belongs to the old sound.
        let sets = |table: Table| others.iter().any(|it| it.name.value == table.setting());
        if sets(Table::Bright) {
            instrument.harmonics = Arc::default();
        } else if sets(Table::Soft) {
            Arc::make_mut(&mut instrument.harmonics).clear(Table::Soft);
        }
        diagnostics.extend(
            others
                .iter()
                .filter_map(|setting| setting.apply(&mut instrument, samples).err()),
        );
        if diagnostics.len() == earlier_diagnostics {
            diagnostics.extend(self.check_complete(&instrument));
            diagnostics.extend(
                (others.iter().chain(&recordings))
                    .filter_map(|setting| setting.warn_if_unused(&instrument)),
            );
            diagnostics.extend(recordings.iter().rev().skip(1).map(|earlier| {
                let message = format!("a later `{HARMONICS_FROM}` replaces this one");
                Diagnostic::warning(codes::UNUSED_PARAMETER, message, earlier.name.span).with_hint(
                    "measure each note with `fife instruments --from-wav`, and copy their registers",
                )
            }));
        }
        instrument
    }

    /// Returns an error if the finished instrument lacks the data that its wave needs.
    fn check_complete(&self, instrument: &Instrument) -> Option<Diagnostic> {
        let (problem, hint) = match instrument.waves[0] {
            Wave::Table if instrument.table.is_empty() => {
                ("has no table", "add one, as in `table=0,7,15,7`")
            }
            Wave::Sample if instrument.recording.is_none() => {
                ("has no sample", "add one, as in `sample=kick.wav`")
            }
            Wave::Harmonics if instrument.harmonics.is_empty() => (
                "has no harmonics",
                "add their levels in dB, as in `harmonics=0,-6,-12`",
            ),
            _ if instrument
                .sample_loop()
                .is_some_and(|range| range.is_empty()) =>
            {
                (
                    "has an empty loop",
                    "put `loop-start` before `loop-end` and before the end of the sample",
                )
            }
            _ => return None,
        };
        let message = format!("`{}` {problem}", self.name.value);
        Some(Diagnostic::error(codes::BAD_DEFINITION, message, self.name.span).with_hint(hint))
    }
}

/// Splits `text` at spaces and around `=`. A word in double quotes may contain either.
fn words(text: &Spanned<String>) -> impl Iterator<Item = Spanned<&str>> {
    let mut rest = text.value.as_str();
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let start = text.span.start + text.value.len() - rest.len();
        let length = match rest.chars().next()? {
            '=' => 1,
            '"' => rest[1..].find('"').map_or(rest.len(), |close| close + 2),
            _ => rest
                .find(|c: char| c == '=' || c.is_whitespace())
                .unwrap_or(rest.len()),
        };
        let word = &rest[..length];
        rest = &rest[length..];
        Some(Spanned::new(
            word.trim_matches('"'),
            Span::new(start, start + length),
        ))
    })
}
