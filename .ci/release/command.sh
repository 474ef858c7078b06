#!/usr/bin/env bash
# Usage: command.sh OUT_DIR
# Builds the command for this system, and writes OUT_DIR/fife-VERSION-TARGET.tar.gz, or .zip on Windows.
# Beside it goes TARGET.outputs, the hashes of what the command makes of the corpus, for collect.sh to compare.
# FIFE names a command to pack in place of a new build.
set -euo pipefail
mkdir -p "${1:?Usage: command.sh OUT_DIR}"
out=$(cd "$1" && pwd)
cd "$(dirname "$0")/../.."

target=$(rustc --print host-tuple)
name=fife-$(.ci/release/version.sh)-$target
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
folder=$work/$name
mkdir -p "$folder"/{completions,dependency-licences}

program=fife
if [[ $target == *-windows-* ]]; then
    program=fife.exe
    # A new Windows has no Visual C++ runtime.
    export RUSTFLAGS=-Ctarget-feature=+crt-static
fi
if [[ -z ${FIFE:-} ]]; then
    CARGO_PROFILE_RELEASE_STRIP=true cargo build --locked --release --package fife --target "$target" --target-dir target
    FIFE=target/$target/release/$program
fi
fife=$folder/$program
cp "$FIFE" "$fife"
cp README.md CHANGELOG.md LICENSE-APACHE LICENSE-MIT "$folder"
"$fife" man >"$folder/fife.1"
"$fife" completions bash >"$folder/completions/fife.bash"
"$fife" completions fish >"$folder/completions/fife.fish"
"$fife" completions powershell >"$folder/completions/fife.ps1"
"$fife" completions zsh >"$folder/completions/_fife"

# The licences of the crates that are linked in ask for their text to go with the program.
list=$folder/dependency-licences/crates.txt
cargo tree --locked --package fife --edges normal,no-proc-macro --prefix none --no-dedupe --format '{p} {l}' |
    grep -v '^fife' | sort -u >"$list"
while read -r crate version _; do
    for text in "${CARGO_HOME:-$HOME/.cargo}"/registry/src/*/"$crate-${version#v}"/{LICEN,UNLICEN,COPY,NOTICE,licen}*; do
        if [[ -f $text ]]; then
            cp "$text" "$folder/dependency-licences/$crate-${version#v}-${text##*/}"
        fi
    done
done <"$list"

"$fife" build corpus --bank corpus/cavern/bank.toml -o "$work/outputs/" >/dev/null
"$fife" render corpus --bank corpus/cavern/bank.toml --stereo -o "$work/outputs/" >/dev/null
for file in "$work"/outputs/*; do
    echo "${file##*/} $(git hash-object --stdin <"$file")"
done | LC_ALL=C sort >"$out/$target.outputs"

cd "$work"
if [[ $program == *.exe ]]; then
    cmake -E tar cf "$out/$name.zip" --format=zip "$name"
else
    tar -czf "$out/$name.tar.gz" "$name"
fi
