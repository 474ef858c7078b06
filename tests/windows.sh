#!/usr/bin/env bash
# Builds the command for Windows, runs it under Wine, and compares what it writes with the command for Linux.
# It needs Debian 12, installs about 1 GB of packages, and is not part of .ci/run.
# FIFE names a Linux command of the same commit to use in place of a new build.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD
target=x86_64-pc-windows-gnu
build=$root/target/cross-desktop

tests/install.sh rustc-web cargo-web rust-web-src gcc-mingw-w64-x86-64-win32 wine wine64

# -Zbuild-std leaves out the two start-up objects that this target links.
mkdir -p "$build/startup"
for object in rsbegin rsend; do
    RUSTC_BOOTSTRAP=1 /usr/bin/rustc --target $target --emit obj -o "$build/startup/$object.o" \
        "/usr/lib/rustlib/src/rust/library/rtstartup/$object.rs"
done
BUILD_STD=std,panic_unwind CARGO_ENCODED_RUSTFLAGS=-Lnative=$build/startup player/firmware/debian-cargo.sh $target build \
    --locked --package fife --bin fife --target-dir "$build" --config profile.dev.opt-level=0 \
    --config profile.dev.debug=false --config "target.$target.linker='x86_64-w64-mingw32-gcc'"
if [[ -z ${FIFE:-} ]]; then
    cargo build --locked --package fife --target-dir target
    FIFE=$root/target/debug/fife
fi

work=$(mktemp -d)
export WINEPREFIX=$work/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe=' LC_ALL=C.UTF-8 NO_COLOR=1
mkdir "$WINEPREFIX"
trap 'wineserver --kill; wineserver --wait; rm -rf "$work"' EXIT
wineserver --persistent
wine wineboot --init >/dev/null 2>&1
cp "$build/$target/debug/fife.exe" "$work"
# Rust's standard library imports one function from this part of Windows 10, which Wine 8 lacks.
x86_64-w64-mingw32-gcc -shared -o "$work/bcryptprimitives.dll" -x c - <<'C'
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) { return RtlGenRandom(bytes, count); }
C

# The same files for both systems. Wine starts in C:\game, and D: is a second drive.
linux=$work/linux
windows=$WINEPREFIX/drive_c/game
mkdir -p "$linux/old" "$work/d"
ln -sfn "$work/d" "$WINEPREFIX/dosdevices/d:"
cp -r corpus "$linux/my music"
cp corpus/skyward-run.abc "$linux/old/"
cp corpus/effects/coin.abc "$linux/Ünï 曲.abc"
sed 's/$/\r/' corpus/skyward-run.abc >"$linux/crlf.abc"
sed 's/^Q:.*/Q:1\/4=99/' corpus/skyward-run.abc >"$linux/slow.abc"
printf 'X:1\nT:CON\nK:C\nC|\n\nX:2\nT:What? A/B: "C"\nK:C\nD|\n' >"$linux/titles.abc"
printf 'X:1\nM:4/4\nL:1/4\nK:C\nC4|CDE|C4|\n' >"$linux/old/short.abc"
sampled() {
    printf 'X:1\nK:C\n%%%%fife define hit sample=%s\n%%%%fife instrument hit\nC8|\n' "$1"
}
mkdir "$linux/wav"
cp corpus/cavern/drip.wav "$linux/wav/"
sampled 'wav\drip.wav' >"$linux/sample.abc"
sampled '..\wav\drip.wav' >"$linux/old/outside.abc"
cp -r "$linux" "$windows"
sampled 'D:\drip.wav' >"$windows/drive.abc"
cp corpus/cavern/drip.wav "$work/d/"

failures=0
# Usage: expect WHAT COMMAND...
expect() {
    if "${@:2}"; then
        echo "ok      $1"
    else
        echo "FAILED  $1"
        cat "$work/stderr"
        failures=$((failures + 1))
    fi
}

# Usage: on_windows STATUS ARGUMENT...
on_windows() {
    local status=0
    (cd "$windows" && wine "$work/fife.exe" "${@:2}") >"$work/stdout" 2>"$work/stderr" || status=$?
    expect "fife ${*:2}" test "$status" = "$1"
}

# Usage: on_both STATUS ARGUMENT...
# The arguments are written for Windows. Linux gets them with forward slashes, and without C:\game\.
on_both() {
    local arguments=("${@:2}") status=0
    arguments=("${arguments[@]//\\//}")
    (cd "$linux" && "$FIFE" "${arguments[@]#C:/game/}") >"$work/linux-stdout" 2>"$work/stderr" || status=$?
    ((status == $1)) || expect "the same on Linux" false
    on_windows "$@"
}

same_stdout() {
    expect "  prints what Linux does" cmp "$work/stdout" "$work/linux-stdout"
}

says() {
    expect "  says $1" grep -Fq -- "$1" "$work/stdout" "$work/stderr"
}

same_file() {
    expect "  ${1##*/} is right" cmp "$1" "$2"
}

bank=(--bank 'my music\cavern\bank.toml')
on_both 0 build 'my music' "${bank[@]}" -o "out\\blobs\\"
on_both 0 render 'C:\game\my music' "${bank[@]}" --rate 8000 -o 'C:\game\out\wav'
on_both 0 render '.\my music\skyward-run.abc' --stereo --reverb -o 'out\song.wav'
on_both 0 render 'my music\effects\coin.abc' --stems -o "out\\stems\\"
on_both 0 build 'my music\effects\coin.abc' -o 'out\coin.h'
on_both 0 build 'Ünï 曲.abc' titles.abc sample.abc crlf.abc -o 'out\names'
same_file "$windows/out/names/crlf.fife" "$linux/out/blobs/skyward-run.fife"
on_both 0 convert 'my music\paper-boats.musicxml' -o 'out\boats.abc'
on_both 0 convert 'my music' "${bank[@]}" --to midi -o 'out\midi'
on_both 0 build 'out\midi' -o 'out\from-midi'

echo "Replacing outputs"
on_both 0 build 'my music' "${bank[@]}" --plain -o 'out\replaced'
on_both 0 build 'my music' "${bank[@]}" -o 'out\replaced'
on_both 0 render slow.abc --rate 8000 -o 'out\song.wav'
on_both 0 convert slow.abc -o 'out\boats.abc'
on_windows 1 convert slow.abc -o 'c:\GAME\SLOW.ABC'
says 'is an input'
on_windows 0 build slow.abc -o 'D:\song.fife'
on_windows 0 build crlf.abc -o 'd:\SONG.FIFE'
same_file "$work/d/song.fife" "$linux/out/blobs/skyward-run.fife"

echo "Drives, devices, pipes and wildcards"
on_windows 0 build crlf.abc -o "D:\\"
on_windows 0 build '\\?\C:\game\crlf.abc' -o 'D:new\song.fife'
same_file "$work/d/crlf.fife" "$linux/out/blobs/skyward-run.fife"
same_file "$work/d/new/song.fife" "$linux/out/blobs/skyward-run.fife"
on_windows 0 build crlf.abc -o NUL
on_windows 0 build crlf.abc -o 'D:\nul'
on_both 0 build crlf.abc -o -
same_stdout
on_windows 0 build - -o - <"$linux/crlf.abc"
same_stdout
on_windows 0 build 'my music\effects\*.abc' -o 'D:\wild'
same_file "$work/d/wild/coin.fife" "$linux/out/blobs/coin.fife"
cp corpus/effects/*.abc "$work/d/"
on_windows 1 build 'D:\none*.abc'
says unreadable
on_windows 0 build 'D:\C*.abc' -o 'D:\wild\one.fife'
same_file "$work/d/wild/one.fife" "$linux/out/blobs/coin.fife"

echo "Samples outside the tune's folder"
on_both 1 build 'old\outside.abc' -o 'out\outside.fife'
says outside-folder
on_both 0 build 'old\outside.abc' --allow-path 'C:\game\wav' -o 'out\outside.fife'
on_windows 1 check drive.abc
says outside-folder
on_windows 0 check drive.abc --allow-path "D:\\"

echo "check, diff and review"
on_both 0 check 'my music' "${bank[@]}" --deny-warnings
on_both 0 check '.\old\short.abc' --message-format github
same_stdout
on_both 0 diff 'old\skyward-run.abc' crlf.abc
on_both 1 diff 'old\skyward-run.abc' slow.abc
same_stdout
on_both 0 diff 'my music\effects' "C:\\game\\my music\\effects\\"
on_both 0 review slow.abc --baseline 'old\skyward-run.abc' --rate 8000 -o 'out\review'
on_both 0 review 'my music\effects' --baseline 'C:\game\my music\effects' --rate 8000 -o 'out\review-folder'
# The page shows each path as the system writes it.
sed -i 's|my music\\effects\\|my music/effects/|g' "$windows/out/review-folder/index.html"

expect "all $(find "$linux/out" -type f | wc -l) outputs match those of Linux" diff --recursive --brief "$linux/out" "$windows/out"
expect "no temporary file is left" test -z "$(find "$windows" "$work/d" -name '.fife-*')"
((failures == 0))
