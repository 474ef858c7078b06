#!/usr/bin/env bash
# Runs the tests that need more than Rust, after installing what they need.
# Arguments go to the test harness: `tests/system.sh alsa` runs one module of tests/tests/system/.
set -euo pipefail
cd "$(dirname "$0")/.."

packages=(
    libasound2-dev pkg-config # building with `--features alsa`
    alsa-utils                # aplay
    gcc libsdl2-dev           # the C binding
    g++ clang cmake make ninja-build # its CMake files, and other compilers
    gcc-arm-none-eabi llvm    # its packages, and C for microcontrollers
    abcmidi midicsv           # other readers of ABC and MIDI
    rustc-web cargo-web rust-web-src lld binutils # building for other processors
    qemu-system-arm qemu-system-misc nodejs # running that
    chromium                  # the review page
    git curl                  # the GitHub action
    sox                       # another ADPCM decoder
)
tests/install.sh "${packages[@]}"
command -v npm >/dev/null || tests/install.sh npm
npm ci --prefix tests/browser --no-audit --no-fund
npm ci --prefix tests/boards/rp2040js --no-audit --no-fund

cargo test --locked --test system -- "$@"
