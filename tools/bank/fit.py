"""Fits a sound's tables and parameters to the reference, by L-BFGS-B.

The loss is the squared difference in dB of two spectrograms, summed over every measured
key: one in mel bands, and one of the harmonics themselves. Each note is scaled to unit
power first, so the fit leaves the level free. Penalties keep neighbouring registers alike.

The soft table is not fitted directly. It is the bright table less a contrast, which can
only rise from one harmonic to the next. Raising the brightness then always brightens.
"""

import numpy as np
from scipy import optimize

import voice
from analysis import (
    MEL_CENTRES_HERTZ,
    NARROW_BAND,
    WIDE_BAND,
    Array,
    Spectrograms,
    decibels,
    interpolation,
)
from recipe import Recipe
from voice import MAX_HARMONICS, TIMES_MS, Parameters, Sound

# Anything this far below a note's loudest cell counts as silence.
FLOOR_DB = -60
SILENCE_DB = -90
HARMONIC_LOSS_WEIGHT = 0.6
# The penalties, beside a loss of 1 for an error of 1 dB throughout one note.
REGISTER_STEP_PENALTY = 0.05
CONTRAST_STEP_PENALTY = 0.03
DEPARTURE_PENALTY = 0.02
SHORTFALL_PENALTY = 4
# The tables share a scale and have 8 bits, so a much fainter soft table would be noisy.
MAX_TABLE_DIFFERENCE_DB = 14
ITERATIONS = 120

# The harmonics at which the contrast is fitted. It is linear in log frequency between them.
CONTRAST_KNOTS = np.log2([1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64])
# From the contrast at the first knot, and its rise to each of the rest, to every harmonic's.
CONTRAST_BASIS = (
    interpolation(np.log2(np.arange(1.0, MAX_HARMONICS + 1)), CONTRAST_KNOTS) @ np.tri(len(CONTRAST_KNOTS))
).T

# The optimiser's units, which make the loss about equally steep in every variable.
CONTRAST_UNIT_DB = 0.3
PARAMETER_UNIT = 0.006
DIFFERENCE_STEP = 1e-3

DB_PER_NEPER = 10 / np.log(10)
WIDE_WEIGHTS = WIDE_BAND.time_weights(TIMES_MS)
NARROW_WEIGHTS = NARROW_BAND.time_weights(TIMES_MS)
TIME_WEIGHTS = np.concatenate([WIDE_WEIGHTS, NARROW_WEIGHTS])
WIDE_STRETCHES = len(WIDE_WEIGHTS)


class Target:
    """A spectrogram by note, stretch and band, with the weight of each cell's error."""

    def __init__(self, power: Array, emphasis: float, mask: Array) -> None:
        """`emphasis` is the exponent by which louder cells weigh more."""
        power = power * mask + 1e-30
        power /= power.sum((1, 2), keepdims=True)
        peak = power.max((1, 2), keepdims=True)
        self.floor = peak * 10 ** (FLOOR_DB / 10)
        self.levels = decibels(power + self.floor)
        weights = ((power + self.floor) / peak) ** emphasis * mask
        self.weights = weights / (weights.sum((1, 2), keepdims=True) + 1e-30)

    def loss(self, power: Array) -> tuple[float, Array]:
        """The sum of each note's mean squared error, and its gradient in `power`."""
        total = power.sum((1, 2), keepdims=True) + 1e-30
        share = power / total
        error = decibels(share + self.floor) - self.levels
        slope = 2 * DB_PER_NEPER * self.weights * error / (share + self.floor)
        gradient = (slope - (slope * share).sum((1, 2), keepdims=True)) / total
        return float((self.weights * error**2).sum()), gradient


def harmonic_powers(recipe: Recipe, reference: Spectrograms) -> Array:
    """The reference's power within half a fundamental of each harmonic."""
    keys = np.array(recipe.keys, float)
    fundamentals = voice.mean_fundamentals(recipe.fixed, keys, NARROW_WEIGHTS)
    edges = fundamentals[..., None] * np.arange(0.5, MAX_HARMONICS + 1)
    below = np.cumsum(reference.narrow, axis=2, dtype=np.float64)
    bin_tops = NARROW_BAND.hertz + NARROW_BAND.hertz[1] / 2
    powers = np.empty((*fundamentals.shape, MAX_HARMONICS))
    for cell in np.ndindex(fundamentals.shape):
        powers[cell] = np.diff(np.interp(edges[cell], bin_tops, below[cell]))
    return np.maximum(powers, 0)


class Problem:
    """The loss of one sound, as a function of a flat vector of variables.

    The vector holds the bright tables, then the contrasts, then each fitted parameter's
    position in its range.
    """

    def __init__(self, recipe: Recipe, reference: Spectrograms) -> None:
        self.recipe = recipe
        self.keys = np.array(recipe.keys, float)
        self.blend = interpolation(self.keys, np.array(recipe.registers, float))
        self.audible = voice.audible(recipe.fixed, self.keys)[:, None]
        self.audible[..., : recipe.lowest - 1] = 0
        # A soundfont may leave some keys of an instrument silent.
        energy = reference.mel.sum((1, 2), keepdims=True)
        sounds = (energy > 1e-6 * energy.max()).astype(float)
        self.mel = Target(reference.mel.astype(float), 0, sounds * self._reachable_bands())
        powers = harmonic_powers(recipe, reference)
        self.harmonics = Target(powers, 0.15, self.audible * sounds)
        self.measured = self._mean_levels(self.audible[:, 0] * sounds[:, 0])
        # The least share of each harmonic in the soft and in the bright table.
        self.least_shares_db = np.full((2, 1, MAX_HARMONICS), -np.inf)
        self.least_shares_db[:, :, recipe.lowest - 1] = recipe.pitch_db
        self.least_shares_db[1, :, 2 * recipe.lowest - 1] = recipe.octave_db
        self.responses: Array = np.empty(0)

    def _reachable_bands(self) -> Array:
        """0 for the mel bands under `lowest`. The fit would raise that harmonic to leak into them."""
        first_hertz = voice.fundamentals(self.recipe.fixed, self.keys)[:, :1, None]
        edge = self.recipe.lowest - 0.5 if self.recipe.lowest > 1 else 0
        return np.asarray(edge * first_hertz <= MEL_CENTRES_HERTZ, float)

    def _mean_levels(self, mask: Array) -> Array:
        """Each register's harmonics at the start of the notes near it."""
        levels = self.harmonics.levels[:, 0]
        levels = levels - levels.max(1, keepdims=True)
        weights = self.blend.T @ mask + 1e-6
        return np.asarray((self.blend.T @ (levels * mask) + 1e-6 * -75) / weights)

    def start(self, is_swelling: bool) -> Array:
        """A first guess, in which the brightness rises or falls during the note."""
        contrasts = np.zeros((len(self.measured), len(CONTRAST_KNOTS)))
        contrasts[:, 1:] = 3 * np.diff(CONTRAST_KNOTS) / CONTRAST_UNIT_DB
        ends = (0.3, 0.9) if is_swelling else (0.9, 0.3)
        guesses = dict(zip(("brightness", "end-brightness"), ends, strict=True))
        positions = [guesses.get(name, 0.5) for name in self.recipe.fitted]
        variables = np.concatenate(
            [self.measured, contrasts, np.array(positions) / PARAMETER_UNIT], axis=None
        )
        bounds = self.bounds()
        return np.asarray(np.clip(variables, bounds.lb, bounds.ub))

    def bounds(self) -> optimize.Bounds:
        recipe, octaves = self.recipe, np.diff(CONTRAST_KNOTS)

        def limits(level: float, first: float, slope: float, position: float) -> Array:
            contrast = np.append(first, slope * octaves) / CONTRAST_UNIT_DB
            return np.concatenate(
                [
                    np.full(self.measured.size, level),
                    np.tile(contrast, len(self.measured)),
                    np.full(len(recipe.fitted), position / PARAMETER_UNIT),
                ]
            )

        return optimize.Bounds(
            limits(SILENCE_DB, recipe.contrast.low, recipe.tilt.low, 0),
            limits(30, recipe.contrast.high, recipe.tilt.high, 1),
        )

    def _split(self, variables: Array) -> tuple[Array, Array, Array]:
        """The bright tables and the contrasts in dB, and the parameters' positions."""
        registers, first = len(self.measured), len(variables) - len(self.recipe.fitted)
        bright, rises, positions = np.split(variables, [self.measured.size, first])
        contrasts = CONTRAST_UNIT_DB * rises.reshape(registers, -1) @ CONTRAST_BASIS
        return bright.reshape(registers, -1), contrasts, positions

    def _parameters(self, positions: Array) -> Parameters:
        """A range is geometric, unless it includes zero."""
        parameters = dict(self.recipe.fixed)
        shares = (positions * PARAMETER_UNIT).tolist()
        for (name, span), share in zip(self.recipe.fitted.items(), shares, strict=True):
            if span.low > 0:
                parameters[name] = span.low * (span.high / span.low) ** share
            else:
                parameters[name] = span.low + (span.high - span.low) * share
        return parameters

    def sound(self, variables: Array) -> Sound:
        bright, contrasts, positions = self._split(variables)
        parameters = self._parameters(positions)
        # A harmonic that none of a register's keys can play was not fitted.
        bright = np.where(self.blend.T @ self.audible[:, 0] > 0, bright, SILENCE_DB)
        return Sound(self.recipe, parameters, bright - contrasts, bright)

    def loss(self, variables: Array) -> tuple[float, Array]:
        """The loss and its gradient: analytic for the tables, numerical for the parameters."""
        bright_db, contrasts, positions = self._split(variables)
        soft_db = bright_db - contrasts
        soft = 10 ** (self.blend @ soft_db / 20) * self.audible[:, 0]
        bright = 10 ** (self.blend @ bright_db / 20) * self.audible[:, 0]
        terms = voice.power_terms(soft, bright)
        nudged = positions + DIFFERENCE_STEP * np.eye(len(positions))
        rows = [self._parameters(row) for row in (positions, *nudged)]
        factors = voice.power_factors(rows, self.keys)
        stretch_factors = factors[0] @ TIME_WEIGHTS.T

        loss, by_power = self._spectral_loss(stretch_factors.mT @ terms)

        by_factor = terms @ by_power.mT @ TIME_WEIGHTS
        by_position = np.tensordot(factors[1:] - factors[0], by_factor, 3)
        by_term = stretch_factors @ by_power * terms / DB_PER_NEPER
        by_soft = self.blend.T @ (by_term[:, 0] + by_term[:, 1] / 2)
        by_bright = self.blend.T @ (by_term[:, 2] + by_term[:, 1] / 2)

        penalty, soft_slope, bright_slope = self._penalty(soft_db, bright_db)
        by_soft += soft_slope
        by_bright += bright_slope
        gradient = [
            by_bright + by_soft,
            -CONTRAST_UNIT_DB * by_soft @ CONTRAST_BASIS.T,
            by_position / DIFFERENCE_STEP,
        ]
        return loss + penalty, np.concatenate(gradient, axis=None)

    def _spectral_loss(self, power: Array) -> tuple[float, Array]:
        """The loss of powers by key, stretch and harmonic, and its gradient in them."""
        wide, narrow = power[:, :WIDE_STRETCHES], power[:, WIDE_STRETCHES:]
        mel_loss, by_mel = self.mel.loss(_multiply(wide, self.responses))
        harmonic_loss, by_narrow = self.harmonics.loss(narrow)
        by_wide = _multiply(by_mel, self.responses.mT)
        return (
            mel_loss + HARMONIC_LOSS_WEIGHT * harmonic_loss,
            np.concatenate([by_wide, HARMONIC_LOSS_WEIGHT * by_narrow], axis=1),
        )

    def _penalty(self, soft: Array, bright: Array) -> tuple[float, Array, Array]:
        """The penalty on tables in dB, and its gradients in the soft and the bright one."""
        steps = np.diff(np.eye(len(bright)), axis=0)
        roughness = steps.T @ steps / MAX_HARMONICS
        contrast, departure = bright - soft, bright - self.measured
        by_step = REGISTER_STEP_PENALTY * roughness @ bright
        by_contrast = CONTRAST_STEP_PENALTY * roughness @ contrast
        by_departure = DEPARTURE_PENALTY / MAX_HARMONICS * departure
        quadratic = by_step * bright + by_contrast * contrast + by_departure * departure

        powers = 10 ** (np.array([soft, bright]) / 10)
        totals = powers.sum(2, keepdims=True)
        difference = decibels(totals[1] / totals[0])
        limit = MAX_TABLE_DIFFERENCE_DB
        excess = difference - np.clip(difference, -limit, limit)
        shares = powers / totals
        by_excess = excess * shares

        shortfall = np.maximum(self.least_shares_db - decibels(shares), 0)
        by_shortfall = SHORTFALL_PENALTY * (shortfall.sum(2, keepdims=True) * shares - shortfall)
        limits = (excess**2).sum() + SHORTFALL_PENALTY * (shortfall**2).sum()
        return (
            float(quadratic.sum() + limits),
            2 * (by_shortfall[0] - by_contrast - by_excess[0]),
            2 * (by_shortfall[1] + by_step + by_contrast + by_departure + by_excess[1]),
        )

    def improve(self, variables: Array, iterations: int) -> tuple[float, Array]:
        """The loss and the variables after some iterations."""
        parameters = self.sound(variables).parameters
        self.responses = voice.mel_responses(parameters, self.keys, WIDE_WEIGHTS)
        result = optimize.minimize(
            self.loss,
            variables,
            jac=True,
            method="L-BFGS-B",
            bounds=self.bounds(),
            options={"maxiter": iterations},
        )
        return float(result.fun), result.x


def _multiply(rows: Array, matrices: Array) -> Array:
    """Each key's and stretch's row times its matrix, of which a key may have one for all."""
    if matrices.shape[1] == 1:
        return rows @ matrices[:, 0]
    return (rows[:, :, None] @ matrices)[:, :, 0]


def fit(recipe: Recipe, reference: Spectrograms) -> Sound:
    problem = Problem(recipe, reference)
    directions = (False, True) if "brightness" in recipe.fitted else (False,)
    trials = [problem.improve(problem.start(is_swelling), ITERATIONS // 4) for is_swelling in directions]
    _, variables = min(trials, key=lambda trial: trial[0])
    return problem.sound(problem.improve(variables, ITERATIONS)[1])
