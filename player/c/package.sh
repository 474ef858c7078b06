#!/usr/bin/env bash
# Builds a zip of the C library, for people who have no Rust, and prints its path. See docs/c.md.
#
#   package.sh desktop OUT_DIR [RUST_TARGET]   for CMake on one system, by default this one
#   package.sh pico OUT_DIR                    for CMake with the Pico SDK
#   package.sh arduino OUT_DIR                 for Arduino and PlatformIO
#   package.sh targets                         prints the Rust targets that the last two need
#
# It needs cargo and cmake, and for boards ld.lld, llvm-objcopy and llvm-ar.
# FIFE names the command that compiles the sketch's tune.
# FIFE_DEBIAN_CARGO=1 builds for boards with Debian's toolchain, in place of rustup's targets.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
root=$(cd "$here/../.." && pwd)
version=$(sed -n 's/^version = "\(.*\)".*/\1/p' "$here/Cargo.toml")
target_dir=${CARGO_TARGET_DIR:-$here/target}

cortex_m0=thumbv6m-none-eabi
cortex_m4=thumbv7em-none-eabi
risc_v=riscv32imc-unknown-none-elf

fail() {
    echo "$*" >&2
    exit 2
}

# Usage: isolate TARGET INPUT OUTPUT
isolate() {
    local tools=(-DLINKER=ld.lld -DOBJCOPY=llvm-objcopy -DAR=llvm-ar)
    if ! hash ld.lld llvm-objcopy llvm-ar 2>/dev/null; then
        [[ $1 == "$(uname -m)"-* ]] || fail "Building for $1 needs ld.lld, llvm-objcopy and llvm-ar."
        tools=(-DLINKER=ld -DOBJCOPY=objcopy -DAR=ar)
    fi
    cmake "-DRUST_TARGET=$1" "-DINPUT=$2" "-DOUTPUT=$3" "${tools[@]}" -P "$here/cmake/isolate.cmake"
}

# Usage: add_archive TARGET FOLDER...
# Builds the library for a target, and puts it in each of these folders of the package.
add_archive() {
    local target=$1 file=libfife.a cargo=(cargo build --target "$1")
    shift
    if [[ $target == *-msvc ]]; then
        file=fife.lib
    fi
    if [[ ${FIFE_DEBIAN_CARGO:-} == 1 && $target == *-none-* ]]; then
        cargo=("$here/../firmware/debian-cargo.sh" "$target" build)
    fi
    # The packages promise the number of voices that FIFE_PLAYER_BYTES is for.
    FIFE_VOICES=8 "${cargo[@]}" --locked --release --manifest-path "$here/Cargo.toml" --target-dir "$target_dir"
    cp "$target_dir/$target/release/$file" "$work/$file"
    if [[ $target == *-none-* || $target == *-unknown-linux-* ]]; then
        isolate "$target" "$work/$file" "$work/$file"
    fi
    for folder in "$@"; do
        mkdir -p "$package/$folder"
        cp "$work/$file" "$package/$folder/"
    done
}

# Usage: add_cmake_files TARGET...
add_cmake_files() {
    cp -R "$here"/{CMakeLists.txt,cmake,fife.h} "$package/"
    for target in "$@"; do
        add_archive "$target" "lib/$target"
    done
}

add_arduino_files() {
    cp -R "$here"/arduino/{examples,link_archive.py} "$package/"
    for manifest in library.properties library.json; do
        sed "s/@VERSION@/$version/" "$here/arduino/$manifest" >"$package/$manifest"
    done

    # Arduino looks in src/MCU/FPU-FLOAT_ABI, and then in src/MCU. Older versions of it look only in the
    # first. One archive suits every float ABI: see isolate.cmake.
    add_archive $cortex_m0 src/cortex-m0plus
    add_archive $cortex_m4 src/cortex-m4{,/fpv4-sp-d16-hard,/fpv4-sp-d16-softfp} src/cortex-m33
    add_archive $risc_v src/esp32c3
    cp "$here/fife.h" "$package/src/"

    local fife=("${FIFE:-fife}") sketch=$package/examples/PlayTune
    if [[ -z ${FIFE:-} ]] && ! hash fife 2>/dev/null; then
        fife=(cargo run --locked --release --manifest-path "$root/compiler/Cargo.toml" --)
    fi
    "${fife[@]}" build "$sketch/song.abc" -o "$sketch/song.h" >&2
}

# Usage: start_package FOLDER_NAME
start_package() {
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    package=$work/$1
    mkdir "$package"
    cp "$root"/LICENSE-{APACHE,MIT} "$package/"
    # The manual's other pages are not in the package, so a link to one becomes plain text.
    sed -E 's/\[([^]]*)\]\([^#):][^):]*\)/\1/g' "$root/docs/c.md" >"$package/README.md"
}

case ${1:-}:$# in
targets:1)
    echo $cortex_m0 $cortex_m4 $risc_v
    exit
    ;;
desktop:2 | desktop:3)
    system=${3:-$(cargo -vV | sed -n 's/^host: //p')}
    name=fife-c-$version-$system
    start_package "$name"
    add_cmake_files "$system"
    mkdir "$package/examples"
    cp -R "$root/examples/sdl2" "$package/examples/"
    ;;
pico:2)
    name=fife-c-$version-pico
    start_package "$name"
    add_cmake_files $cortex_m0 $cortex_m4 $risc_v
    ;;
arduino:2)
    name=fife-arduino-$version
    # Arduino installs a library under the name of this folder.
    start_package fife
    add_arduino_files
    ;;
*)
    fail "Usage: package.sh desktop OUT_DIR [RUST_TARGET] | pico OUT_DIR | arduino OUT_DIR | targets"
    ;;
esac

(cd "$work" && cmake -E tar cf package.zip --format=zip "${package##*/}")
mkdir -p "$2"
mv "$work/package.zip" "$2/$name.zip"
echo "$2/$name.zip"
