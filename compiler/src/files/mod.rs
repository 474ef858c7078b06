//! Finds source files on disk, for the command and for [`BuildScript`].

mod build_script;
mod detect;

pub use build_script::BuildScript;
pub use detect::{has_source_extension, is_source_file};
