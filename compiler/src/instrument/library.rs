//! Instruments by name: a tune's own, over any bank, over the built-in presets.

use crate::codes;
use std::collections::BTreeMap;
use std::sync::Arc;

use fife_abc::{Diagnostic, Span, Spanned};

use super::definition::Definition;
use super::setting::unknown;
use super::{Instrument, SampleCache};

const MOST_DEFINITIONS: usize = 1_000;

#[derive(Debug, Default, PartialEq)]
pub(crate) struct InstrumentScope {
    instruments: BTreeMap<String, Instrument>,
    /// Asked for any name that is not defined here.
    below: Option<Arc<InstrumentScope>>,
}

impl InstrumentScope {
    /// An empty library whose definitions will hide those of `below`.
    pub fn over(below: Arc<InstrumentScope>) -> Self {
        Self {
            instruments: BTreeMap::new(),
            below: Some(below),
        }
    }

    /// Fails if a tune or a bank, whose definitions lie at `spans`, has too many.
    pub fn check_count(mut spans: impl Iterator<Item = Span>) -> Result<(), Diagnostic> {
        spans.nth(MOST_DEFINITIONS).map_or(Ok(()), |span| {
            let message =
                format!("this passes the limit of {MOST_DEFINITIONS} definitions in a file");
            Err(Diagnostic::error(codes::LIMIT_EXCEEDED, message, span)
                .with_hint("split them between banks"))
        })
    }

    /// Adds the instrument that the text after `%%fife define` describes.
    pub fn define(
        &mut self,
        text: &Spanned<String>,
        files: &SampleCache,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        if let Some(definition) = Definition::parse(text, diagnostics) {
            self.add(&definition, files, diagnostics);
        }
    }

    pub(super) fn add(
        &mut self,
        definition: &Definition,
        files: &SampleCache,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let instrument = definition.build(self, files, diagnostics);
        self.instruments
            .insert(definition.name.value.to_lowercase(), instrument);
    }

    fn layers(&self) -> impl Iterator<Item = &InstrumentScope> {
        std::iter::successors(Some(self), |library| library.below.as_deref())
    }

    /// Every name, some more than once.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.layers()
            .flat_map(|library| library.instruments.keys())
            .map(String::as_str)
    }

    /// The instrument of that name, in any case, or an error at `span`.
    pub fn find(&self, name: &str, span: Span) -> Result<&Instrument, Diagnostic> {
        let key = name.to_lowercase();
        let found = self
            .layers()
            .find_map(|library| library.instruments.get(&key));
        found.ok_or_else(|| {
            unknown(
                codes::UNKNOWN_INSTRUMENT,
                "instrument",
                &Spanned::new(name, span),
                self.names(),
            )
        })
    }
}
