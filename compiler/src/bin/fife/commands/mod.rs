//! One module for each command, with its arguments.

pub mod build;
pub mod check;
pub mod convert;
pub mod diff;
pub mod info;
pub mod instruments;
pub mod manual;
pub mod notes;
pub mod play;
pub mod render;
pub mod review;
