//! Instruments: their parameters, and the definitions, banks and presets that set them.
//!
//! The input is a [`Definition`], from a `%%fife define` line or from a table of a TOML bank such
//! as `presets.toml` and those in `general_midi/`. It builds an [`Instrument`], which holds its
//! values in the user's units and is found by name in an [`InstrumentScope`]. The output, for the
//! encoder, is the player's integer parameters (`patch`), sample data (`encoded_sample`) and
//! wavetables (`table_sound`).
//!
//! Every value from a definition is checked against its parameter's range. Transcendental functions
//! come from `libm`, so that the output is the same on every host.
//!
//! Read `parameter.rs` first: it is the table of everything that a definition can set.

mod bank;
mod core_fallback;
mod definition;
mod encoded_sample;
mod general_midi;
mod measured;
mod model;
mod parameter;
mod patch;
mod sample;
mod scope;
mod setting;
mod table_sound;
mod unit;
mod unknown;
mod wave;
mod wave_levels;
mod wavetable;

pub use bank::{Bank, Preset};
pub(crate) use definition::Definition;
pub(crate) use general_midi::GeneralMidiSound;
pub(crate) use model::Instrument;
pub(crate) use parameter::Parameter;
pub(crate) use sample::SampleCache;
pub(crate) use scope::InstrumentScope;
pub(crate) use table_sound::NoteExtent;
pub(crate) use unit::Unit;
pub(crate) use wave_levels::{WaveLevel, WaveLevels};
