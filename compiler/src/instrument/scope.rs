//! Looks instruments up by name in nested scopes: first a tune's own definitions, then the banks
//! from last to first, then the built-in presets and General MIDI sounds.

use crate::codes;
use std::collections::BTreeMap;
use std::sync::Arc;

use fife_abc::{Diagnostic, Span};

use super::general_midi::GeneralMidiSound;
use super::model::Instrument;
use super::unknown::unknown_instrument;

const MAX_DEFINITIONS: usize = 1_000;

#[derive(Debug, Default, PartialEq)]
pub(crate) struct InstrumentScope {
    /// The keys are in lower case.
    instruments: BTreeMap<String, Instrument>,
    /// The scope to search for a name that is not defined here.
    parent: Option<Arc<InstrumentScope>>,
}

impl InstrumentScope {
    /// An empty scope whose definitions will shadow those of `parent`.
    pub fn with_parent(parent: Arc<InstrumentScope>) -> Self {
        Self {
            instruments: BTreeMap::new(),
            parent: Some(parent),
        }
    }

    /// Fails if a tune or a bank has too many definitions. `spans` has the span of each.
    pub fn check_count(mut spans: impl Iterator<Item = Span>) -> Result<(), Diagnostic> {
        spans.nth(MAX_DEFINITIONS).map_or(Ok(()), |span| {
            let message =
                format!("this passes the limit of {MAX_DEFINITIONS} definitions in a file");
            Err(Diagnostic::error(codes::LIMIT_EXCEEDED, message, span)
                .with_hint("split them between banks"))
        })
    }

    /// Defines `name`, replacing any instrument of that name in this scope.
    pub(super) fn insert(&mut self, name: &str, instrument: Instrument) {
        self.instruments.insert(name.to_lowercase(), instrument);
    }

    /// This scope and its ancestors, innermost first.
    fn chain(&self) -> impl Iterator<Item = &InstrumentScope> {
        std::iter::successors(Some(self), |scope| scope.parent.as_deref())
    }

    /// Every name in scope. A shadowed name comes more than once.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.chain()
            .flat_map(|scope| scope.instruments.keys())
            .map(String::as_str)
            .chain(GeneralMidiSound::all().iter().map(|sound| sound.name))
    }

    /// Whether a tune or a bank defines `name`, which is in lower case. Only the presets' scope has
    /// no parent.
    pub fn is_defined_by_user(&self, name: &str) -> bool {
        self.chain()
            .any(|scope| scope.parent.is_some() && scope.instruments.contains_key(name))
    }

    /// The instruments of this scope alone.
    pub(super) fn into_instruments(self) -> impl Iterator<Item = Instrument> {
        self.instruments.into_values()
    }

    /// Finds the instrument called `name`, in any letter case, or returns an error at `span`.
    pub fn find(&self, name: &str, span: Span) -> Result<&Instrument, Diagnostic> {
        let key = name.to_lowercase();
        let found = self.chain().find_map(|scope| scope.instruments.get(&key));
        let found = found.or_else(|| Some(GeneralMidiSound::named(&key)?.instrument()));
        found.ok_or_else(|| unknown_instrument(name, span, self.names()))
    }
}
