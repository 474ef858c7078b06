"""Runs the probe on an emulated Cortex-M0+, and counts cycles by the core's instruction timings."""

import struct
from dataclasses import dataclass

from elftools.elf.elffile import ELFFile
from tools import BLOCK, FIFE, OUT, PROBE, RATE, ROOT, feature_flags, run
from unicorn import UC_ARCH_ARM, UC_HOOK_BLOCK, UC_MODE_MCLASS, UC_MODE_THUMB, Uc
from unicorn import arm_const as arm

TARGET = "thumbv6m-none-eabi"
# The probe calls this address before each block. The emulator hooks it, and it holds only a return.
CALLBACK = 0x10
BX_LR = 0x4770
# The return address of the probe's entry point, where emulation stops.
EXIT = 0x20
BLOB, BUFFER, STACK_BOTTOM, STACK_TOP = 0x10_0000, 0x1F_0000, 0x20_0000, 0x21_0000
# The stack is painted with this byte, so the lowest changed byte shows how deep it grew.
STACK_PAINT = b"\xee"


@dataclass
class Measurement:
    # The peak stack use in bytes. The player lives on the stack, so this is all its RAM.
    ram: int
    # Cycles a sample: over all blocks, in the worst, and in the worst after the first.
    mean: float
    worst: float
    worst_later: float


def count_cycles(code: bytes) -> tuple[int, bool]:
    """The cycles of a basic block of Thumb code, and whether it ends in a conditional branch.

    The count is for a branch that is not taken. A taken one costs one more cycle.
    """
    cycles, conditional = 0, False
    halfwords = iter(struct.unpack(f"<{len(code) // 2}H", code))
    for op in halfwords:
        conditional = op >> 12 == 0xD
        if op >> 11 >= 0x1D:  # bl
            next(halfwords)
            cycles += 3
        elif op & 0xF600 == 0xB400:  # push, pop
            cycles += 1 + (op & 0x1FF).bit_count() + (op >> 8 == 0xBD)
        elif op >> 12 == 0xC:  # ldm, stm
            cycles += 1 + (op & 0xFF).bit_count()
        elif 0x4700 <= op < 0xA000 or op >> 11 == 0x1C or op & 0xFD87 == 0x4487:  # memory, or a jump
            cycles += 2
        else:
            cycles += 1
    return cycles, conditional


class Firmware:
    """The probe, built for the Cortex-M0+ with the given features of the player."""

    def __init__(self, features: list[str], every_call: bool = False) -> None:
        flags = feature_flags(features) + ["--features=every-call"] * every_call
        cargo = ROOT / "player/firmware/debian-cargo.sh"
        run(cargo, TARGET, "build", "--profile=small", *PROBE, *flags)
        with open(OUT / TARGET / "small/probe", "rb") as file:
            elf = ELFFile(file)
            flash = next(section for section in elf.iter_sections() if section.name == ".flash")
            self.entry, self.origin, self.image = elf.header.e_entry, flash.header.sh_addr, flash.data()
        self.flash = len(self.image)

    def play(self, blob: bytes, seconds: int = 1, steals: bool = False) -> Measurement:
        """Plays a blob, and fails unless its samples equal those of `fife render`.

        Set `steals` for a tune that steals voices. `fife render` has enough voices never to steal,
        so the samples differ and are only checked for silence.
        """
        cpu = Uc(UC_ARCH_ARM, UC_MODE_THUMB | UC_MODE_MCLASS)
        cpu.mem_map(0, STACK_TOP)
        cpu.mem_write(self.origin, self.image)
        cpu.mem_write(CALLBACK, struct.pack("<H", BX_LR))
        cpu.mem_write(BLOB, struct.pack("<II", BLOB + 8, len(blob)) + blob)
        cpu.mem_write(STACK_BOTTOM, STACK_PAINT * (STACK_TOP - STACK_BOTTOM))
        registers = [
            arm.UC_ARM_REG_R0,
            arm.UC_ARM_REG_R1,
            arm.UC_ARM_REG_R2,
            arm.UC_ARM_REG_SP,
            arm.UC_ARM_REG_LR,
        ]
        for register, value in zip(registers, [BLOB, BUFFER, CALLBACK | 1, STACK_TOP, EXIT | 1], strict=True):
            cpu.reg_write(register, value)

        costs: dict[tuple[int, int], tuple[int, bool]] = {}
        blocks: list[int] = []
        samples, cycles, fall_through = bytearray(), 0, 0

        def on_basic_block(_cpu: Uc, address: int, size: int, _data: None) -> None:
            nonlocal cycles, fall_through
            if address == CALLBACK:
                samples.extend(cpu.mem_read(BUFFER, 2 * BLOCK))
                blocks.append(cycles)
                cycles = 0
                cpu.reg_write(arm.UC_ARM_REG_R0, int(len(blocks) <= seconds * RATE // BLOCK))
                return
            if (address, size) not in costs:
                costs[address, size] = count_cycles(bytes(cpu.mem_read(address, size)))
            own, conditional = costs[address, size]
            # The last block's branch was taken unless this block starts right after it.
            cycles += own + (fall_through not in (0, address))
            fall_through = address + size if conditional else 0

        cpu.hook_add(UC_HOOK_BLOCK, on_basic_block)
        cpu.emu_start(self.entry | 1, EXIT)
        # The first callback comes before any rendering, so its cycles and samples are dropped.
        rendered = samples[2 * BLOCK :]
        per_sample = [count / BLOCK for count in blocks[1:]]
        host = run(FIFE, "render", "-", "--rate", RATE, "--loops", 9, "-o", "-", stdin=blob)
        if not any(rendered) or not (steals or host.partition(b"data")[2][4:].startswith(rendered)):
            raise SystemExit("the Cortex-M0+ does not give the host's samples")
        stack = bytes(cpu.mem_read(STACK_BOTTOM, STACK_TOP - STACK_BOTTOM)).lstrip(STACK_PAINT)
        return Measurement(
            ram=len(stack),
            mean=round(sum(per_sample) / len(per_sample), 1),
            worst=round(max(per_sample), 1),
            worst_later=round(max(per_sample[1:]), 1),
        )
