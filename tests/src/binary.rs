//! Builds the `fife` command. Cargo builds a binary by itself only for the tests of its own package.

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

/// The root of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// A cargo command without the variables that cargo set for this test. Some build scripts watch
/// those variables, and would run again.
pub fn cargo() -> Command {
    let mut cargo = Command::new(env!("CARGO"));
    for (name, _) in std::env::vars_os() {
        let text = name.to_string_lossy();
        if text.starts_with("CARGO_PKG_") || text.starts_with("CARGO_MANIFEST_") {
            cargo.env_remove(name);
        }
    }
    cargo
}

/// What one `cargo build` made.
pub struct Build {
    /// The `fife` command.
    pub fife: PathBuf,
    /// The player, for linking a program against.
    pub player_rlib: PathBuf,
}

/// The build with default features.
pub static DEFAULT: LazyLock<Build> = LazyLock::new(|| Build::with(&[]));

impl Build {
    /// Builds with these arguments to `cargo build`, in the tests' own profile.
    pub fn with(args: &[&str]) -> Self {
        // Without `--package`, features are unified as for the tests, so their libraries are reused.
        let output = cargo()
            .current_dir(root())
            .args([
                "build",
                "--bin=fife",
                "--message-format=json-render-diagnostics",
            ])
            .args((!cfg!(debug_assertions)).then_some("--release"))
            .args(args)
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );

        let messages: Vec<Value> = serde_json::Deserializer::from_slice(&output.stdout)
            .into_iter()
            .map(Result::unwrap)
            .collect();
        let fife = messages
            .iter()
            .find_map(|message| message["executable"].as_str());
        let player = messages
            .iter()
            .find(|message| message["target"]["name"] == "fife_player");
        Self {
            fife: fife.unwrap().into(),
            player_rlib: player.unwrap()["filenames"][0].as_str().unwrap().into(),
        }
    }
}
