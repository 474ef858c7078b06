#!/usr/bin/env bash
# Usage: check-packages.sh [--install]
# Packs the crates for crates.io, and type-checks the workspace's crates from those packages alone, which finds a
# file that a package lacks. It shares the dependencies that `cargo check` has built, so it takes little time.
#
# With --install, cargo also verifies each package by building it. The command is then installed from the
# packages and from a Git URL of the last commit, and each must build a tune. That takes many minutes.
set -euo pipefail
cd "$(dirname "$0")/.."

version=$(.ci/release/version.sh)
target=${CARGO_TARGET_DIR:-$PWD/target}
crates=(fife-abc fife-player fife-audio fife)
# Outside the repository, where no path can reach a file that was not packed.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

unpack() {
    # Cargo gives every packed file one fixed date, which would hide a change from the next build.
    tar --extract --touch --file "$target/package/$1-$version.crate" --directory "$work"
}

# The crates are not on crates.io before their release, so these patches stand in for it.
patches=()
cargo package --locked --allow-dirty --no-verify "${crates[@]/#/--package=}"
for crate in "${crates[@]}"; do
    unpack "$crate"
    patches+=(--config "patch.crates-io.$crate.path='$work/$crate-$version'")
done
cargo package --allow-dirty --no-verify --exclude-lockfile --manifest-path bevy/Cargo.toml --target-dir "$target"
unpack fife-bevy
for folder in "$work"/*; do
    ls "$folder"/{README.md,LICENSE-APACHE,LICENSE-MIT} >/dev/null
done

{
    printf '[workspace]\nresolver = "3"\nmembers = ["*"]\nexclude = ["fife-bevy-%s"]\n' "$version"
    sed -n '/^\[profile.dev\]/,/^$/p' Cargo.toml
} >"$work/Cargo.toml"
cp Cargo.lock "$work"
cargo check --manifest-path "$work/Cargo.toml" --target-dir "$target" "${patches[@]}"
rm "$work"/Cargo.{toml,lock}

if [[ ${1:-} != --install ]]; then
    exit 0
fi

cargo package --locked --allow-dirty "${crates[@]/#/--package=}"

# In the workspace's target folder, cargo would take an old build of a crate for that of the Git commit.
install=(cargo install --debug --target-dir "$work/target")
"${install[@]}" --root "$work/from-package" --path "$work/fife-$version" "${patches[@]}"
"${install[@]}" --root "$work/from-git" --locked --git "file://$PWD" --rev "$(git rev-parse HEAD)" fife
for root in "$work"/from-{package,git}; do
    "$root/bin/fife" build corpus/skyward-run.abc -o "$root/song.fife"
done
cmp "$work"/from-{package,git}/song.fife

# Last, because it builds Bevy.
cargo package --allow-dirty --all-features --manifest-path bevy/Cargo.toml --target-dir "$target" "${patches[@]}"
