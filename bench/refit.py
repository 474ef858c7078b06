"""Fits the cycles of each kind of the player's work to the emulator, and writes them for the compiler.

Each block of each tune gives one equation: its counts times the weights are its cycles. Non-negative
least squares then minimises the relative error. Mono and stereo firmwares inline different code, so
each has its own weights.
"""

import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from cost import Case, firmwares, random_cases
from numpy.typing import NDArray
from scipy.optimize import nnls
from tools import BLOCK, OUT, PROBE, ROOT, run

Array = NDArray[np.float64]

WEIGHTS = ROOT / "compiler/src/cost/weights.rs"
COUNTER = OUT / "release/work"
# As `UNITS_PER_CYCLE` in the compiler's cost/tally.rs.
UNITS_PER_CYCLE = 16
FITTED_SEEDS = range(352)
SECONDS = 3

TEMPLATE = """\
//! The cycles that each kind of the player's work takes on a Cortex-M0+. `bench/run --refit` writes
//! this file. Kinds that always occur together may share their cycles in any way.

use fife_player::work::Work;

/// The sixteenths of a cycle for one unit of `work`, in mono and in stereo.
pub(super) fn weight(work: Work) -> [u32; 2] {{
    match work {{
{rows}    }}
}}
"""


def equations(case: Case) -> tuple[Array, Array]:
    """The counts of each block, a row for each, and the cycles of each."""
    firmware, blocks = case.firmware, SECONDS * case.rate // BLOCK
    listing = run(COUNTER, blocks, case.rate, firmware.voices, firmware.channels, stdin=case.blob)
    cycles = firmware.trace(case.blob, case.rate, blocks).blocks
    return np.array(json.loads(listing), dtype=float), np.array(cycles, dtype=float)


def fit(tunes: list[tuple[Array, Array]]) -> tuple[Array, Array]:
    """The weights, and for each block the ratio of the model's cycles to the emulator's."""
    relative = np.vstack([counts / cycles[:, None] for counts, cycles in tunes])
    # A tune's dearest blocks matter most, and are few.
    importance = np.concatenate([cycles / cycles.max() for _, cycles in tunes])
    rows = relative * importance[:, None]
    scale = np.maximum(np.linalg.norm(rows, axis=0), 1e-12)
    # A QR factorisation leaves the solver one equation for each weight.
    reduced = np.asarray(np.linalg.qr(np.column_stack([rows / scale, importance]), mode="r"))
    solution = nnls(reduced[:, :-1], reduced[:, -1], maxiter=10_000)[0]
    weights = np.round(solution / scale * UNITS_PER_CYCLE)
    return weights, relative @ weights / UNITS_PER_CYCLE


def refit() -> None:
    run("cargo", "build", "--release", *PROBE, "--features=work", "--bin=work")
    names = run(COUNTER).decode().split()
    cases = random_cases(firmwares(), FITTED_SEEDS)
    with ThreadPoolExecutor() as pool:
        tunes = list(pool.map(equations, cases))
    totals = np.vstack([counts for counts, _ in tunes]).sum(axis=0)
    for name, total in zip(names, totals, strict=True):
        if total == 0:
            print(f"No tune does any {name}, so it gets no weight. Extend random_tunes.py.")
    columns = []
    for channels, title in (1, "mono"), (2, "stereo"):
        own = [tune for tune, case in zip(tunes, cases, strict=True) if case.firmware.channels == channels]
        weights, ratios = fit(own)
        columns.append(weights)
        print(f"{title}: {len(ratios)} blocks at {ratios.min():.3f} to {ratios.max():.3f} of the emulator")
    rows = zip(names, *columns, strict=True)
    arms = (f"        Work::{name} => [{mono:.0f}, {stereo:.0f}],\n" for name, mono, stereo in rows)
    WEIGHTS.write_text(TEMPLATE.format(rows="".join(arms)))
