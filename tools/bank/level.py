"""Sets a sound's level: even across its range, and as loud as its recipe asks.

Loudness is the power of a note's loudest stretch, with the K-weighting of ITU-R BS.1770.
"""

from dataclasses import replace

import numpy as np
from scipy import signal

import voice
from analysis import Array, decibels, interpolation
from voice import MAX_HARMONICS, TIMES_MS, Sound

PROGRAM_STRETCH_MS = 400
DRUM_STRETCH_MS = 100
# Registers are evened over a shorter stretch, so that a brief high note gets no huge peak.
REGISTER_STRETCH_MS = 200
# The K-weighting falls steeply under this. A lower note is not raised to make up for that.
MIN_WEIGHTED_HERTZ = 55
# The loudness of `pulse-lead` over each stretch, in dB above an unweighted sine at its amplitude.
PULSE_LEAD_DB = {PROGRAM_STRETCH_MS: -0.8, DRUM_STRETCH_MS: 0.7}
# The pitches at which programs are matched: a C, the G above and the next C.
MATCHED_INTERVALS = np.array([0.0, 7.0, 12.0])
MIDDLE_C = 60
LOW_C = 36

# The standard's shelf and high-pass filter, as second-order sections for 48 kHz.
K_WEIGHTING_RATE = 48_000
K_WEIGHTING = np.array(
    [
        [1.53512486, -2.69169619, 1.19839281, 1, -1.69065929, 0.73248077],
        [1, -2, 1, 1, -1.99004745, 0.99007225],
    ]
)


def loudness(sound: Sound, keys: Array, stretch_ms: int) -> Array:
    """The loudness of each key in dB, by the model of the voice."""
    parameters = sound.parameters
    pitches = voice.fundamentals(parameters, keys)[:, len(TIMES_MS) // 2]
    hertz = np.outer(pitches, np.arange(1, MAX_HARMONICS + 1))
    hertz = np.clip(hertz, MIN_WEIGHTED_HERTZ, voice.MAX_HERTZ)
    response = signal.freqz_sos(K_WEIGHTING, hertz.ravel(), fs=K_WEIGHTING_RATE)[1]
    gains = np.abs(response.reshape(hertz.shape)) ** 2 * voice.audible(parameters, keys)
    terms = (voice.power_terms(*sound.amplitudes(keys)) * gains[:, None]).sum(2)
    power = np.einsum("ki,kit->kt", terms, voice.power_factors([parameters], keys)[0])
    each_ms = power @ interpolation(np.arange(1_000) + 0.5, TIMES_MS).T
    energy = np.cumsum(np.pad(each_ms, ((0, 0), (1, 0))), axis=1)
    stretches = energy[:, stretch_ms:] - energy[:, :-stretch_ms]
    return decibels(stretches.max(1) / stretch_ms)


def matched_keys(sound: Sound) -> Array:
    return np.asarray(MATCHED_INTERVALS + (LOW_C if sound.recipe.is_low else MIDDLE_C))


def raised(sound: Sound, gain_db: Array | float) -> Sound:
    return replace(sound, soft=sound.soft + gain_db, bright=sound.bright + gain_db)


def levelled(sound: Sound) -> Sound:
    recipe = sound.recipe
    keys = np.arange(recipe.keys[0], recipe.keys[-1] + 1.0)
    blend = interpolation(keys, np.array(recipe.registers, float))
    uneven = loudness(sound, keys, REGISTER_STRETCH_MS)
    sound = raised(sound, -np.linalg.lstsq(blend, uneven)[0][:, None])
    stretch_ms = DRUM_STRETCH_MS if recipe.is_drum else PROGRAM_STRETCH_MS
    reached = loudness(sound, matched_keys(sound), stretch_ms).mean()
    return raised(sound, float(PULSE_LEAD_DB[stretch_ms] + recipe.loudness - reached))
