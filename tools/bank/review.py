"""Plays the bank on the real player, beside the reference, at pitches that were not fitted."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
from matplotlib import colormaps
from PIL import Image, ImageDraw
from scipy import signal
from scipy.io import wavfile

import reference
from analysis import (
    HELD_MS,
    NOTE_MS,
    RATE,
    SAMPLES_PER_MS,
    Array,
    Spectrograms,
    decibels,
)
from fit import Target
from recipe import Recipe

NOTES_PER_PROGRAM = 4
MIN_REFERENCE_PEAK = 1e-5
# Long enough for the longest release to end before the next note.
SLOT_MS = 2 * HELD_MS
ABC_NOTES = ("=C", "^C", "=D", "^D", "=E", "=F", "^F", "=G", "^G", "=A", "^A", "=B")

PICTURE_HERTZ = np.geomspace(12_000, 40, 140)
PICTURE_HOP_MS = 16
PICTURE_RANGE_DB = 65
PICTURE_WIDTH = 1_300
CAPTION_HEIGHT = 14


def unfitted_keys(recipe: Recipe) -> tuple[int, ...]:
    """Keys across the range, each a semitone above one that was fitted."""
    if len(recipe.keys) == 1:
        return recipe.keys
    places = np.linspace(1, len(recipe.keys) - 2, NOTES_PER_PROGRAM)
    return tuple(recipe.keys[round(place)] + 1 for place in places.tolist())


def play(fife: Path, recipe: Recipe, keys: tuple[int, ...]) -> list[Array]:
    """The samples of each key. They are in one tune, so they share a wavetable."""
    notes = [ABC_NOTES[key % 12] + "," * (5 - key // 12) + "'" * (key // 12 - 5) for key in keys]
    # A whole note lasts as long as a slot.
    header = f"X:1\nM:none\nL:1/2\nQ:1/1={60_000 // SLOT_MS}\nK:C\n"
    music = "".join(f"{note} z " for note in notes)
    with tempfile.TemporaryDirectory() as folder:
        abc, wav = Path(folder, "notes.abc"), Path(folder, "notes.wav")
        abc.write_text(f"{header}%%fife instrument {recipe.name}\n{music}\n")
        command = [str(fife), "render", str(abc), f"--rate={RATE}", "-o", str(wav)]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        samples = wavfile.read(wav)[1].astype(np.float32)
    starts = range(0, len(keys) * SLOT_MS * SAMPLES_PER_MS, SLOT_MS * SAMPLES_PER_MS)
    return [samples[start:][: NOTE_MS * SAMPLES_PER_MS] for start in starts]


def distance(ours: list[Array], theirs: list[Array]) -> float:
    """The RMS difference in dB of the notes' mel spectrograms."""
    target = Target(Spectrograms.of(theirs).mel.astype(float), 0, np.ones(1))
    loss, _ = target.loss(Spectrograms.of(ours).mel.astype(float))
    return float(np.sqrt(loss / len(ours)))


def spectrogram(notes: list[Array]) -> Array:
    """The notes one after another, on a log frequency axis. Each is scaled from 0 to 1."""
    window = signal.windows.hann(1_024)
    transform = signal.ShortTimeFFT(window, PICTURE_HOP_MS * SAMPLES_PER_MS, RATE)
    rows = np.rint(PICTURE_HERTZ / transform.delta_f).astype(int)
    pictures = []
    for note in notes:
        power = transform.spectrogram(note)
        # A row takes the strongest of its bins, so that no partial falls between two rows.
        levels = decibels(np.maximum.reduceat(power[: rows[0] + 1], rows[::-1])[::-1])
        pictures.append(np.maximum(1 + (levels - levels.max()) / PICTURE_RANGE_DB, 0))
    return np.hstack(pictures)


def panel(caption: str, ours: list[Array], theirs: list[Array]) -> Image.Image:
    """Fife's notes on the left, and the reference's on the right."""
    levels = np.hstack([spectrogram(ours), spectrogram(theirs)])
    levels = np.pad(levels, ((CAPTION_HEIGHT, 0), (0, 0)))
    picture = Image.fromarray(colormaps["magma"](levels, bytes=True))
    ImageDraw.Draw(picture).text((2, 0), caption)
    return picture


def review(recipes: list[Recipe], fife: Path, soundfont: Path, picture: Path) -> None:
    """Prints each sound's distance from the soundfont, and draws them all in `picture`."""
    panels = []
    for recipe in recipes:
        keys = unfitted_keys(recipe)
        ours = play(fife, recipe, keys)
        shifted = tuple(key + recipe.shift for key in keys)
        theirs = reference.record(soundfont, recipe, shifted)
        # A soundfont may leave some keys of an instrument silent.
        sounding = [index for index, note in enumerate(theirs) if np.abs(note).max() > MIN_REFERENCE_PEAK]
        ours, theirs = ([notes[index] for index in sounding] for notes in (ours, theirs))
        caption = f"{recipe.number:3} {recipe.name:24}{distance(ours, theirs):5.1f} dB"
        print(caption, flush=True)
        panels.append(panel(caption, ours, theirs))
    width, height = max(each.size for each in panels)
    columns = max(PICTURE_WIDTH // width, 1)
    rows = -(-len(panels) // columns)
    sheet = Image.new("RGB", (columns * width, rows * height))
    for index, each in enumerate(panels):
        sheet.paste(each, (index % columns * width, index // columns * height))
    picture.parent.mkdir(parents=True, exist_ok=True)
    sheet.save(picture)
