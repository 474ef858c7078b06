//! Runs cargo on the crates that stand outside the workspace.

use std::path::PathBuf;
use std::process::Command;

use crate::binary::{cargo, root};

/// Where they are built. They share it, and so some of their dependencies.
pub fn target() -> PathBuf {
    root().join("target/standalone")
}

/// `args` are split at spaces.
pub fn cargo_in(folder: impl Into<PathBuf>, args: &str) -> Command {
    let mut command = cargo();
    command
        .current_dir(root().join(folder.into()))
        .env("CARGO_TARGET_DIR", target())
        .args(args.split_whitespace());
    command
}
