//! Banks: definitions in a TOML file, which many tunes share.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

use fife_abc::{Diagnostic, Span, Spanned};
use toml::de::{DeTable, DeValue};

use super::definition::Definition;
use super::general_midi::GeneralMidiSound;
use super::sample::SampleCache;
use super::scope::InstrumentScope;
use super::setting::Setting;
use crate::codes;
use crate::sort::{CollectByInsertion, CompactSort};
use crate::source::Source;

const MAX_BANK_MIB: usize = 4;
/// The most TOML syntax errors that are reported for one bank.
const MAX_SYNTAX_ERRORS: usize = 20;

/// Instruments by name. The default holds the built-in presets and General MIDI sounds.
#[derive(Clone, Debug, PartialEq)]
pub struct Bank {
    scope: Arc<InstrumentScope>,
    files: Vec<PathBuf>,
}

/// One instrument of a [`Bank`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Preset {
    /// The name, in lower case.
    pub name: String,
    /// The parameters and values of a definition that makes it.
    pub settings: Vec<(&'static str, String)>,
    /// The cargo features of `fife-player` that it needs in order to sound as defined.
    pub features: Vec<&'static str>,
    /// Its General MIDI family, such as `brass` or `drums`, if it has the name of a program or a drum.
    pub family: Option<&'static str>,
}

static PRESETS: LazyLock<Arc<InstrumentScope>> =
    LazyLock::new(|| Arc::new(parse_built_in(include_str!("presets.toml"))));

/// Parses a bank that is part of the compiler.
pub(super) fn parse_built_in(text: &str) -> InstrumentScope {
    let mut scope = InstrumentScope::default();
    let mut diagnostics = Vec::new();
    let source = Source::new(text);
    let samples = SampleCache::new(&source, &[]);
    parse_bank(source.text(), &mut scope, &samples, &mut diagnostics);
    debug_assert_eq!(diagnostics, []);
    scope
}

impl Default for Bank {
    fn default() -> Self {
        Self {
            scope: PRESETS.clone(),
            files: Vec::new(),
        }
    }
}

impl Bank {
    /// Adds the instruments of a TOML file, replacing any of the same names, and returns the file's
    /// problems. If one is an error, nothing is added.
    ///
    /// Its samples come from its own [folder](Source::in_folder) or one of `allowed`, or else from
    /// [memory](Source::with_samples).
    #[must_use]
    pub fn add(&mut self, source: &Source, allowed: &[PathBuf]) -> Vec<Diagnostic> {
        if source.is_midi() {
            let error = Diagnostic::error(
                codes::NOT_TEXT,
                "the file is MIDI, not a bank",
                Span::default(),
            );
            return vec![error.with_hint("a bank is a TOML file of instruments")];
        }
        let mut scope = InstrumentScope::with_parent(self.scope());
        let mut diagnostics = Vec::new();
        let samples = SampleCache::new(source, allowed);
        parse_bank(source.text(), &mut scope, &samples, &mut diagnostics);
        self.files.extend(samples.into_paths());
        if !diagnostics.iter().any(Diagnostic::is_error) {
            self.scope = Arc::new(scope);
        }
        diagnostics.compact_sort_by_key(|diagnostic| diagnostic.span);
        diagnostics
    }

    /// The sample files that the added banks name.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// Every instrument, sorted by name.
    pub fn presets(&self) -> impl Iterator<Item = Preset> {
        let names: BTreeSet<_> = self.scope.names().collect_by_insertion();
        names.into_iter().filter_map(|name| self.preset(name).ok())
    }

    /// The instrument of each General MIDI program in order, and then of each drum from key 35 to 81.
    pub fn general_midi(&self) -> impl Iterator<Item = Preset> {
        let names = GeneralMidiSound::all().iter().map(|sound| sound.name);
        names.filter_map(|name| self.preset(name).ok())
    }

    /// The instrument of that name, in any letter case.
    ///
    /// # Errors
    /// If there is none. The hint suggests one.
    pub fn preset(&self, name: &str) -> Result<Preset, Diagnostic> {
        let instrument = self.scope.find(name, Span::default())?;
        let name = name.to_lowercase();
        Ok(Preset {
            family: GeneralMidiSound::named(&name).map(|sound| sound.family),
            name,
            settings: instrument.settings(),
            features: instrument.features().names().collect(),
        })
    }

    pub(crate) fn scope(&self) -> Arc<InstrumentScope> {
        self.scope.clone()
    }
}

/// Adds an instrument to `scope` for each table of a TOML text. Tables are taken in the order
/// written, so that `from` can name an earlier one.
fn parse_bank(
    text: &str,
    scope: &mut InstrumentScope,
    samples: &SampleCache,
    diagnostics: &mut Vec<Diagnostic>,
) {
    const HINT: &str = "write `[name]`, then lines such as `wave = \"saw\"` and `attack = \"2ms\"`";
    let span = |range: Range<usize>| Span::new(range.start, range.end);
    let bank_error = |message: &str, range| {
        Diagnostic::error(codes::BAD_BANK, message, span(range)).with_hint(HINT)
    };
    if text.len() > MAX_BANK_MIB << 20 {
        let message = format!("the bank passes the limit of {MAX_BANK_MIB} MiB");
        return diagnostics.push(
            Diagnostic::error(codes::LIMIT_EXCEEDED, message, Span::default())
                .with_hint("split it"),
        );
    }
    let (tables, errors) = DeTable::parse_recoverable(text);
    if !errors.is_empty() {
        return diagnostics.extend(
            errors
                .iter()
                .take(MAX_SYNTAX_ERRORS)
                .map(|error| bank_error(error.message(), error.span().unwrap_or_default())),
        );
    }
    let mut tables: Vec<_> = tables.get_ref().iter().collect();
    tables.compact_sort_by_key(|(name, _)| name.span().start);
    if let Err(error) =
        InstrumentScope::check_count(tables.iter().map(|(name, _)| span(name.span())))
    {
        return diagnostics.push(error);
    }
    for (name, table) in tables {
        let Some(table) = table.get_ref().as_table() else {
            diagnostics.push(bank_error("this is not an instrument's table", name.span()));
            continue;
        };
        // Give each value as it would be written after `%%fife define`, so that one parser reads
        // both.
        let value_text = |value: &toml::Spanned<DeValue>| match value.get_ref() {
            DeValue::String(string) => string.to_string(),
            DeValue::Boolean(is_on) => if *is_on { "on" } else { "off" }.to_owned(),
            DeValue::Array(values) => values
                .iter()
                .map(|value| format!("{} ", &text[value.span()]))
                .collect(),
            _ => text[value.span()].replace('_', ""),
        };
        let values: Vec<_> = table.values().map(value_text).collect();
        let settings = table
            .iter()
            .zip(&values)
            .map(|((key, value), value_text)| Setting {
                name: Spanned::new(key.get_ref().as_ref(), span(key.span())),
                value: Spanned::new(value_text, span(value.span())),
            });
        let name = Spanned::new(name.get_ref().as_ref(), span(name.span()));
        let definition = Definition {
            name,
            settings: settings.collect(),
        };
        definition.add_to(scope, samples, diagnostics);
    }
}
