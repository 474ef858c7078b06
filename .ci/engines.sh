#!/usr/bin/env bash
# Checks the Bevy plugin, the features of fife-audio, and the recipes of docs/engines.md.
set -euo pipefail
cd "$(dirname "$0")/.."

tests/install.sh libasound2-dev pkg-config

for features in '' kira rodio; do
    cargo clippy --locked --package fife-audio --features "$features" -- -D warnings
done

# Bevy takes minutes to build, so it is built once. The plugin's dev-dependencies give every run below,
# and the recipe, the same features of it. Clippy runs as part of the build, since `cargo clippy` would
# go through all of Bevy again.
plugin() {
    RUSTC_WORKSPACE_WRAPPER=clippy-driver CLIPPY_ARGS=-Dwarnings \
        cargo test --locked --manifest-path bevy/Cargo.toml --target-dir target/standalone "$@"
}

cargo fmt --manifest-path bevy/Cargo.toml --check
plugin --features compile
plugin --lib --no-run
plugin --lib --no-run --no-default-features

cargo test --locked --test engines
