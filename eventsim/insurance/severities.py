"""Distributions of sizes, in currency units or as fractions of value, sampled by inverse CDF."""

import math
from typing import Annotated, Literal

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.kernel import portable_math
from eventsim.kernel.batches import Floats
from eventsim.kernel.scenario import Bounds, NonNegative, Positive


@attrs.frozen(kw_only=True)
class Pareto:
    """P(X > x) = (minimum / x) ^ shape.

    minimum: The smallest size.
    shape: The tail index. The variance is infinite up to 2, and the mean up to 1.
    """

    distribution: Literal["pareto"] = "pareto"
    minimum: Positive
    shape: Positive

    def quantile(self, probabilities: Floats) -> Floats:
        return self.minimum * portable_math.power(1 - probabilities, -1 / self.shape)

    def survival(self, size: float) -> float:
        return 1.0 if size <= self.minimum else math.pow(self.minimum / size, self.shape)


@attrs.frozen(kw_only=True)
class Lognormal:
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
    cv: NonNegative | None = None

    def __attrs_post_init__(self) -> None:
        given = {name for name in ("mu", "sigma", "mean", "cv") if getattr(self, name) is not None}
        if given not in ({"mu", "sigma"}, {"mean", "cv"}):
            raise SettingError("", "needs either mu and sigma, or mean and cv, and not both pairs")

    @property
    def log_moments(self) -> tuple[float, float]:
        if self.mean is None:
            return self.mu or 0.0, self.sigma or 0.0
        cv = self.cv or 0.0
        variance = float(portable_math.log(1 + cv * cv))
        return float(portable_math.log(self.mean)) - variance / 2, math.sqrt(variance)

    def quantile(self, probabilities: Floats) -> Floats:
        mu, sigma = self.log_moments
        return portable_math.exp(mu + sigma * portable_math.normal_quantile(probabilities))

    def survival(self, size: float) -> float:
        mu, sigma = self.log_moments
        if size <= 0 or sigma == 0:
            return float(size < np.exp(mu))
        return math.erfc((math.log(size) - mu) / (sigma * math.sqrt(2))) / 2


Severity = Pareto | Lognormal
