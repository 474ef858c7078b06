"""Reduces a recorded note to the two spectrograms that the fit compares.

Every note is held for HELD_MS and recorded for NOTE_MS, at RATE. The mel spectrogram
is fine in time, and follows the envelope and the balance of the spectrum. The narrow-band
one is fine in frequency, and tells one harmonic from the next.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import fft

Array = NDArray[np.floating]

RATE = 32_000
HELD_MS = 2_000
NOTE_MS = 2_500
SAMPLES_PER_MS = RATE // 1_000
MEL_BANDS = 40


@dataclass(frozen=True)
class Framing:
    """Welch's method: Hann-windowed periodograms, averaged over stretches of time."""

    window_samples: int
    hop_ms: int
    edges_ms: tuple[int, ...]

    @cached_property
    def window(self) -> Array:
        return np.hanning(self.window_samples).astype(np.float32)

    @cached_property
    def hertz(self) -> Array:
        return np.fft.rfftfreq(self.window_samples, 1 / RATE)

    @cached_property
    def _frame_ms(self) -> Array:
        return np.arange(0.0, self.edges_ms[-1], self.hop_ms)

    @cached_property
    def _averages(self) -> Array:
        """Each frame's share in each stretch."""
        edges = np.array(self.edges_ms)[:, None]
        inside = (edges[:-1] <= self._frame_ms) & (self._frame_ms < edges[1:])
        return np.asarray(inside / inside.sum(1, keepdims=True), np.float32)

    def power(self, samples: Array) -> Array:
        """Power by stretch and frequency bin. The first frame is centred on the onset."""
        padded = np.pad(samples, self.window_samples // 2)
        frames = np.lib.stride_tricks.sliding_window_view(padded, self.window_samples)
        frames = frames[:: self.hop_ms * SAMPLES_PER_MS][: len(self._frame_ms)]
        return np.asarray(self._averages @ np.abs(fft.rfft(frames * self.window)) ** 2)

    def time_weights(self, times_ms: Array) -> Array:
        """The matrix from a power envelope at `times_ms` to its mean in each stretch."""
        each_ms = np.arange(NOTE_MS) + 0.5
        offsets = (each_ms - self._frame_ms[:, None]) * SAMPLES_PER_MS
        positions = np.arange(self.window_samples) - self.window_samples / 2
        shares = np.interp(offsets, positions, self.window**2, left=0, right=0)
        shares *= SAMPLES_PER_MS / (self.window**2).sum()
        return np.asarray(self._averages @ shares @ interpolation(each_ms, times_ms))


def interpolation(wanted: Array, known: Array) -> Array:
    """The matrix that interpolates linearly from values at `known` to `wanted`."""
    return np.array([np.interp(wanted, known, row) for row in np.eye(len(known))]).T


_ATTACK_EDGES_MS = (0, 20, 40, 70, 110, 160, 230, 320, 440, 600, 800, 1_000, 1_400)
_RELEASE_EDGES_MS = (HELD_MS, HELD_MS + 80, HELD_MS + 200, NOTE_MS)
WIDE_BAND = Framing(1_024, 10, _ATTACK_EDGES_MS + _RELEASE_EDGES_MS)
NARROW_BAND = Framing(4_096, 40, (0, 120, 280, 560, 1_000, 1_920))


def _mel_filters() -> Array:
    """Triangular filters from 30 Hz to 12 kHz, by frequency bin and band."""
    peaks = np.linspace(np.log1p(30 / 700), np.log1p(12_000 / 700), MEL_BANDS + 2)
    return interpolation(WIDE_BAND.hertz, 700 * np.expm1(peaks))[:, 1:-1]


MEL_FILTERS = _mel_filters()
MEL_CENTRES_HERTZ = WIDE_BAND.hertz[MEL_FILTERS.argmax(0)]


@dataclass(frozen=True)
class Spectrograms:
    """The power of a sound's notes, by note, stretch of time, and band or bin."""

    mel: Array
    narrow: Array

    @staticmethod
    def of(notes: list[Array]) -> "Spectrograms":
        return Spectrograms(
            mel=np.array([WIDE_BAND.power(note) @ MEL_FILTERS for note in notes]),
            narrow=np.array([NARROW_BAND.power(note) for note in notes]),
        )


def decibels(power: Array) -> Array:
    return np.asarray(10 * np.log10(power + 1e-30))


def key_hertz(key: Array) -> Array:
    return np.asarray(440 * 2 ** ((key - 69) / 12))
