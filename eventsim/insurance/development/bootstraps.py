"""Run-offs of a valuation, from standard normals. Each first draws the true factors, and then every payment.

Whatever is drawn is lognormal with the model's mean and variance, so no amount changes its sign by chance.
"""

import abc
import enum
import functools
from typing import NamedTuple

import attrs
import numpy as np

from eventsim.insurance.development.over_dispersed_poisson import backed_out, scale_of
from eventsim.insurance.development.re_reserving import total
from eventsim.insurance.development.reserving import Calibration, Reserving
from eventsim.insurance.development.valuation import Valuation
from eventsim.kernel import portable_math
from eventsim.kernel.batches import Floats, Ints

# A column of a redrawn triangle may hold amounts of both signs, and a sum near 0 would give a factor without a mean.
_LEAST_PART_OF_A_VOLUME = 0.1


class _Use(enum.IntEnum):
    FACTOR = 0
    PAST_MOVEMENT = 1
    PAYMENT = 2
    CALENDAR_YEAR = 3


Purpose = tuple[int, int, int]
"""A use, an origin, and a step or a period."""


class RunOff(NamedTuple):
    """`payments` are by period, origin and path. They include the `calendar_index`, which is by year and path."""

    payments: Floats
    calendar_index: Floats | None = None


def lognormal_around(mean: Floats, variance: Floats, normals: Floats) -> Floats:
    """It has the sign of its mean, and is 0 if that is."""
    square = mean * mean
    log_variance = portable_math.log(1 + variance / (square + (square == 0)))
    return mean * portable_math.exp(np.sqrt(log_variance) * normals - log_variance / 2)


@attrs.frozen(eq=False)
class Bootstrap(abc.ABC):
    valuation: Valuation

    @functools.cached_property
    def normals(self) -> list[Purpose]:
        """What each of a path's normals is for. So a cell keeps its chance when a tail or an origin is added."""
        valuation = self.valuation
        payments = [
            (_Use.PAYMENT, origin, period)
            for period in range(valuation.periods)
            for origin in valuation.open_in(period).tolist()
        ]
        return [*self._for_estimates, *payments, *self._for_calendar]

    @property
    def _for_estimates(self) -> list[Purpose]:
        return [(_Use.FACTOR, 0, step) for step in range(len(self.valuation.development.factors))]

    @property
    def _for_calendar(self) -> list[Purpose]:
        return []

    @abc.abstractmethod
    def _estimates(self, normals: Floats) -> tuple[Floats, Floats]:
        """The true factors by step and path, and the amounts that they apply to by origin and path."""

    @abc.abstractmethod
    def _step(self, paid: Floats, expected: Floats, factors: Floats, steps: Ints, normals: Floats) -> Floats:
        """The next payments of origins that have `paid` so much, and were `expected` to under the true factors."""

    def run_off(self, normals: Floats) -> RunOff:
        valuation, used = self.valuation, len(self._for_estimates)
        factors, expected = self._estimates(normals[:used])
        paid, payments = expected.copy(), np.zeros((valuation.periods, *expected.shape))
        for period in range(valuation.periods):
            origins = valuation.open_in(period)
            steps, own = valuation.triangle.latest_age[origins] + period, normals[used : used + len(origins)]
            payments[period, origins] = self._step(paid[origins], expected[origins], factors[steps], steps, own)
            paid += payments[period]
            expected[origins] *= factors[steps]
            used += len(origins)
        payments *= valuation.scale
        return RunOff(payments)


@attrs.frozen(eq=False)
class Mack(Bootstrap):
    error_multiple: float = 1.0

    def _estimates(self, normals: Floats) -> tuple[Floats, Floats]:
        development = self.valuation.development
        variances = development.factor_variances[:, None] * (self.error_multiple * self.error_multiple)
        latest = np.repeat(self.valuation.developing.latest[:, None], normals.shape[1], axis=1)
        return lognormal_around(development.factors[:, None], variances, normals), latest

    def _step(self, paid: Floats, expected: Floats, factors: Floats, steps: Ints, normals: Floats) -> Floats:
        variances = self.valuation.development.variances[steps, None] * (self.error_multiple * self.error_multiple)
        return lognormal_around(paid * factors, np.abs(paid) * variances, normals) - paid


@attrs.frozen(eq=False)
class OverDispersedPoisson(Bootstrap):
    """It draws the past again around the fitted movements, and takes the chain ladder of that for the truth."""

    scale: float
    fitted: Floats
    """The past movements by origin and age, with NaN for the future."""

    @staticmethod
    def of(valuation: Valuation) -> "OverDispersedPoisson":
        scale = scale_of(valuation.triangle, valuation.development)
        fitted = np.diff(backed_out(valuation.developing, valuation.development), axis=1, prepend=0)
        return OverDispersedPoisson(valuation, scale, fitted)

    @property
    def _for_estimates(self) -> list[Purpose]:
        cells = np.argwhere(~np.isnan(self.fitted)).tolist()
        return [*super()._for_estimates, *((_Use.PAST_MOVEMENT, origin, age) for origin, age in cells)]

    def _estimates(self, normals: Floats) -> tuple[Floats, Floats]:
        development, triangle = self.valuation.development, self.valuation.triangle
        steps, is_past = len(development.factors), ~np.isnan(self.fitted)
        means, amounts = self.fitted[is_past][:, None], np.zeros((*self.fitted.shape, normals.shape[1]))
        amounts[is_past] = lognormal_around(means, self.scale * np.abs(means), normals[steps:])
        amounts = np.cumsum(amounts, axis=1)
        # A tail has no past, so its factor is drawn as Mack's is.
        factors = lognormal_around(development.factors[:, None], development.factor_variances[:, None], normals[:steps])
        fitted = np.cumsum(np.nan_to_num(self.fitted), axis=1)
        for step, used in enumerate(self.valuation.selection.ratios_in(triangle).T):
            if volume := fitted[used, step].sum():
                starts, ends = (total(amounts[used, age]) for age in (step, step + 1))
                held_off_zero = np.maximum(starts / volume, _LEAST_PART_OF_A_VOLUME) * volume
                # One over a drawn volume is too large on average, by about its squared coefficient of variation.
                excess = self.scale * np.abs(np.nan_to_num(self.fitted[used, : step + 1])).sum() / (volume * volume)
                factors[step] = 1 + (ends - starts) / (held_off_zero * (1 + excess))
        return factors, amounts[:, -1].copy()

    def _step(self, paid: Floats, expected: Floats, factors: Floats, steps: Ints, normals: Floats) -> Floats:
        mean = expected * (factors - 1)
        return lognormal_around(mean, self.scale * np.abs(mean), normals)


@attrs.frozen(eq=False)
class Calibrated(Mack):
    """Mack's run-off with wider errors, under a shock in each calendar year that stays in all later payments.

    Each shock has a mean of 1 and is independent of the rest, so the mean is still the reserve.
    """

    calendar_volatility: float = 0.0

    @staticmethod
    def of(valuation: Valuation, calibration: Calibration) -> "Calibrated":
        return Calibrated(valuation, calibration.error_multiple, calibration.calendar_volatility)

    @property
    def _for_calendar(self) -> list[Purpose]:
        return [(_Use.CALENDAR_YEAR, 0, year) for year in range(self.valuation.years)]

    def run_off(self, normals: Floats) -> RunOff:
        payments, variance = super().run_off(normals).payments, self.calendar_volatility * self.calendar_volatility
        shocks = lognormal_around(np.ones(1), np.full(1, variance), normals[len(normals) - self.valuation.years :])
        index = np.asarray(np.cumprod(shocks, axis=0))
        payments *= index[np.arange(len(payments)) // self.valuation.experience.steps_a_year, None]
        return RunOff(payments, index)


def bootstrap_of(reserving: Reserving, valuation: Valuation) -> Bootstrap:
    if reserving.uncertainty == "calibrated":
        return Calibrated.of(valuation, reserving.calibration)
    return Mack(valuation) if reserving.uncertainty == "mack" else OverDispersedPoisson.of(valuation)
