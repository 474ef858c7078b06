//! Reads ABC music notation into a sheet of voices, chords and notes.

#![no_std]

extern crate alloc;

mod diagnostic;
mod fraction;
mod meter;
mod pitch;
mod span;
mod suggest;

pub use diagnostic::{Diagnostic, Severity};
pub use fraction::Fraction;
pub use meter::Meter;
pub use pitch::{Letter, Spelling};
pub use span::{Span, Spanned};
pub use suggest::did_you_mean;
