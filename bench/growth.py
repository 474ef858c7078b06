"""Time and memory for large inputs, and for ten times as much."""

import random
import subprocess
from collections.abc import Callable

from tools import FIFE, OUT, ROOT


def bars(count: int) -> list[str]:
    """Random bars of eight notes. Half of them repeat a recent bar, so phrase search has work to do."""
    rng = random.Random(count)
    made = ["CDEFGABc"]
    while len(made) < count:
        fresh = "".join(rng.choices("CDEFGABcdefg", k=8))
        made.append(rng.choice(made[-16:]) if rng.random() < 0.5 else fresh)
    return made


def tune(size: int) -> str:
    return "X:1\nT:Long\nQ:1/4=480\nK:C\n" + "|\n".join(bars(2_000 * size))


def tunebook(size: int) -> str:
    return "".join(
        f"X:{at}\nT:{at}\nK:C\n|:{'|'.join(bars(16 + at % 16))}:|\n\n" for at in range(1_000 * size)
    )


def score(size: int) -> str:
    note = "<note><pitch><step>{}</step><octave>4</octave></pitch><duration>1</duration></note>"
    opening = '<attributes><divisions>2</divisions></attributes><sound tempo="480"/>'
    measures = ["".join(map(note.format, bar.upper())) for bar in bars(2_000 * size)]
    music = f"<measure>{opening}{'</measure><measure>'.join(measures)}</measure>"
    parts = '<part-list><score-part id="a"/></part-list>'
    return f'<score-partwise>{parts}<part id="a">{music}</part></score-partwise>'


def midi(size: int) -> str:
    """A MIDI file with a bend in each note, as Latin-1 text. The letters of `bars` serve as its keys."""
    key_down, bend = "\x00\x90{}\x64", "\x04\xe0\x00{}"
    bends = "".join(bend.format(chr(value)) for value in (68, 76, 64))
    notes = "".join(bars(2_000 * size))
    events = "".join(f"{key_down.format(key)}{bends}\x00\x80{key}\x00" for key in notes) + "\x00\xff\x2f\x00"
    length = len(events).to_bytes(4, "big").decode("latin-1")
    return f"MThd\0\0\0\6\0\0\0\1\0\x60MTrk{length}{events}"


def measure(status: int, *arguments: object) -> str:
    """The time and peak memory of one run of fife, which must exit with `status`."""
    report = OUT / "time.txt"
    command = ["/usr/bin/time", "--quiet", "--format=%e %M", "-o", report, FIFE, *arguments]
    if subprocess.run([str(word) for word in command], capture_output=True, check=False).returncode != status:
        raise SystemExit(f"fife {arguments} did not exit with {status}")
    seconds, kibibytes = report.read_text().split()
    return f"{seconds:>6} s {int(kibibytes) >> 10:4} MiB"


def growth() -> dict[str, str]:
    """Measures `check` and `diff` on each kind of input at two sizes, and `render` at two lengths."""
    old, new, figures = OUT / "old.txt", OUT / "new.txt", {}
    kinds: list[Callable[[int], str]] = [tune, tunebook, score, midi]
    for kind, size in ((kind, size) for kind in kinds for size in (1, 10)):
        text = kind(size)
        old.write_bytes(text.encode("latin-1"))
        edited = text.replace("CDE", "CEE").replace("C</step>", "D</step>", 500 * size)
        new.write_bytes(edited.replace("\x90C\x64", "\x90C\x32", 500 * size).encode("latin-1"))
        figures[f"{kind.__name__} x {size}"] = f"{measure(0, 'check', old)}  {measure(1, 'diff', old, new)}"
    for passes in (1, 72):
        theme = ROOT / "corpus/skyward-run.abc"
        figures[f"render of {passes} x 50 s"] = measure(
            0, "render", theme, "--loops", passes, "-o", OUT / "long.wav"
        )
    (OUT / "long.wav").unlink()
    return figures
