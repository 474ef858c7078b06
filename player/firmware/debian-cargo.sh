#!/usr/bin/env bash
# Cross-compiles without rustup, by having Debian's toolchain build `core` from its source.
# Usage: debian-cargo.sh TARGET COMMAND [ARGUMENT...]
# BUILD_STD names other crates to build, such as `std,panic_abort`.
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
# /usr/bin leads the PATH, so that cargo finds Debian's clippy and not rustup's.
exec env PATH="/usr/bin:$PATH" RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 "CARGO_TARGET_${name//-/_}_LINKER=$linker" \
    /usr/bin/cargo "$command" "-Zbuild-std=${BUILD_STD:-core}" --target "$target" "$@"
