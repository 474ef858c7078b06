//! The options of the `arrange` stage.

use std::num::NonZeroU8;

use crate::instrument::Bank;

/// The fields of [`Options`](crate::Options) that affect arranging. They override the tune.
#[derive(Clone, Debug, Default)]
pub(crate) struct ArrangeOptions {
    pub instruments: Vec<InstrumentChoice>,
    pub bank: Bank,
    pub core: bool,
    pub voices: Option<NonZeroU8>,
}

/// An instrument that takes the place of the one that a tune names.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InstrumentChoice {
    /// The id or name of the voice to change. `None` changes every written voice, except drums.
    pub voice: Option<String>,
    /// The name of a preset, or of an instrument that a bank or the tune defines.
    pub name: String,
}

impl InstrumentChoice {
    /// Chooses the instrument `name` for `voice`, or for all written voices if `voice` is `None`.
    pub fn new(voice: Option<&str>, name: &str) -> Self {
        Self {
            voice: voice.map(str::to_owned),
            name: name.to_owned(),
        }
    }
}
