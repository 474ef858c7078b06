"""Instruction counts and wall-clock timings on the host."""

import json
import re
import shlex
import statistics
from pathlib import Path

from tools import BLOCK, FIFE, OUT, PROBE, RATE, blob_of, feature_flags, run

COLERAINE = Path("/usr/share/doc/abcmidi/examples/coleraine.abc")
SOUND_FONT = "/usr/share/sounds/sf2/FluidR3_GM.sf2"


def instructions(abc: str, features: list[str]) -> float:
    """The instructions a sample over the first second, by callgrind, without the start-up."""
    run("cargo", "build", "--release", *PROBE, *feature_flags(features))
    blob, log = OUT / "tune.fife", OUT / "callgrind.out"
    blob.write_bytes(blob_of(abc))

    def count(blocks: int) -> int:
        run(
            "valgrind", "--tool=callgrind", f"--callgrind-out-file={log}", OUT / "release/probe", blob, blocks
        )
        return int(re.findall(r"summary: (\d+)", log.read_text())[0])

    blocks = RATE // BLOCK
    return round((count(blocks) - count(0)) / (blocks * BLOCK), 1)


def milliseconds(command: str) -> float:
    """The median time of ten runs of a shell command. The folder $OUT is emptied before each run."""
    folder, report = shlex.quote(str(OUT / "scratch")), OUT / "hyperfine.json"
    prepare = f"rm -rf {folder}; mkdir {folder}"
    run("hyperfine", "-w1", "-r10", "--prepare", prepare, "--export-json", report, f"OUT={folder}; {command}")
    return round(1000 * float(json.loads(report.read_text())["results"][0]["median"]), 1)


def rendering() -> dict[str, float]:
    """Times one tune from ABC to a WAV file, with fife and with abc2midi and FluidSynth."""
    fluidsynth = f'fluidsynth -niq -R0 -C0 -r44100 -F "$OUT/a.wav" {SOUND_FONT} "$OUT/a.mid"'
    own = milliseconds(f'{shlex.quote(str(FIFE))} render {COLERAINE} --stereo -o "$OUT/a.wav"')
    other = milliseconds(f'abc2midi {COLERAINE} -o "$OUT/a.mid" && {fluidsynth}')
    return {"fife, ms": own, "abc2midi and FluidSynth, ms": other, "times as fast": round(other / own, 1)}


def tunebooks(folder: Path) -> dict[str, float]:
    """The median blob size of a folder of ABC files, and the time to compile them all."""
    tunes = [json.loads(line) for line in run(FIFE, "notes", "--plain", "--json", folder).splitlines()]
    books = shlex.quote(str(folder.resolve()))
    # abc2midi writes its output beside its input, so it is given links in $OUT.
    linked = f'cd "$OUT"; ln -s {books}/*.abc .; for book in *.abc; do abc2midi "$book" -silent; done'
    return {
        "tunes": len(tunes),
        "median blob with --plain, B": statistics.median(tune["bytes"] for tune in tunes),
        "fife build, ms": milliseconds(f'{shlex.quote(str(FIFE))} build {books} -o "$OUT"'),
        "abc2midi, ms": milliseconds(linked),
    }
