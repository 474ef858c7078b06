"""Plays a sound's notes on a soundfont with FluidSynth, and keeps only their spectrograms."""

import subprocess
import tempfile
from pathlib import Path

import mido
import numpy as np

from analysis import HELD_MS, NOTE_MS, RATE, SAMPLES_PER_MS, Array, Spectrograms
from recipe import Recipe

# The velocity of fife's mezzo-forte.
VELOCITY = 90
# The silence before each note, in which the last one is cut off.
REST_MS = 100
DRUM_CHANNEL = 9
ALL_SOUND_OFF = 120


def record(soundfont: Path, recipe: Recipe, keys: tuple[int, ...]) -> list[Array]:
    """The mono samples of each key, with no reverb or chorus."""
    channel, program = (DRUM_CHANNEL, 0) if recipe.is_drum else (0, recipe.number)
    events = [mido.Message("program_change", program=program)]
    for key in keys:
        events += [
            mido.Message("note_on", note=key, velocity=VELOCITY, time=REST_MS),
            mido.Message("note_off", note=key, time=HELD_MS),
            mido.Message("control_change", control=ALL_SOUND_OFF, time=NOTE_MS - HELD_MS),
        ]
    track = mido.MidiTrack(event.copy(channel=channel) for event in events)
    with tempfile.TemporaryDirectory() as folder:
        midi, raw = Path(folder, "notes.mid"), Path(folder, "notes.raw")
        # At MIDI's default of 120 beats a minute, this makes a tick last 1 ms.
        mido.MidiFile(ticks_per_beat=500, tracks=[track]).save(midi)
        command = ["fluidsynth", "--no-midi-in", "--no-shell", "--quiet"]
        command += ["--reverb=0", "--chorus=0", f"--sample-rate={RATE}"]
        command += ["-o", "synth.dynamic-sample-loading=1"]
        command += ["-o", "synth.default-soundfont="]
        command += ["--audio-file-type=raw", "--audio-file-format=float"]
        command += [f"--fast-render={raw}", str(soundfont), str(midi)]
        subprocess.run(command, check=True, capture_output=True)
        stereo = np.fromfile(raw, np.float32)
    mono = stereo[0::2] + stereo[1::2]
    starts_ms = (REST_MS + index * (REST_MS + NOTE_MS) for index in range(len(keys)))
    return [mono[ms * SAMPLES_PER_MS :][: NOTE_MS * SAMPLES_PER_MS] for ms in starts_ms]


def measure(soundfont: Path, recipe: Recipe, cache: Path) -> Spectrograms:
    """The spectrograms of the recipe's keys, from the folder `cache` if they are there."""
    keys = tuple(key + recipe.shift for key in recipe.keys)
    path = cache / soundfont.stem / f"{recipe.name}-{keys[0]}-{keys[-1]}.npz"
    if not path.exists():
        measured = Spectrograms.of(record(soundfont, recipe, keys))
        path.parent.mkdir(parents=True, exist_ok=True)
        np.savez(path, mel=measured.mel, narrow=measured.narrow)
    with np.load(path) as stored:
        return Spectrograms(stored["mel"], stored["narrow"])
