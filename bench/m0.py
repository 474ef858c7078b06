"""Runs the probe on an emulated Cortex-M0+, and counts cycles by the core's instruction timings."""

import ctypes
import functools
import struct
from dataclasses import dataclass

from elftools.elf.elffile import ELFFile
from tools import BLOCK, FIFE, OUT, PROBE, RATE, ROOT, feature_flags, run

TARGET = "thumbv6m-none-eabi"
# The probe calls this address before each block, and returns to EXIT. Emulation stops at both.
CALLBACK, EXIT = 0x10, 0x20
BLOB, BUFFER, STACK_BOTTOM, STACK_TOP = 0x10_0000, 0x1F_0000, 0x20_0000, 0x21_0000
# The stack is painted with this byte, so the lowest changed byte shows how deep it grew.
STACK_PAINT = b"\xee"
SP, LR, PC = 13, 14, 15
# A probe that takes this long over one block is stuck.
MAX_BLOCK_CYCLES = 10**9


class Cpu(ctypes.Structure):
    """`struct cpu` of thumb.c."""

    _fields_ = (
        ("r", ctypes.c_uint32 * 16),
        ("cycles", ctypes.c_uint64),
        ("first_store", ctypes.c_uint64),
        ("memory", ctypes.c_void_p),
        ("memory_bytes", ctypes.c_uint32),
        ("watch_start", ctypes.c_uint32),
        ("watch_bytes", ctypes.c_uint32),
        ("flags", ctypes.c_bool * 4),
        ("has_faulted", ctypes.c_bool),
    )


@functools.cache
def emulator() -> ctypes.CDLL:
    OUT.mkdir(parents=True, exist_ok=True)
    run(
        "cc",
        "-O2",
        "-Wall",
        "-Wextra",
        "-Werror",
        "-shared",
        "-fPIC",
        ROOT / "bench/thumb.c",
        "-o",
        OUT / "thumb.so",
    )
    library = ctypes.CDLL(str(OUT / "thumb.so"))
    library.run.argtypes = ctypes.POINTER(Cpu), ctypes.c_uint64
    return library


@dataclass
class Trace:
    """What the probe did with one blob."""

    samples: bytes
    # The peak stack use in bytes. The player lives on the stack, so this is all its RAM.
    ram: int
    # The cycles of `from_bytes`, `new` and `play`.
    loading: int
    # The cycles of each block, and the cycles from the start until its first sample was written.
    blocks: list[int]
    first_writes: list[int]


@dataclass
class Measurement:
    ram: int
    # Cycles a sample: over all blocks, in the worst, and in the worst after the first.
    mean: float
    worst: float
    worst_later: float


class Firmware:
    """The probe, built for the Cortex-M0+ with the given features of the player."""

    def __init__(
        self, features: list[str], every_call: bool = False, voices: int = 8, channels: int = 1
    ) -> None:
        self.voices, self.channels = voices, channels
        flags = feature_flags(features) + ["--features=every-call"] * every_call
        flags += ["--features=stereo"] * (channels - 1)
        cargo = ROOT / "player/firmware/debian-cargo.sh"
        run("env", f"PROBE_VOICES={voices}", cargo, TARGET, "build", "--profile=small", *PROBE, *flags)
        with open(OUT / TARGET / "small/probe", "rb") as file:
            elf = ELFFile(file)
            flash = next(section for section in elf.iter_sections() if section.name == ".flash")
            self.entry, self.origin, self.image = elf.header.e_entry, flash.header.sh_addr, flash.data()
        self.flash = len(self.image)
        self.emulator = emulator()

    def options(self, rate: int) -> list[str]:
        """The options that describe this firmware to `fife`."""
        return [f"--voices={self.voices}", f"--rate={rate}"] + ["--stereo"] * (self.channels - 1)

    def host_samples(self, blob: bytes, rate: int, loops: int) -> bytes:
        wav = run(FIFE, "render", "-", *self.options(rate), "--loops", loops, "-o", "-", stdin=blob)
        return wav.partition(b"data")[2][4:]

    def trace(self, blob: bytes, rate: int, blocks: int) -> Trace:
        """Loads a blob, and renders so many blocks."""
        memory = bytearray(STACK_BOTTOM) + STACK_PAINT * (STACK_TOP - STACK_BOTTOM)
        memory[self.origin : self.origin + self.flash] = self.image
        memory[BLOB : BLOB + 8 + len(blob)] = struct.pack("<II", BLOB + 8, len(blob)) + blob
        cpu = Cpu(memory_bytes=len(memory), watch_start=BUFFER, watch_bytes=2 * self.channels * BLOCK)
        cpu.memory = ctypes.addressof(ctypes.c_char.from_buffer(memory))
        cpu.r[:4] = BLOB, BUFFER, CALLBACK | 1, rate
        cpu.r[SP], cpu.r[LR] = STACK_TOP, EXIT | 1

        def run_to_callback(address: int) -> int:
            start, cpu.r[PC] = cpu.cycles, address & ~1
            self.emulator.run(cpu, MAX_BLOCK_CYCLES)
            if cpu.has_faulted or cpu.r[PC] != CALLBACK:
                raise SystemExit(f"the probe refused its blob, faulted or hung, at {cpu.r[PC]:#x}")
            return int(cpu.cycles - start)

        loading = run_to_callback(self.entry)
        samples, cycles, first_writes = bytearray(), [], []
        for _ in range(blocks):
            # The callback returns true.
            cpu.r[0], cpu.first_store = 1, 0
            cycles.append(run_to_callback(cpu.r[LR]))
            first_writes.append(cpu.first_store)
            samples += memory[BUFFER : BUFFER + cpu.watch_bytes]
        ram = len(memory[STACK_BOTTOM:].lstrip(STACK_PAINT))
        return Trace(bytes(samples), ram, loading, cycles, first_writes)

    def play(self, blob: bytes, seconds: int = 1, is_as_host: bool = True) -> Measurement:
        """Plays a blob, and fails unless its samples equal those of `fife render`.

        Clear `is_as_host` for a firmware that makes calls of its own. It is only checked for silence.
        """
        trace = self.trace(blob, RATE, seconds * RATE // BLOCK)
        is_same = not is_as_host or self.host_samples(blob, RATE, loops=9).startswith(trace.samples)
        if not (is_same and any(trace.samples)):
            raise SystemExit("the Cortex-M0+ does not give the host's samples")
        per_sample = [count / BLOCK for count in trace.blocks]
        return Measurement(
            ram=trace.ram,
            mean=round(sum(per_sample) / len(per_sample), 1),
            worst=round(max(per_sample), 1),
            worst_later=round(max(per_sample[1:]), 1),
        )
