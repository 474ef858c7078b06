#!/usr/bin/env bash
# Gets the `fife` command for action.yml, which lists the variables that this reads.
#
#   install.sh find    sets the output `command`. If that has yet to be built, it sets `cache-key` too.
#   install.sh build   builds it from the action's own source.
set -eo pipefail
source_folder=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=action/runner.sh
source "$source_folder/action/runner.sh"

program=fife
[[ $RUNNER_OS != Windows ]] || program=fife.exe
build_root=$RUNNER_TEMP/fife-build

use_given_command() {
    local found
    found=$(type -P -- "$FIFE_COMMAND") || fail "The input \`command\` names no program: $FIFE_COMMAND"
    # The review may run in another folder.
    set_output command "$(cd -- "$(dirname -- "$found")" && pwd)/$(basename -- "$found")"
}

sha256() {
    if command -v sha256sum >/dev/null; then sha256sum; else shasum -a 256; fi | cut -d ' ' -f 1
}

# Usage: download TAG
# Returns 1 if the release has no command that runs here. A wrong checksum ends the script.
download() {
    local target ending=tar.gz
    case $RUNNER_OS-$RUNNER_ARCH in
    Linux-X64) target=x86_64-unknown-linux-gnu ;;
    Linux-ARM64) target=aarch64-unknown-linux-gnu ;;
    macOS-X64) target=x86_64-apple-darwin ;;
    macOS-ARM64) target=aarch64-apple-darwin ;;
    Windows-X64) target=x86_64-pc-windows-msvc ending=zip ;;
    *) return 1 ;;
    esac
    local name=fife-${1#v}-$target folder=$RUNNER_TEMP/fife-release file
    local archive=$name.$ending
    mkdir -p "$folder"
    for file in SHA256SUMS "$archive"; do
        curl --fail --silent --show-error --location --retry 3 --output "$folder/$file" \
            "$GITHUB_SERVER_URL/$FIFE_ACTION_REPOSITORY/releases/download/$1/$file" || return 1
    done
    grep -Fqx "$(sha256 <"$folder/$archive")  $archive" "$folder/SHA256SUMS" ||
        fail "$archive does not match the checksum in its release."
    (cd "$folder" && if [[ $ending == zip ]]; then unzip -qo "$archive"; else tar -xzf "$archive"; fi) || return 1
    # It does not start if the system's C library is too old.
    "$folder/$name/$program" --version || return 1
    set_output command "$folder/$name/$program"
}

is_release_tag() {
    [[ $1 =~ ^v[0-9]+\.[0-9]+\.[0-9]+(-[0-9A-Za-z.]+)?$ ]]
}

# A hash of everything that the command is built from. The action's copy of the source has no Git history.
hash_source() (
    cd "$source_folder"
    find Cargo.toml Cargo.lock ./*/{Cargo.toml,build.rs,src} -type f -print0 |
        LC_ALL=C sort -z | xargs -0 cat | sha256
)

find_command() {
    if [[ -n $FIFE_COMMAND ]]; then
        use_given_command
    elif [[ -n $FIFE_RELEASE ]]; then
        is_release_tag "$FIFE_RELEASE" || fail "The input \`release\` must be a tag such as v1.2.3, not: $FIFE_RELEASE"
        download "$FIFE_RELEASE" ||
            fail "The release $FIFE_RELEASE has no command for this runner. Leave \`release\` out to build one."
    elif ! { is_release_tag "$FIFE_ACTION_REF" && download "$FIFE_ACTION_REF"; }; then
        echo "This version of the action has no released command for this runner, so it uses its own source."
        set_output command "$build_root/bin/$program"
        # A build needs the C library that it was linked with, and the runner's image does not show a container's.
        local libc
        libc=$(getconf GNU_LIBC_VERSION 2>/dev/null || true)
        set_output cache-key "fife-$RUNNER_OS-$RUNNER_ARCH-${ImageOS:-}-${libc// /}-$(hash_source)"
    fi
}

build_command() {
    command -v cargo >/dev/null ||
        fail "Building fife needs Rust. Install it in an earlier step, or set the input \`release\` or \`command\`."
    # A firmware project's toolchain file, cargo configuration and variables would build for its board.
    cd "$source_folder"
    unset CARGO_BUILD_TARGET CARGO_ENCODED_RUSTFLAGS RUSTFLAGS
    cargo install --locked --force --path compiler --root "$build_root"
}

case $1 in
find) find_command ;;
build) build_command ;;
*) fail "Usage: install.sh find|build" ;;
esac
