"""Distributions of counts, sampled by inverse CDF."""

import abc
import functools
import math
from typing import Annotated, Literal

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.kernel.batches import Floats, Ints
from eventsim.kernel.draws import weighted_choice
from eventsim.kernel.scenario import Bounds, Fraction, NonNegative

MOST_CLAIMS = 10_000_000
_MOST_DISPERSION = 10_000
MeanCount = Annotated[float, Bounds(at_least=0, at_most=MOST_CLAIMS)]
Count = Annotated[int, Bounds(at_least=0, at_most=MOST_CLAIMS)]


@attrs.frozen(kw_only=True)
class _Panjer(abc.ABC):
    """Counts for which P(n) / P(n - 1) = a + b / n."""

    @property
    @abc.abstractmethod
    def moments(self) -> tuple[float, float]:
        """Mean and variance, which fix a and b."""

    @property
    def expected(self) -> float:
        return self.moments[0]

    def quantile(self, probabilities: Floats) -> Ints:
        lowest, cumulative = _cumulative(*self.moments)
        return lowest + np.searchsorted(cumulative, probabilities)


@functools.lru_cache(maxsize=512)
def _cumulative(mean: float, variance: float) -> tuple[int, Floats]:
    """The CDF from the lowest count worth tabulating. Built outward from the mode, so nothing overflows."""
    if mean == 0 or variance == 0:
        return round(mean), np.ones(1)
    a, a_plus_b = 1 - mean / variance, mean * mean / variance
    reach = 12 * math.sqrt(variance) + 45 * max(variance / mean, 1)
    lowest = max(int(mean - reach), 0)
    counts = np.arange(lowest + 1, int(mean + reach) + 1)
    ratios = np.maximum(a + (a_plus_b - a) / counts, 0)
    rising = int(np.count_nonzero(ratios >= 1))
    below, above = np.cumprod(1 / ratios[:rising][::-1])[::-1], np.cumprod(ratios[rising:])
    cumulative = np.cumsum(np.concatenate([below, [1.0], above]))
    return lowest, cumulative / cumulative[-1]


@attrs.frozen(kw_only=True)
class Poisson(_Panjer):
    """A Poisson count, for occurrences that are independent.

    mean: Expected count a year.
    """

    distribution: Literal["poisson"] = "poisson"
    mean: MeanCount

    @property
    def moments(self) -> tuple[float, float]:
        return self.mean, self.mean


@attrs.frozen(kw_only=True)
class NegativeBinomial(_Panjer):
    """A negative binomial count, which varies more than a Poisson count.

    mean: Expected count a year.
    variance: The variance of the count, which must be above the mean.
    """

    distribution: Literal["negative_binomial"] = "negative_binomial"
    mean: MeanCount
    variance: float

    def __attrs_post_init__(self) -> None:
        if not self.mean < self.variance <= self.mean * _MOST_DISPERSION:
            raise SettingError(
                "variance",
                f"must be above the mean ({self.mean:g}) and at most {_MOST_DISPERSION:,} times it. "
                "For a variance equal to the mean use 'poisson', and for a lower one 'binomial'",
            )

    @property
    def moments(self) -> tuple[float, float]:
        return self.mean, self.variance


@attrs.frozen(kw_only=True)
class Binomial(_Panjer):
    """At most one occurrence for each of a number of risks.

    trials: The number of risks.
    probability: The probability of an occurrence for each risk.
    """

    distribution: Literal["binomial"] = "binomial"
    trials: Count
    probability: Fraction

    @property
    def moments(self) -> tuple[float, float]:
        mean = self.trials * self.probability
        return mean, mean * (1 - self.probability)


@attrs.frozen(kw_only=True)
class Fixed(_Panjer):
    """The same count every year.

    count: The number of occurrences a year.
    """

    distribution: Literal["fixed"] = "fixed"
    count: Count

    @property
    def moments(self) -> tuple[float, float]:
        return self.count, 0


@attrs.frozen(kw_only=True)
class EmpiricalCount:
    """A count drawn from a list of values, such as the counts of past years.

    values: The counts.
    weights: Their relative probabilities; equal by default.
    """

    distribution: Literal["empirical"] = "empirical"
    values: tuple[Count, ...]
    weights: tuple[NonNegative, ...] | None = None

    def __attrs_post_init__(self) -> None:
        if not self.values:
            raise SettingError("values", "is empty. Give the counts that a year may have")
        if self.weights is not None and (len(self.weights) != len(self.values) or not any(self.weights)):
            raise SettingError("weights", "must have one weight for each of the values, and not all 0")

    @functools.cached_property
    def points(self) -> tuple[Ints, Floats]:
        """The different counts in order, and their chances."""
        counts, places = np.unique(self.values, return_inverse=True)
        weights = np.bincount(places, self.weights)
        return counts, weights / math.fsum(weights)

    @property
    def expected(self) -> float:
        return math.fsum(self.points[0] * self.points[1])

    @property
    def moments(self) -> tuple[float, float]:
        counts, chances = self.points
        return self.expected, math.fsum((counts - self.expected) ** 2 * chances)

    def quantile(self, probabilities: Floats) -> Ints:
        counts, chances = self.points
        return counts[weighted_choice(chances, probabilities)]


Frequency = Poisson | NegativeBinomial | Binomial | Fixed
