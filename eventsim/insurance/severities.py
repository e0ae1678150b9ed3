"""Distributions of sizes, in currency units or as fractions of value, sampled by inverse CDF."""

import abc
import functools
import math
from collections.abc import Mapping
from typing import Annotated, Literal

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.money import CENTS_PER_UNIT
from eventsim.kernel import portable_math
from eventsim.kernel.batches import Floats
from eventsim.kernel.draws import weighted_choice
from eventsim.kernel.scenario import Bounds, NonNegative, Positive
from eventsim.kernel.sources import Column, TableFile

Shape = Annotated[float, Bounds(at_least=0.01, at_most=10_000)]


@attrs.frozen(kw_only=True)
class _Severity(abc.ABC):
    """What all have.

    maximum: Larger sizes are cut down to this.
    """

    maximum: Positive | None = None

    def quantile(self, probabilities: Floats) -> Floats:
        sizes = self._quantile(probabilities)
        return sizes if self.maximum is None else np.minimum(sizes, self.maximum)

    def survival(self, size: float) -> float:
        """P(X > size)."""
        return 0.0 if self.maximum is not None and size >= self.maximum else self._survival(size)

    def limited_mean(self, limit: float = math.inf) -> float:
        """E[min(X, limit)], in closed form."""
        limit = min(limit, self.maximum or math.inf)
        return self._limited_mean(limit) if limit > 0 else 0.0

    @property
    def tail_index(self) -> float:
        """Moments of this order and above are infinite."""
        return self._tail_index() if self.maximum is None else math.inf

    def _tail_index(self) -> float:
        return math.inf

    def _needs_one_pair(self, *pairs: tuple[str, str]) -> None:
        given = {name for pair in pairs for name in pair if getattr(self, name) is not None}
        if given not in map(set, pairs):
            raise SettingError("", f"needs either {', or '.join(map(' and '.join, pairs))}, and not both pairs")

    @abc.abstractmethod
    def _quantile(self, probabilities: Floats) -> Floats: ...

    @abc.abstractmethod
    def _survival(self, size: float) -> float: ...

    @abc.abstractmethod
    def _limited_mean(self, limit: float) -> float: ...


@attrs.frozen(kw_only=True)
class _ParetoFamily(_Severity):
    """Above a threshold, P(X > threshold + y) = (1 + xi y / scale) ^ (-1 / xi)."""

    @abc.abstractmethod
    def parameters(self) -> tuple[float, float, float]:
        """Threshold, scale and xi."""

    def _quantile(self, probabilities: Floats) -> Floats:
        threshold, scale, xi = self.parameters()
        depth = -portable_math.log(1 - probabilities)
        return threshold + (scale * depth if abs(xi) < 1e-8 else scale / xi * (portable_math.exp(xi * depth) - 1))

    def _depth(self, size: float) -> float:
        """Minus the logarithm of the survival function."""
        threshold, scale, xi = self.parameters()
        excess = max(size - threshold, 0) / scale
        return excess if xi == 0 else math.log1p(xi * excess) / xi if xi * excess > -1 else math.inf

    def _survival(self, size: float) -> float:
        return math.exp(-self._depth(size))

    def _limited_mean(self, limit: float) -> float:
        threshold, scale, xi = self.parameters()
        depth = self._depth(limit)
        return min(limit, threshold) + scale * (depth if xi == 1 else math.expm1((xi - 1) * depth) / (xi - 1))

    def _tail_index(self) -> float:
        xi = self.parameters()[2]
        return 1 / xi if xi > 0 else math.inf


@attrs.frozen(kw_only=True)
class Pareto(_ParetoFamily):
    """P(X > x) = (minimum / x) ^ shape.

    minimum: The smallest size.
    shape: The tail index. The variance is infinite up to 2, and the mean up to 1.
    """

    distribution: Literal["pareto"] = "pareto"
    minimum: Positive
    shape: Shape

    def parameters(self) -> tuple[float, float, float]:
        return self.minimum, self.minimum / self.shape, 1 / self.shape


@attrs.frozen(kw_only=True)
class Lomax(_ParetoFamily):
    """P(X > x) = (scale / (scale + x)) ^ shape.

    scale: The scale.
    shape: The tail index.
    """

    distribution: Literal["lomax"] = "lomax"
    scale: Positive
    shape: Shape

    def parameters(self) -> tuple[float, float, float]:
        return 0.0, self.scale / self.shape, 1 / self.shape


@attrs.frozen(kw_only=True)
class GeneralisedPareto(_ParetoFamily):
    """P(X > threshold + y) = (1 + shape y / scale) ^ (-1 / shape).

    threshold: The smallest size.
    scale: The scale.
    shape: Xi, the reciprocal of the tail index. At 0 the tail is exponential, and below 0 bounded.
    """

    distribution: Literal["generalised_pareto"] = "generalised_pareto"
    threshold: NonNegative = 0.0
    scale: Positive
    shape: Annotated[float, Bounds(at_least=-100, at_most=100)]

    def parameters(self) -> tuple[float, float, float]:
        return self.threshold, self.scale, self.shape


@attrs.frozen(kw_only=True)
class Lognormal(_Severity):
    """Give either `mu` and `sigma`, or `mean` and `cv`.

    mu: Mean of the logarithm.
    sigma: Standard deviation of the logarithm.
    mean: Mean size.
    cv: Standard deviation over the mean.
    """

    distribution: Literal["lognormal"] = "lognormal"
    mu: Annotated[float, Bounds(at_least=-100, at_most=100)] | None = None
    sigma: Annotated[float, Bounds(at_least=0, at_most=20)] | None = None
    mean: Positive | None = None
    cv: Annotated[float, Bounds(at_least=0, at_most=10_000)] | None = None

    def __attrs_post_init__(self) -> None:
        self._needs_one_pair(("mu", "sigma"), ("mean", "cv"))

    @functools.cached_property
    def log_moments(self) -> tuple[float, float]:
        if self.mean is None:
            return self.mu or 0.0, self.sigma or 0.0
        cv = self.cv or 0.0
        variance = float(portable_math.log(1 + cv * cv))
        return float(portable_math.log(self.mean)) - variance / 2, math.sqrt(variance)

    def _quantile(self, probabilities: Floats) -> Floats:
        mu, sigma = self.log_moments
        return portable_math.exp(mu + sigma * portable_math.normal_quantile(probabilities))

    def _survival(self, size: float) -> float:
        mu, sigma = self.log_moments
        if size <= 0 or sigma == 0:
            return float(size < math.exp(mu))
        return math.erfc((math.log(size) - mu) / (sigma * math.sqrt(2))) / 2

    def _limited_mean(self, limit: float) -> float:
        mu, sigma = self.log_moments
        mean = math.exp(mu + sigma * sigma / 2)
        if sigma == 0 or limit == math.inf:
            return min(mean, limit)
        below = mean * math.erfc((mu + sigma * sigma - math.log(limit)) / (sigma * math.sqrt(2))) / 2
        return below + limit * self._survival(limit)


@attrs.frozen(kw_only=True)
class Gamma(_Severity):
    """Give either `shape` and `scale`, or `mean` and `cv`.

    shape: The shape.
    scale: The scale.
    mean: Mean size.
    cv: Standard deviation over the mean.
    """

    distribution: Literal["gamma"] = "gamma"
    shape: Shape | None = None
    scale: Positive | None = None
    mean: Positive | None = None
    cv: Annotated[float, Bounds(at_least=0.01, at_most=10)] | None = None

    def __attrs_post_init__(self) -> None:
        self._needs_one_pair(("shape", "scale"), ("mean", "cv"))

    def shape_and_scale(self) -> tuple[float, float]:
        if self.mean is None or self.cv is None:
            return self.shape or 0.0, self.scale or 0.0
        return 1 / (self.cv * self.cv), self.mean * self.cv * self.cv

    def _quantile(self, probabilities: Floats) -> Floats:
        shape, scale = self.shape_and_scale()
        sizes: Floats = scale * portable_math.special().gammaincinv(shape, probabilities)
        return sizes

    def _survival(self, size: float) -> float:
        shape, scale = self.shape_and_scale()
        return float(portable_math.special().gammaincc(shape, size / scale))

    def _limited_mean(self, limit: float) -> float:
        shape, scale = self.shape_and_scale()
        below = shape * scale * float(portable_math.special().gammainc(shape + 1, limit / scale))
        return below if limit == math.inf else below + limit * self._survival(limit)


@attrs.frozen(kw_only=True)
class Weibull(_Severity):
    """P(X > x) = exp(-(x / scale) ^ shape).

    shape: The shape.
    scale: The scale.
    """

    distribution: Literal["weibull"] = "weibull"
    shape: Shape
    scale: Positive

    def _quantile(self, probabilities: Floats) -> Floats:
        return self.scale * portable_math.power(-portable_math.log(1 - probabilities), 1 / self.shape)

    def _depth(self, size: float) -> float:
        return math.exp(min(self.shape * math.log(size / self.scale), 700)) if size > 0 else 0.0

    def _survival(self, size: float) -> float:
        return math.exp(-self._depth(size))

    def _limited_mean(self, limit: float) -> float:
        below = float(portable_math.special().gammainc(1 / self.shape, self._depth(limit)))
        return self.scale * math.gamma(1 + 1 / self.shape) * below


@attrs.frozen(kw_only=True)
class Sample(TableFile):
    """Observed sizes.

    amount: The column that holds them.
    """

    amount: str = "amount"

    layout = "sample"

    def wanted(self) -> Mapping[str, Column]:
        return {"amount": Column("money", (self.amount,))}

    def check(self) -> None:
        self.refuse_if_empty()


@attrs.frozen(kw_only=True)
class Empirical(_Severity):
    """One of some given sizes. Give `values` or `sample`.

    values: The sizes.
    weights: Their relative chances; equal by default.
    sample: A file of sizes.
    """

    distribution: Literal["empirical"] = "empirical"
    values: tuple[NonNegative, ...] | None = None
    weights: tuple[NonNegative, ...] | None = None
    sample: Sample | None = None

    def __attrs_post_init__(self) -> None:
        if bool(self.values) == (self.sample is not None):
            raise SettingError("", "needs either a list of values or a sample file")
        if self.weights is not None and (len(self.weights) != len(self.values or ()) or not any(self.weights)):
            raise SettingError("weights", "must have one weight for each of the values, and not all 0")

    @functools.cached_property
    def points(self) -> tuple[Floats, Floats]:
        """The sizes in order, and their chances."""
        sizes = np.array(self.values, float) if self.sample is None else self.sample.rows["amount"] / CENTS_PER_UNIT
        weights = np.ones(len(sizes)) if self.weights is None else np.array(self.weights)
        order = np.argsort(sizes, kind="stable")
        return sizes[order], weights[order] / math.fsum(weights)

    def _quantile(self, probabilities: Floats) -> Floats:
        sizes, chances = self.points
        return sizes[weighted_choice(chances, probabilities)]

    def _survival(self, size: float) -> float:
        sizes, chances = self.points
        return math.fsum(chances[sizes > size])

    def _limited_mean(self, limit: float) -> float:
        sizes, chances = self.points
        return math.fsum(np.minimum(sizes, limit) * chances)


Severity = Pareto | Lomax | GeneralisedPareto | Lognormal | Gamma | Weibull | Empirical


def cautions(key: str, severity: Severity) -> list[str]:
    """Warnings about a severity that is in currency units."""
    found = []
    if severity.tail_index <= 2:
        what = "mean, so no mean or TVaR" if severity.tail_index <= 1 else "variance, so no standard deviation"
        found.append(
            f"{key} has an infinite {what} of uncapped losses converges, and the intervals of means are too narrow. "
            "A `maximum` would make it finite."
        )
    if 0 < severity.quantile(np.array([0.5]))[0] < 100:
        found.append(f"{key} gives amounts so small that rounding to cents distorts them. Give units, not millions.")
    return found
