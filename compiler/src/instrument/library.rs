//! Instruments by name: a tune's own, over the built-in presets.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use fife_abc::{Diagnostic, Span, Spanned};
use toml::de::{DeTable, DeValue};

use super::Instrument;
use super::definition::{Definition, Setting, unknown};

#[derive(Clone, Debug, Default)]
pub(crate) struct Library<'a> {
    instruments: BTreeMap<String, Instrument>,
    /// Asked for any name that is not defined here.
    below: Option<&'a Library<'a>>,
}

static PRESETS: LazyLock<Library> = LazyLock::new(|| {
    let (mut presets, mut diagnostics) = (Library::default(), Vec::new());
    presets.add_bank(include_str!("presets.toml"), &mut diagnostics);
    debug_assert_eq!(diagnostics, []);
    presets
});

impl<'a> Library<'a> {
    pub fn presets() -> &'static Library<'static> {
        &PRESETS
    }

    /// An empty library whose definitions will hide those of `below`.
    pub fn over(below: &'a Library<'a>) -> Self {
        Self {
            instruments: BTreeMap::new(),
            below: Some(below),
        }
    }

    /// Adds the instrument that the text after `%%fife define` describes.
    pub fn define(&mut self, text: &Spanned<String>, diagnostics: &mut Vec<Diagnostic>) {
        if let Some(definition) = Definition::parse(text, diagnostics) {
            self.add(&definition, diagnostics);
        }
    }

    /// Adds each table of a TOML text, in the order written.
    fn add_bank(&mut self, text: &str, diagnostics: &mut Vec<Diagnostic>) {
        let span = |range: std::ops::Range<usize>| Span::new(range.start, range.end);
        let (tables, errors) = DeTable::parse_recoverable(text);
        diagnostics.extend(errors.iter().map(|error| {
            Diagnostic::error(
                "bad-bank",
                error.message(),
                span(error.span().unwrap_or_default()),
            )
        }));
        let mut tables: Vec<_> = tables.get_ref().iter().collect();
        tables.sort_by_key(|(name, _)| name.span().start);
        for (name, table) in tables {
            let name = Spanned::new(name.get_ref().as_ref(), span(name.span()));
            let settings = table
                .get_ref()
                .as_table()
                .into_iter()
                .flatten()
                .map(|(key, value)| {
                    let written = match value.get_ref() {
                        DeValue::String(string) => string.as_ref(),
                        _ => &text[value.span()],
                    };
                    let name = Spanned::new(key.get_ref().as_ref(), span(key.span()));
                    Setting {
                        name,
                        value: Spanned::new(written, span(value.span())),
                    }
                });
            self.add(
                &Definition {
                    name,
                    settings: settings.collect(),
                },
                diagnostics,
            );
        }
    }

    fn add(&mut self, definition: &Definition, diagnostics: &mut Vec<Diagnostic>) {
        let instrument = definition.build(self, diagnostics);
        self.instruments
            .insert(definition.name.value.to_lowercase(), instrument);
    }

    fn layers(&self) -> impl Iterator<Item = &Library<'a>> {
        std::iter::successors(Some(self), |library| library.below)
    }

    /// The instrument of that name, in any case, or an error at `span`.
    pub fn find(&self, name: &str, span: Span) -> Result<&Instrument, Diagnostic> {
        let key = name.to_lowercase();
        self.layers()
            .find_map(|library| library.instruments.get(&key))
            .ok_or_else(|| {
                let names = self.layers().flat_map(|library| library.instruments.keys());
                unknown(
                    "unknown-instrument",
                    "instrument",
                    &Spanned::new(name, span),
                    names.map(String::as_str),
                )
            })
    }
}
