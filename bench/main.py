"""Prints the benchmarks, or checks the exact counts against their budgets. Start it with bench/run."""

import argparse
import json
import tomllib
from collections.abc import Mapping
from pathlib import Path

import cost
import desktop
import workloads
from growth import growth
from m0 import Firmware
from refit import refit
from tools import FIFE, RATE, ROOT, blob_of, run

Figures = Mapping[str, float]


def player(features: list[str]) -> Figures:
    """The flash, RAM and cycles of the player with these features, named as in budgets.toml."""
    firmware = Firmware(features)
    held = firmware.play(blob_of(workloads.HELD))
    onsets, loop = (firmware.play(blob_of(abc)) for abc in (workloads.ONSETS, workloads.LOOP))
    theme = firmware.play(run(FIFE, "build", ROOT / "corpus/skyward-run.abc", "--core", "-o", "-"), seconds=8)
    figures = {
        "flash": firmware.flash,
        "ram": max(measured.ram for measured in (held, onsets, loop, theme)),
        "eight-held": held.mean,
        "theme": theme.mean,
        "theme-worst-block": theme.worst,
        "eight-onsets-worst-block": onsets.worst,
        "loop-point-worst-block": loop.worst_later,
    }
    sounds = workloads.EIGHT_VOICES if features else {}
    return figures | {f"eight-{name}": firmware.play(blob_of(abc)).mean for name, abc in sounds.items()}


def arrangements() -> Figures:
    """The cycles of each whole arrangement of the corpus, with the default features."""
    mono, stereo = Firmware(["default"]), Firmware(["default"], channels=2)
    figures: dict[str, float] = {}
    for path in sorted((ROOT / "corpus/arrangements").iterdir()):
        blob = run(FIFE, "build", path, "--voices=8", "-o", "-")
        seconds = int(json.loads(run(FIFE, "notes", "--json", "-", stdin=blob))["seconds"])
        measured = mono.play(blob, seconds)
        figures |= {
            path.stem: measured.mean,
            f"{path.stem}-worst-block": measured.worst,
            f"{path.stem}-stereo": stereo.play(blob, seconds).mean,
            f"{path.stem}-loading-a-byte": round(mono.trace(blob, RATE, blocks=0).loading / len(blob), 1),
        }
    return figures


def every_call() -> Figures:
    """The size of a program that makes every call. Its samples start otherwise than the host's."""
    firmware = Firmware([], every_call=True)
    return {"flash": firmware.flash, "ram": firmware.play(blob_of(workloads.HELD), is_as_host=False).ram}


def blobs() -> Figures:
    """The size of each blob of the corpus."""
    listing = run(FIFE, "notes", "--json", ROOT / "corpus", "--bank", ROOT / "corpus/cavern/bank.toml")
    return {Path(tune["file"]).stem: tune["bytes"] for tune in map(json.loads, listing.splitlines())}


def show(title: str, figures: Mapping[str, object]) -> None:
    print(
        f"\n{title}", *(f"  {name:<30}{value!s:>12}" for name, value in figures.items()), sep="\n", flush=True
    )


def check(exact: dict[str, Figures]) -> None:
    """Exits with an error if a figure is over its budget, or has none."""
    budgets = tomllib.loads((ROOT / "bench/budgets.toml").read_text())
    over = [
        f"{table}.{name} is {value}, and its budget is {budgets[table].get(name)}"
        for table, figures in exact.items()
        for name, value in figures.items()
        if value > budgets[table].get(name, 0)
    ]
    if over:
        raise SystemExit(
            "\n".join([*over, "Reduce it, or raise its budget in bench/budgets.toml and say why."])
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true")
    parser.add_argument("--refit", action="store_true")
    parser.add_argument("--tunebooks", type=Path)
    arguments = parser.parse_args()
    if arguments.refit:
        return refit()

    exact = {
        "core": player([]),
        "default": player(["default"]),
        "arrangements": arrangements(),
        "every-call": every_call(),
        "blobs": blobs(),
    }
    show("Core player on a Cortex-M0+: bytes, and cycles a sample", exact["core"])
    show("With the default features", exact["default"])
    show("Real arrangements, with the default features", exact["arrangements"])
    show("With the default features, and every call made", exact["every-call"])
    show("Blobs, bytes", exact["blobs"])
    show("The cycles of `fife info`, over those of the emulator", cost.check())
    if arguments.check:
        return check(exact)

    costs = {}
    for feature, abc in workloads.BY_FEATURE.items():
        firmware = Firmware([feature])
        measured = firmware.play(blob_of(abc))
        more = firmware.flash - exact["core"]["flash"], measured.ram - exact["core"]["ram"]
        costs[feature] = f"{more[0]:+6} {more[1]:+6} {measured.mean:7}"
    show("Each feature alone: more flash, more RAM, and cycles a sample for eight voices", costs)
    builds = {"core": [], "default": ["default"]}
    show(
        "Host instructions a sample",
        {name: desktop.instructions(workloads.HELD, features) for name, features in builds.items()},
    )
    show(f"{desktop.COLERAINE.name} to stereo WAV", desktop.rendering())
    show("Growth: `fife check`, and `fife diff` with an edited copy", growth())
    if arguments.tunebooks:
        show(f"Tunebooks in {arguments.tunebooks}", desktop.tunebooks(arguments.tunebooks))


if __name__ == "__main__":
    main()
