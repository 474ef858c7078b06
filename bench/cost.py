"""Holds the cycles that `fife info` reports to those of the emulator, over whole tunes."""

import itertools
import json
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import random_tunes
from m0 import Firmware
from tools import BLOCK, FIFE, RATE, ROOT, blob_of, run

# The voices and the channels of each firmware.
DEVICES = [(8, 1), (8, 2), (20, 1), (4, 2)]
RATES = [22_050, 22_050, 8_000, 22_050, 44_100, 16_000, 32_000, 48_000]
# The limits of the model's figure over the emulator's.
MEAN_RATIOS = 0.85, 1.15
WORST_RATIOS = 1.0, 1.3
# The weights are fitted to other tunes than these.
CHECKED_SEEDS = range(10_000, 10_088)


@dataclass
class Case:
    name: str
    firmware: Firmware
    rate: int
    blob: bytes
    # Whether the tune ends with a marked loop, which the firmware goes on playing.
    is_looped: bool


def firmwares() -> list[Firmware]:
    return [Firmware(["default"], voices=voices, channels=channels) for voices, channels in DEVICES]


def random_cases(devices: list[Firmware], seeds: range) -> list[Case]:
    def case(seed: int) -> Case:
        firmware, rate = devices[seed % len(devices)], RATES[seed // len(devices) % len(RATES)]
        abc = random_tunes.tune(seed, firmware.voices)
        return Case(f"random tune {seed}", firmware, rate, blob_of(abc), "%%fife loop" in abc)

    with ThreadPoolExecutor() as pool:
        return list(pool.map(case, seeds))


def corpus_cases(devices: list[Firmware]) -> Iterator[Case]:
    corpus = ROOT / "corpus"
    paths = sorted(path for path in corpus.rglob("*") if path.suffix in (".abc", ".musicxml", ".mid"))
    for path, firmware in zip(paths, itertools.cycle(devices[:2])):
        blob = run(FIFE, "build", path, "--bank", corpus / "cavern/bank.toml", "--voices=8", "-o", "-")
        yield Case(path.name, firmware, RATE, blob, b"fife loop" in path.read_bytes())


def ratios(case: Case) -> tuple[float, float]:
    """The model's mean and worst block, each over the emulator's. Fails unless the samples are the host's."""
    firmware, frame_bytes = case.firmware, 2 * case.firmware.channels
    info = json.loads(run(FIFE, "info", "-", "--json", *firmware.options(case.rate), stdin=case.blob))
    host = firmware.host_samples(case.blob, case.rate, loops=1)
    frames = averaged_frames = len(host) // frame_bytes
    if case.is_looped:
        # Play two passes. The tail after them is not the firmware's.
        host = firmware.host_samples(case.blob, case.rate, loops=2)
        averaged_frames = int(info["seconds"] * case.rate)
        frames = averaged_frames + len(host) // frame_bytes - frames - BLOCK
    trace = firmware.trace(case.blob, case.rate, frames // BLOCK)
    if not host.startswith(trace.samples):
        raise SystemExit(f"{case.name}: the Cortex-M0+ does not give the host's samples")
    averaged = trace.blocks[: averaged_frames // BLOCK]
    # The model bounds the time between the first samples of two blocks too.
    between_writes = [later - earlier for earlier, later in itertools.pairwise(trace.first_writes)]
    mean, worst = sum(averaged) / len(averaged) / BLOCK, max(trace.blocks + between_writes) / BLOCK
    return info["cycles"]["mean"] / mean, info["cycles"]["worst_block"] / worst


def check() -> dict[str, object]:
    """The range of each ratio. Exits with an error if one is outside its limits."""
    devices = firmwares()
    cases = [*random_cases(devices, CHECKED_SEEDS), *corpus_cases(devices)]
    with ThreadPoolExecutor() as pool:
        means, worsts = zip(*pool.map(ratios, cases), strict=True)
    figures = [("mean", means, MEAN_RATIOS), ("worst block", worsts, WORST_RATIOS)]
    wrong = [
        f"{case.name} with {' '.join(case.firmware.options(case.rate))}: "
        f"the model's {name} is {ratio:.3f} times the emulator's"
        for name, values, (lowest, highest) in figures
        for case, ratio in zip(cases, values, strict=True)
        if not lowest <= ratio <= highest
    ]
    if wrong:
        raise SystemExit(
            "\n".join([*wrong, "Count any new work in the player, and run `bench/run --refit`."])
        )
    return {"tunes": len(cases)} | {
        name: f"{min(values):.2f} to {max(values):.2f}" for name, values, _ in figures
    }
