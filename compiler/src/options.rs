//! The choices that are made outside the tune.

use crate::arrange::InstrumentChoice;

/// How to compile. Start from [`Options::default`] and set what you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Compiles only the tunes that [match](crate::Heading::matches) this number or title.
    pub tune: Option<String>,
    /// Instruments that take the place of those the tune names.
    pub instruments: Vec<InstrumentChoice>,
    /// Plays the notes as they are notated, with nothing that a performer would add.
    pub plain: bool,
}
