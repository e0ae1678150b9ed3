"""Fits the number of claims a year."""

import math
from typing import Any

import attrs
import numpy as np
from scipy import special

from eventsim.fitting.estimates import Estimate, Parameters, maximised
from eventsim.kernel.batches import Floats


@attrs.frozen(eq=False)
class CountFit:
    distribution: str
    estimate: Estimate

    @property
    def frequency(self) -> dict[str, Any]:
        """As a scenario gives it."""
        return {"distribution": self.distribution, **self.estimate.parameters}


def ranked(counts: Floats, exposures: Floats) -> list[CountFit]:
    """The lowest AIC first. A year's `exposures` is its expected count over that of the year to be simulated."""
    arrangements, rate = float(special.gammaln(counts + 1).sum()), math.log(counts.sum() / exposures.sum())

    def poisson(given: Parameters) -> float:
        means = given["mean"] * exposures
        return float((special.xlogy(counts, means) - means).sum()) - arrangements

    def negative_binomial(given: Parameters) -> float:
        if not 1e-4 <= (excess := given["variance"] / given["mean"] - 1) <= 9_000:
            return -math.inf
        size, odds = given["mean"] / excess, excess * exposures
        terms = special.gammaln(counts + size) - special.gammaln(size) + special.xlogy(counts, odds)
        return float((terms - (counts + size) * np.log1p(odds)).sum()) - arrangements

    def mean_and_variance(point: Floats) -> Parameters:
        return {"mean": np.exp(point[0]), "variance": np.exp(point[0]) * (1 + np.exp(point[1]))}

    fits = [CountFit("poisson", maximised(poisson, lambda point: {"mean": np.exp(point[0])}, [rate]))]
    if len(counts) > 1:
        fits.append(CountFit("negative_binomial", maximised(negative_binomial, mean_and_variance, [rate, 0])))
    return sorted(fits, key=lambda fit: fit.estimate.aic)
