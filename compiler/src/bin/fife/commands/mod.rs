//! One module for each command, with its arguments.

pub mod build;
pub mod convert;
pub mod info;
pub mod instruments;
pub mod notes;
pub mod play;
pub mod render;
