#!/usr/bin/env bash
# Fails if a published crate has broken the Rust API of the last release, by cargo-semver-checks.
set -euo pipefail
cd "$(dirname "$0")/.."
source .ci/tools.sh

# The commit of the last release, 0.1.0.
release=16d8cb794a528d574c002ecde6d0fab43c61e724

has_release() {
    git cat-file -e "$release^{commit}" 2>/dev/null
}

# A shallow clone lacks the commit, but its remote has it.
has_release || git fetch --quiet --no-tags origin "$release" || true
if ! has_release; then
    echo "The API is compared with the last release, commit $release, which this checkout does not have." >&2
    echo "Run this in a Git clone with its history: \`git fetch --unshallow\` completes a shallow one." >&2
    exit 1
fi
baseline=target/release-source
rm -rf "$baseline"
mkdir -p "$baseline"
git archive "$release" | tar --extract --directory "$baseline"

use_cargo_semver_checks

# The release type is fixed, so that the API may only grow, whatever the version numbers say.
check() {
    cargo semver-checks --baseline-root "$baseline" --release-type minor --package "$@"
}

# An item that moves behind a feature is lost only to the builds without it, so lean builds are
# checked as well as full ones. `cli` adds only `diff` to the library, and `alsa` nothing.
check fife-abc --all-features
check fife-player --all-features
check fife-player --default-features
check fife-player --only-explicit-features
check fife --only-explicit-features --features diff --features rodio
check fife --only-explicit-features
