"""The distributions of sizes that have parameters."""

import abc
import functools
import math
from typing import Annotated, Literal

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.kernel import portable_math
from eventsim.kernel.batches import Floats
from eventsim.kernel.scenario import Bounds, NonNegative, Positive

Shape = Annotated[float, Bounds(at_least=0.01, at_most=10_000)]
_RAREST = 1e-250


@attrs.frozen(kw_only=True)
class BaseSeverity(abc.ABC):
    """What all have.

    maximum: Larger sizes are capped at this.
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
class Truncatable(BaseSeverity):
    """One that may be given only from a threshold on.

    above: Truncates the distribution from below, so that only sizes above this occur.
    """

    above: Positive | None = None

    def _check_above(self) -> None:
        if self.above is not None and not self.survival(0) * self._survival(self.above) > 0:
            raise SettingError("above", "leaves no size that can occur. Lower it")

    def quantile(self, probabilities: Floats) -> Floats:
        if self.above is None:
            return BaseSeverity.quantile(self, probabilities)
        return np.clip(self._exceeded((1 - probabilities) * self._survival(self.above)), self.above, self.maximum)

    def survival(self, size: float) -> float:
        if self.above is None:
            return BaseSeverity.survival(self, size)
        reached = self._survival(self.above)
        return BaseSeverity.survival(self, max(size, self.above)) / reached if reached > _RAREST else 0.0

    def limited_mean(self, limit: float = math.inf) -> float:
        if self.above is None:
            return BaseSeverity.limited_mean(self, limit)
        return float(self.limited_moment(1, np.array([max(limit, 0)]))[0])

    def limited_moment(self, order: int, limits: Floats) -> Floats:
        """E[min(X, limit) ^ order]. A limit may be infinite, and so may a moment."""
        limits, start = np.minimum(limits, self.maximum or math.inf), self.above or 0.0
        with np.errstate(all="ignore"):
            below, beyond, survival = self._partial_moments(order, np.maximum(limits, start))
            if self.above is not None:
                (not_below,), (all_beyond,), (reached,) = self._partial_moments(order, np.array([start]))
                # Of two ways to the same difference, the one between the smaller numbers keeps its digits.
                below = np.where(below < all_beyond, below - not_below, all_beyond - beyond) / reached
                survival = survival / reached
            return np.asarray(below + np.where(np.isinf(limits), 0, limits**order * survival))

    @abc.abstractmethod
    def _exceeded(self, chances: Floats) -> Floats:
        """The sizes that are exceeded with these chances, however small."""

    @abc.abstractmethod
    def _partial_moments(self, order: int, limits: Floats) -> tuple[Floats, Floats, Floats]:
        """E[X ^ order; X <= limit], the same for X > limit, and P(X > limit)."""


@attrs.frozen(kw_only=True)
class _ParetoFamily(BaseSeverity):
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
    shape: The tail index. The variance is infinite if it is 2 or less, and the mean if it is 1 or less.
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
    above: Truncates the distribution from below, so that only sizes above this occur.
    """

    distribution: Literal["lomax"] = "lomax"
    scale: Positive
    shape: Shape
    above: Positive | None = None

    def parameters(self) -> tuple[float, float, float]:
        start = self.above or 0.0
        return start, (self.scale + start) / self.shape, 1 / self.shape


@attrs.frozen(kw_only=True)
class GeneralisedPareto(_ParetoFamily):
    """P(X > threshold + y) = (1 + shape y / scale) ^ (-1 / shape).

    threshold: The smallest size.
    scale: The scale.
    shape: Xi, the reciprocal of the tail index. At 0 the tail is exponential, and below 0 it is bounded.
    """

    distribution: Literal["generalised_pareto"] = "generalised_pareto"
    threshold: NonNegative = 0.0
    scale: Positive
    shape: Annotated[float, Bounds(at_least=-100, at_most=100)]

    def parameters(self) -> tuple[float, float, float]:
        return self.threshold, self.scale, self.shape


@attrs.frozen(kw_only=True)
class Lognormal(Truncatable):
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
        self._check_above()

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

    def _exceeded(self, chances: Floats) -> Floats:
        mu, sigma = self.log_moments
        return portable_math.exp(mu - sigma * portable_math.normal_quantile(chances))

    def _partial_moments(self, order: int, limits: Floats) -> tuple[Floats, Floats, Floats]:
        (mu, sigma), normal = self.log_moments, portable_math.special().ndtr
        score = (np.log(limits) - mu) / max(sigma, 1e-300)
        whole = np.exp(order * mu + (order * sigma) ** 2 / 2)
        return whole * normal(score - order * sigma), whole * normal(order * sigma - score), normal(-score)


@attrs.frozen(kw_only=True)
class Gamma(Truncatable):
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
        self._check_above()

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

    def _exceeded(self, chances: Floats) -> Floats:
        shape, scale = self.shape_and_scale()
        return np.asarray(scale * portable_math.special().gammainccinv(shape, chances))

    def _partial_moments(self, order: int, limits: Floats) -> tuple[Floats, Floats, Floats]:
        (shape, scale), special = self.shape_and_scale(), portable_math.special()
        whole, at = scale**order * special.poch(shape, order), (shape + order, limits / scale)
        return whole * special.gammainc(*at), whole * special.gammaincc(*at), special.gammaincc(shape, limits / scale)


@attrs.frozen(kw_only=True)
class Weibull(Truncatable):
    """P(X > x) = exp(-(x / scale) ^ shape).

    shape: The shape.
    scale: The scale.
    """

    distribution: Literal["weibull"] = "weibull"
    shape: Shape
    scale: Positive

    def __attrs_post_init__(self) -> None:
        self._check_above()

    def _quantile(self, probabilities: Floats) -> Floats:
        return self._exceeded(1 - probabilities)

    def _exceeded(self, chances: Floats) -> Floats:
        return self.scale * portable_math.power(-portable_math.log(chances), 1 / self.shape)

    def _partial_moments(self, order: int, limits: Floats) -> tuple[Floats, Floats, Floats]:
        depth, power, special = (limits / self.scale) ** self.shape, 1 + order / self.shape, portable_math.special()
        whole = self.scale**order * special.gamma(power)
        return whole * special.gammainc(power, depth), whole * special.gammaincc(power, depth), np.exp(-depth)

    def _depth(self, size: float) -> float:
        return math.exp(min(self.shape * math.log(size / self.scale), 700)) if size > 0 else 0.0

    def _survival(self, size: float) -> float:
        return math.exp(-self._depth(size))

    def _limited_mean(self, limit: float) -> float:
        below = float(portable_math.special().gammainc(1 / self.shape, self._depth(limit)))
        return self.scale * math.gamma(1 + 1 / self.shape) * below


@attrs.frozen(kw_only=True)
class Normal(BaseSeverity):
    """Give `mean`, and either `sd` or `cv`. A year that would fall below 0 counts as 0.

    mean: The mean.
    sd: The standard deviation.
    cv: The standard deviation over the mean.
    """

    distribution: Literal["normal"] = "normal"
    mean: Positive
    sd: Positive | None = None
    cv: Positive | None = None

    def __attrs_post_init__(self) -> None:
        if (self.sd is None) == (self.cv is None):
            raise SettingError("", "needs either sd or cv, and not both")

    @property
    def deviation(self) -> float:
        return self.sd or self.mean * (self.cv or 0)

    def _quantile(self, probabilities: Floats) -> Floats:
        return np.maximum(self.mean + self.deviation * portable_math.normal_quantile(probabilities), 0)

    def _survival(self, size: float) -> float:
        return math.erfc((size - self.mean) / self.deviation / math.sqrt(2)) / 2

    def _limited_mean(self, limit: float) -> float:
        return float(self.limited_moment(1, np.array([limit]))[0])

    def limited_moment(self, order: int, limits: Floats) -> Floats:
        """E[min(X, limit) ^ order], for the first two orders."""
        mean, sd, normal = self.mean, self.deviation, portable_math.special().ndtr
        limits = np.minimum(limits, min(self.maximum or math.inf, mean + 40 * sd))

        def below(sizes: Floats) -> Floats:
            score = (sizes - mean) / sd
            density = np.exp(-score * score / 2) / math.sqrt(2 * math.pi)
            if order == 1:
                return np.asarray(mean * normal(score) - sd * density)
            return np.asarray((mean * mean + sd * sd) * normal(score) - sd * (mean + sizes) * density)

        return np.asarray(below(limits) - below(np.zeros(1)) + limits**order * normal((mean - limits) / sd))
