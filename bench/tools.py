"""Paths, constants and subprocess helpers that the benchmarks share."""

import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
OUT = ROOT / "target/bench"
# The environment may name another build of the command.
FIFE = Path(os.environ.get("FIFE", ROOT / "target/release/fife"))
PROBE = ("--locked", "--manifest-path", ROOT / "bench/probe/Cargo.toml", "--target-dir", OUT)
RATE = 22_050
BLOCK = 256


def run(*command: object, stdin: bytes = b"") -> bytes:
    """The command's standard output. Its messages are shown only if it fails."""
    done = subprocess.run([str(word) for word in command], input=stdin, capture_output=True, check=False)
    if done.returncode != 0:
        raise SystemExit(f"{command[0]} failed:\n{done.stderr.decode(errors='replace')}")
    return done.stdout


def blob_of(abc: str) -> bytes:
    """Compiles a tune, which may use the samples in the corpus."""
    return run(FIFE, "build", "-", "--allow-path", ROOT / "corpus", "-o", "-", stdin=abc.encode())


def feature_flags(features: list[str]) -> list[str]:
    return [f"--features=fife-player/{feature}" for feature in features]
