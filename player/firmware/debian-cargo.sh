#!/usr/bin/env bash
# cargo for any target with no rustup: Debian's toolchain builds `core` from its source.
# Usage: debian-cargo.sh TARGET COMMAND [ARGUMENT...]
# Needs rustc-web, cargo-web, rust-web-src and lld, and for clippy, rust-web-clippy.
set -euo pipefail

target=$1
command=$2
shift 2
linker=ld.lld
if [[ $target == wasm32-* ]]; then
    linker=wasm-ld
fi
name=${target^^}
# The tools of the same toolchain, such as clippy, come first.
exec env PATH="/usr/bin:$PATH" RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 "CARGO_TARGET_${name//-/_}_LINKER=$linker" \
    /usr/bin/cargo "$command" -Zbuild-std=core --target "$target" "$@"
