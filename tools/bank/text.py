"""Writes sounds as the tables of a bank, in the syntax of docs/instruments.md."""

import numpy as np

import voice
from analysis import Array
from voice import Sound

HEADER = """\
# General MIDI: {family}. Written by tools/bank, from recipes.toml there.
# Harmonic levels and envelope times are measured from FluidR3_GM by Frank Wen (MIT licence).
"""

# A harmonic this far under a register's strongest is lost in the rounding to 8 bits.
SILENT_DB = -66
# A harmonic this near to the strongest sets the loudness, and so gets a decimal.
STRONG_DB = -10

# Every parameter with its unit, in the order written.
UNITS = {
    "pitch": "Hz",
    "transpose": "cents",
    "sweep": "cents",
    "sweep-time": "ms",
    "attack": "ms",
    "hold": "ms",
    "decay": "ms",
    "sustain": "",
    "length": "ms",
    "release": "ms",
    "decay-tracking": "",
    "vibrato": "cents",
    "tremolo": "",
    "lfo-rate": "Hz",
    "lfo-delay": "ms",
    "detune": "cents",
    "noise": "",
    "soft-noise": "",
    "brightness": "",
    "end-brightness": "",
    "brightness-time": "ms",
    "velocity-brightness": "",
}
# These are written even when they are zero, which is not their default.
ALWAYS_WRITTEN = {"sustain", "soft-noise", "velocity-brightness"}
NOTE_NAMES = ("C", "Db", "D", "Eb", "E", "F", "Gb", "G", "Ab", "A", "Bb", "B")


def family_file(sounds: list[Sound]) -> str:
    header = HEADER.format(family=sounds[0].recipe.family.replace("-", " "))
    return "\n".join([header, *map(table, sounds)])


def table(sound: Sound) -> str:
    recipe = sound.recipe
    lines = [
        f"[{recipe.name}]",
        f"{'drum' if recipe.is_drum else 'program'} = {recipe.number}",
        'curve = "exponential"',
    ]
    parameters = _simplified(sound.parameters)
    for name in sorted(parameters, key=list(UNITS).index):
        value = _rounded(parameters[name], UNITS[name])
        if value or name in ALWAYS_WRITTEN:
            written = f'"{value:g}{UNITS[name]}"' if UNITS[name] else f"{value:g}"
            lines.append(f"{name} = {written}")
    for prefix, registers in (("", sound.bright), ("soft-", sound.soft)):
        for suffix, levels in zip(_suffixes(sound), registers, strict=True):
            lines.append(f'{prefix}harmonics{suffix} = "{_levels(levels)}"')
    return "\n".join(lines) + "\n"


def _simplified(parameters: voice.Parameters) -> voice.Parameters:
    """Without the stages that change nothing, which would cost bytes and cycles."""
    parameters = dict(parameters)
    if round(parameters["sustain"], 2) == 1:
        parameters["decay"] = 0
    if round(parameters["brightness"], 2) == round(parameters["end-brightness"], 2):
        parameters["brightness-time"] = 0
    return parameters


def _rounded(value: float, unit: str) -> float:
    """Times get two significant figures, and the rest two decimals."""
    return round(float(f"{value:.2g}")) if unit == "ms" else round(value, 2)


def _suffixes(sound: Sound) -> list[str]:
    """What follows `harmonics` for each register: its sounding pitch, unless it is alone."""
    registers = np.array(sound.recipe.registers, float)
    if len(registers) == 1:
        return [""]
    keys = map(round, voice.start_pitches(sound.parameters, registers).tolist())
    return [f"-{NOTE_NAMES[key % 12]}{key // 12 - 1}" for key in keys]


def _levels(levels: Array) -> str:
    def word(level: float) -> str:
        if level < levels.max() + SILENT_DB:
            return "off"
        decimals = 1 if level > levels.max() + STRONG_DB else 0
        return f"{round(level, decimals) + 0:g}"

    words = [word(level) for level in levels.tolist()]
    while words[-1] == "off":
        words.pop()
    return " ".join(words)
