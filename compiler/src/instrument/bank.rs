//! Banks: definitions in a TOML file, which many tunes share.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

use fife_abc::{Diagnostic, Span, Spanned};
use toml::de::{DeTable, DeValue};

use super::definition::Definition;
use super::setting::Setting;
use super::{InstrumentScope, SampleCache};
use crate::codes;
use crate::source::Source;

const MOST_MEBIBYTES: usize = 4;

/// Instruments by name. The default holds the built-in presets.
#[derive(Clone, Debug, PartialEq)]
pub struct Bank {
    library: Arc<InstrumentScope>,
    files: Vec<PathBuf>,
}

/// One instrument of a [`Bank`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Preset {
    /// In lower case.
    pub name: String,
    /// The parameters and values of a definition that makes it.
    pub settings: Vec<(&'static str, String)>,
    /// The cargo features of `fife-player` that it needs.
    pub features: Vec<&'static str>,
}

static PRESETS: LazyLock<Arc<InstrumentScope>> = LazyLock::new(|| {
    let (mut presets, mut diagnostics) = (InstrumentScope::default(), Vec::new());
    read(
        include_str!("presets.toml"),
        &mut presets,
        &SampleCache::default(),
        &mut diagnostics,
    );
    debug_assert_eq!(diagnostics, []);
    Arc::new(presets)
});

impl Default for Bank {
    fn default() -> Self {
        Self {
            library: PRESETS.clone(),
            files: Vec::new(),
        }
    }
}

impl Bank {
    /// Adds the instruments of a TOML file, in place of any of the same names, and returns its
    /// problems. If one is an error, nothing is added.
    ///
    /// Its samples may lie in its own [folder](Source::in_folder), or in one of `allowed`.
    #[must_use]
    pub fn add(&mut self, source: &Source, allowed: &[PathBuf]) -> Vec<Diagnostic> {
        let (mut library, mut diagnostics) = (InstrumentScope::over(self.library()), Vec::new());
        let files = SampleCache::new(source.folder(), allowed);
        read(source.text(), &mut library, &files, &mut diagnostics);
        self.files.extend(files.into_paths());
        if !diagnostics.iter().any(Diagnostic::is_error) {
            self.library = Arc::new(library);
        }
        diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        diagnostics
    }

    /// The sample files that it names.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// Every instrument, by name.
    pub fn presets(&self) -> impl Iterator<Item = Preset> {
        let names: BTreeSet<_> = self.library.names().collect();
        names.into_iter().filter_map(|name| self.preset(name).ok())
    }

    /// The instrument of that name, in any letter case.
    ///
    /// # Errors
    /// If there is none. The hint suggests one.
    pub fn preset(&self, name: &str) -> Result<Preset, Diagnostic> {
        let instrument = self.library.find(name, Span::default())?;
        Ok(Preset {
            name: name.to_lowercase(),
            settings: instrument.settings(),
            features: instrument.features().names().collect(),
        })
    }

    pub(crate) fn library(&self) -> Arc<InstrumentScope> {
        self.library.clone()
    }
}

/// Adds each table of a TOML text, in the order written.
fn read(
    text: &str,
    library: &mut InstrumentScope,
    files: &SampleCache,
    diagnostics: &mut Vec<Diagnostic>,
) {
    const HINT: &str = "write `[name]`, then lines such as `wave = \"saw\"` and `attack = \"2ms\"`";
    let span = |range: Range<usize>| Span::new(range.start, range.end);
    let bad = |message: &str, range| {
        Diagnostic::error(codes::BAD_BANK, message, span(range)).with_hint(HINT)
    };
    if text.len() > MOST_MEBIBYTES << 20 {
        let message = format!("the bank passes the limit of {MOST_MEBIBYTES} MiB");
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
                .take(20)
                .map(|error| bad(error.message(), error.span().unwrap_or_default())),
        );
    }
    let mut tables: Vec<_> = tables.get_ref().iter().collect();
    tables.sort_by_key(|(name, _)| name.span().start);
    if let Err(error) =
        InstrumentScope::check_count(tables.iter().map(|(name, _)| span(name.span())))
    {
        return diagnostics.push(error);
    }
    for (name, table) in tables {
        let Some(table) = table.get_ref().as_table() else {
            diagnostics.push(bad("this is not an instrument's table", name.span()));
            continue;
        };
        let written = |value: &toml::Spanned<DeValue>| match value.get_ref() {
            DeValue::String(string) => string.to_string(),
            DeValue::Boolean(is_on) => if *is_on { "on" } else { "off" }.to_owned(),
            DeValue::Array(values) => values
                .iter()
                .map(|value| format!("{} ", &text[value.span()]))
                .collect(),
            _ => text[value.span()].replace('_', ""),
        };
        let values: Vec<_> = table.values().map(written).collect();
        let settings = table
            .iter()
            .zip(&values)
            .map(|((key, value), written)| Setting {
                name: Spanned::new(key.get_ref().as_ref(), span(key.span())),
                value: Spanned::new(written, span(value.span())),
            });
        let name = Spanned::new(name.get_ref().as_ref(), span(name.span()));
        library.add(
            &Definition {
                name,
                settings: settings.collect(),
            },
            files,
            diagnostics,
        );
    }
}
