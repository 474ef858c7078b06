"""A model of the player's wavetable voice, which predicts spectrograms without rendering.

A harmonic's amplitude is `envelope × ((1 - p) × soft + p × bright)`, where p is the
brightness. Its power over a stretch of time is therefore a sum of three terms, in soft²,
soft × bright and bright², whose factors depend on the parameters but not on the tables.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import fft

from analysis import (
    HELD_MS,
    MEL_FILTERS,
    NOTE_MS,
    RATE,
    WIDE_BAND,
    Array,
    interpolation,
    key_hertz,
)
from recipe import Recipe

MAX_HARMONICS = 64
# The compiler leaves out harmonics that would alias at 22,050 Hz.
MAX_HERTZ = 10_800
MIDDLE_C = 60
# The player draws a new random frequency after this many samples, at RATE.
NOISE_STEP_SAMPLES = 32

# The times at which the envelope is evaluated: close after the note's start and its end.
TIMES_MS = np.concatenate(
    [
        np.geomspace(4, HELD_MS + 4, 64) - 4,
        HELD_MS + np.geomspace(5, NOTE_MS - HELD_MS, 12),
    ]
)

# The mean gain of a detuned reading at half the amplitude, which fades in from 100 to 356 ms.
DETUNE_GAIN = np.hypot(1, np.interp(TIMES_MS, [100, 356], [0, 0.5]))

Parameters = dict[str, float]


@dataclass(frozen=True)
class Sound:
    """A definition: its parameters, and two tables in dB by register and harmonic."""

    recipe: Recipe
    parameters: Parameters
    soft: Array
    bright: Array

    def amplitudes(self, keys: Array) -> tuple[Array, Array]:
        """The soft and the bright table's amplitudes, by key and harmonic."""
        blend = interpolation(keys, np.array(self.recipe.registers))
        return 10 ** (blend @ self.soft / 20), 10 ** (blend @ self.bright / 20)


def start_pitches(parameters: Parameters, keys: Array) -> Array:
    """The pitch of the first harmonic at the start of each written key, as a MIDI number."""
    if "pitch" in parameters:
        keys = np.full(len(keys), 69 + 12 * np.log2(parameters["pitch"] / 440))
    return keys + parameters.get("transpose", 0) / 100


def fundamentals(parameters: Parameters, keys: Array) -> Array:
    """The frequency of the first harmonic, by key and time."""
    progress = np.minimum(TIMES_MS / parameters.get("sweep-time", 1), 1)
    sweep = progress * parameters.get("sweep", 0) / 100
    return key_hertz(start_pitches(parameters, keys)[:, None] + sweep)


def _fall(progress: Array) -> Array:
    """The player's exponential curve, which falls ten octaves and then ends at zero."""
    return np.asarray(np.exp2(-10 * np.minimum(progress, 1)) - 2**-10)


def contours(rows: list[Parameters], keys: Array) -> tuple[Array, Array]:
    """The envelope and the brightness at mezzo-forte, by row, key and time."""

    def column(name: str) -> Array:
        return np.array([row[name] for row in rows])[:, None, None]

    common = rows[0]
    octaves = (keys[:, None] - MIDDLE_C) / 12 + common.get("transpose", 0) / 1_200
    stretch = np.exp2(-column("decay-tracking") * octaves)
    attack, sustain = column("attack"), column("sustain")
    end_ms = common.get("length", HELD_MS)
    held_ms = np.minimum(TIMES_MS, end_ms)
    decayed_ms = np.maximum(held_ms - attack - column("hold"), 0)
    decay = sustain + (1 - sustain) * _fall(decayed_ms / (column("decay") * stretch))
    release = _fall((TIMES_MS - held_ms) / column("release"))
    envelope = np.minimum(held_ms / attack, 1) * decay * release
    morph = _fall(TIMES_MS / (column("brightness-time") * stretch))
    end = column("end-brightness")
    return envelope, end + (column("brightness") - end) * morph


def power_factors(rows: list[Parameters], keys: Array) -> Array:
    """The factors of soft², soft × bright and bright², by row, key, term and time."""
    envelope, brightness = contours(rows, keys)
    # A tremolo counts at its mean gain.
    envelope = envelope * (1 - rows[0].get("tremolo", 0) / 2)
    if rows[0].get("detune"):
        envelope = envelope * DETUNE_GAIN
    bright = envelope * brightness
    soft = envelope - bright
    return np.stack([soft * soft, 2 * soft * bright, bright * bright], axis=2)


def power_terms(soft: Array, bright: Array) -> Array:
    """Soft², soft × bright and bright², by key, term and harmonic."""
    return np.stack([soft * soft, soft * bright, bright * bright], axis=1)


def mean_fundamentals(parameters: Parameters, keys: Array, weights: Array) -> Array:
    """The first harmonic's frequency by key and stretch, given the stretches' time weights."""
    return np.asarray(fundamentals(parameters, keys) @ weights.T / weights.sum(1))


_RESPONSE_BINS = 4_096
_DEVIATIONS_HERTZ = np.concatenate([[0], np.geomspace(8, 12_000, 47)])


@cache
def _line_responses() -> Array:
    """The mel spectrum of a sine under random FM, by deviation, frequency and band.

    A periodogram's expected value is the transform of the signal's autocorrelation times
    the window's. Each stretch of constant frequency that a lag spans multiplies the signal's
    by a sinc, the characteristic function of a uniform deviation.
    """
    size, step = WIDE_BAND.window_samples, NOISE_STEP_SAMPLES
    lags = np.arange(size)
    window = np.correlate(WIDE_BAND.window, WIDE_BAND.window, "full")[size - 1 :]
    bands = fft.irfft(MEL_FILTERS, axis=0) * (window / window[0])[:, None]
    bands[1:] *= 2
    first = np.minimum(lags, np.arange(step)[:, None] + 0.5)
    whole, last = np.divmod(lags - first, step)
    responses = []
    for deviation in 2 * _DEVIATIONS_HERTZ / RATE:
        correlation = np.sinc(deviation * first) * np.sinc(deviation * last)
        correlation *= np.sinc(deviation * step) ** whole.astype(int)
        weighted = bands * correlation.mean(0)[:, None]
        spectrum = fft.rfft(weighted, 2 * _RESPONSE_BINS, axis=0).real
        responses.append(np.maximum(spectrum, 0).astype(np.float32))
    return np.array(responses)


def mel_responses(parameters: Parameters, keys: Array, weights: Array) -> Array:
    """The share of a harmonic's power in each mel band, by key, stretch, harmonic and band.

    There is one stretch for all, if neither the pitch nor the noise changes with time.
    """
    bright_noise = parameters.get("noise", 0)
    soft_noise = parameters.get("soft-noise", bright_noise)
    if soft_noise == bright_noise and "sweep" not in parameters:
        weights = weights[:1]
    brightness = contours([parameters], keys)[1][0] @ weights.T / weights.sum(1)
    noise = soft_noise + (bright_noise - soft_noise) * brightness
    numbers = np.arange(1, MAX_HARMONICS + 1)
    hertz = mean_fundamentals(parameters, keys, weights)[..., None] * numbers
    deviations = np.searchsorted(_DEVIATIONS_HERTZ[:-1], hertz * noise[..., None])
    bins = np.rint(np.minimum(2 * hertz / RATE, 1) * _RESPONSE_BINS).astype(int)
    is_kept = audible(parameters, keys)[:, None, :, None]
    return np.asarray(_line_responses()[deviations, bins] * is_kept, np.float64)


def audible(parameters: Parameters, keys: Array) -> Array:
    """1 for the harmonics of each key that stay under the band limit, and 0 for the rest."""
    highest = fundamentals(parameters, keys).max(1, keepdims=True)
    return np.asarray(highest * np.arange(1, MAX_HARMONICS + 1) <= MAX_HERTZ, float)
