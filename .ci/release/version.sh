#!/usr/bin/env bash
# Usage: version.sh [TAG]
# Prints fife's version. Fails if a package that is released has another, or if TAG is not `v` and that version.
set -euo pipefail
cd "$(dirname "$0")/../.."

version_in() {
    sed -n -e 's/^version = "\(.*\)"$/\1/p' -e 's/^  "version": "\(.*\)",$/\1/p' "$1"
}

version=$(version_in Cargo.toml)
for manifest in ./*/Cargo.toml player/c/Cargo.toml web/package.json; do
    own=$(version_in "$manifest")
    # A crate with no version of its own has the workspace's, and 0.0.0 marks one that is never released.
    if [[ -n $own && $own != 0.0.0 && $own != "$version" ]]; then
        echo "Cargo.toml has the version $version, but $manifest does not." >&2
        exit 1
    fi
done
if (($# > 0)); then
    if [[ $1 != "v$version" ]]; then
        echo "The tag is $1, but the version in Cargo.toml is $version." >&2
        exit 1
    elif ! grep -Eq "^## $version( |$)" CHANGELOG.md; then
        echo "CHANGELOG.md has no section for $version." >&2
        exit 1
    fi
fi
echo "$version"
