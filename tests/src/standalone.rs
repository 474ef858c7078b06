//! Runs cargo on the crates that stand outside the workspace.

use std::path::PathBuf;
use std::process::Command;

use crate::binary::{cargo, root};

/// The target folder of these crates. They share it, so a common dependency is built once.
pub fn target() -> PathBuf {
    root().join("target/standalone")
}

/// Prepares to run cargo in `folder`, which is relative to the root. `args` are split at spaces.
pub fn cargo_in(folder: impl Into<PathBuf>, args: &str) -> Command {
    let mut command = cargo();
    command
        .current_dir(root().join(folder.into()))
        .env("CARGO_TARGET_DIR", target())
        .args(args.split_whitespace());
    command
}
