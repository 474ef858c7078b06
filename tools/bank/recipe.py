"""Reads recipes.toml: what is decided about each sound, and what the fit may choose."""

import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

FIRST_DRUM_KEY = 35
DRUM_FAMILY = "drums"
SEMITONES_BETWEEN_NOTES = 3


@dataclass(frozen=True)
class Range:
    low: float
    high: float


@dataclass(frozen=True)
class Recipe:
    """One sound's line of recipes.toml, merged with its kind and the defaults."""

    name: str
    family: str
    # The General MIDI program, or a drum's key.
    number: int
    # The written keys at which the reference is measured, and those that get a register.
    keys: tuple[int, ...]
    registers: tuple[int, ...]
    shift: int
    lowest: int
    pitch_db: float
    octave_db: float
    tilt: Range
    contrast: Range
    loudness: float
    is_low: bool
    # Parameters of the definition, in ms, cents and Hz.
    fixed: dict[str, float]
    fitted: dict[str, Range]

    @property
    def is_drum(self) -> bool:
        return self.family == DRUM_FAMILY


def load() -> list[Recipe]:
    """Every program in order, then every drum."""
    tables = tomllib.loads(Path(__file__).with_name("recipes.toml").read_text())

    def inherited(kind: str | None) -> dict[str, Any]:
        if kind is None:
            return dict(tables["defaults"])
        own = dict(tables["kinds"][kind])
        return inherited(own.pop("like", None)) | dict(own)

    recipes: list[Recipe] = []
    for family, sounds in tables["programs"].items():
        for name, line in sounds.items():
            settings = inherited(line.pop("kind")) | line
            recipes.append(_recipe(name, family, len(recipes), settings))
    for key, (name, line) in enumerate(tables["drums"].items(), FIRST_DRUM_KEY):
        settings = inherited(line.pop("kind")) | line
        recipes.append(_recipe(name, DRUM_FAMILY, key, settings))
    return recipes


def _recipe(name: str, family: str, number: int, settings: dict[str, Any]) -> Recipe:
    low, high = (12 * (octave + 1) for octave in settings.pop("octaves"))
    spacing = 12 * settings.pop("spacing")
    if family == DRUM_FAMILY:
        low, high = number, number
    return Recipe(
        name=name,
        family=family,
        number=number,
        keys=tuple(range(low, high + 1, SEMITONES_BETWEEN_NOTES)),
        registers=tuple(range(low, high + 1, spacing)) if spacing else (low,),
        shift=settings.pop("shift"),
        lowest=settings.pop("lowest"),
        pitch_db=settings.pop("pitch-db"),
        octave_db=settings.pop("octave-db"),
        tilt=Range(*settings.pop("tilt")),
        contrast=Range(*settings.pop("contrast")),
        loudness=settings.pop("loudness"),
        is_low=settings.pop("low"),
        fixed={parameter: value for parameter, value in settings.items() if not isinstance(value, list)},
        fitted={parameter: Range(*value) for parameter, value in settings.items() if isinstance(value, list)},
    )
