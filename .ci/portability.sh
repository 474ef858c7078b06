#!/usr/bin/env bash
# Type-checks the command for macOS and Windows, and fails on a warning. Nothing is linked or run, so it needs no SDK.
set -euo pipefail
cd "$(dirname "$0")/.."
source .ci/tools.sh

macos=aarch64-apple-darwin
windows=x86_64-pc-windows-msvc
# One call for both targets builds the procedural macros once, and keeps every core busy.
arguments=(
    --target "$windows" --locked --package fife --bin fife --target-dir target/cross-desktop
    --config profile.dev.opt-level=0 --config profile.dev.debug=false
)
export RUSTFLAGS=-Dwarnings

has_target() {
    [[ -d $(rustc --print target-libdir --target "$1") ]]
}

if { has_target $macos && has_target $windows; } || use_conda_rust $macos $windows; then
    cargo check --target $macos "${arguments[@]}"
else
    # Debian's toolchain has to check both standard libraries first, which doubles the time.
    tests/install.sh rustc-web cargo-web rust-web-src
    BUILD_STD=std,panic_abort player/firmware/debian-cargo.sh $macos check "${arguments[@]}"
fi
