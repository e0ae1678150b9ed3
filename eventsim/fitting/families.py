"""The scenario's severities as a likelihood needs them, under the scenario's own names."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence

import attrs
import numpy as np
from scipy import special

from eventsim.fitting.estimates import Parameters
from eventsim.kernel.batches import Floats

Curve = Callable[..., Floats]


@attrs.frozen(kw_only=True)
class Family:
    """depth: Minus the logarithm of the survival function, from sizes and parameters.

    at: The parameters at a point of the search, whose axes are chosen to keep the likelihood's ridges straight.
    fixed: Its other keys in a scenario.
    """

    depth: Curve
    log_density: Curve
    at: Callable[[Floats], Parameters]
    start: Sequence[float]
    ranges: Mapping[str, tuple[float, float]]
    fixed: Mapping[str, float]
    signed: Collection[str] = ()

    def admits(self, parameters: Parameters) -> bool:
        return all(low <= parameters[name] <= high for name, (low, high) in self.ranges.items())


def families(sizes: Floats, threshold: float) -> dict[str, Family]:
    """By name, each starting near these sizes. Between equal fits, the earlier is preferred."""
    minimum, logs = threshold or float(sizes.min()), np.log(sizes)
    centre, spread, excess = float(np.median(logs)), float(logs.std()), float(np.median(sizes)) - threshold
    middle, above = math.exp(centre), {"above": threshold} if threshold else {}

    def generalised_depth(x: Floats, scale: float, shape: float) -> Floats:
        reach = np.maximum(x - threshold, 0) / scale
        return reach if shape == 0 else np.log1p(np.maximum(shape * reach, -1)) / shape

    return {
        "generalised_pareto": Family(
            depth=generalised_depth,
            log_density=lambda x, scale, shape: -np.log(scale) - (1 + shape) * generalised_depth(x, scale, shape),
            at=lambda point: {"scale": excess * np.exp(point[0]), "shape": point[1]},
            start=(0, 0.3),
            ranges={"shape": (-0.95, 20)},
            fixed={"threshold": threshold},
            signed=("shape",),
        ),
        "pareto": Family(
            depth=lambda x, shape: shape * np.log(np.maximum(x, minimum) / minimum),
            log_density=lambda x, shape: np.log(shape / x) - shape * np.log(x / minimum),
            at=lambda point: {"shape": np.exp(point[0])},
            start=(0,),
            ranges={"shape": (0.01, 10_000)},
            fixed={"minimum": minimum},
        ),
        "lomax": Family(
            depth=lambda x, scale, shape: shape * np.log1p(x / scale),
            log_density=lambda x, scale, shape: np.log(shape / scale) - (shape + 1) * np.log1p(x / scale),
            at=lambda point: {"scale": middle * np.exp(point[0]), "shape": np.exp(point[1])},
            start=(0, 0.7),
            ranges={"shape": (0.01, 10_000), "scale": (middle * 1e-6, math.inf)},
            fixed=above,
        ),
        "lognormal": Family(
            depth=lambda x, mu, sigma: -special.log_ndtr((mu - np.log(x)) / sigma),
            log_density=lambda x, mu, sigma: (
                -(((np.log(x) - mu) / sigma) ** 2) / 2 - np.log(x * sigma * math.sqrt(math.tau))
            ),
            at=lambda point: {"mu": centre - point[0] * np.exp(point[1]), "sigma": np.exp(point[1])},
            start=(0, math.log(min(spread, 8))),
            ranges={"mu": (-99, 99), "sigma": (1e-9, 12)},
            fixed=above,
            signed=("mu",),
        ),
        "weibull": Family(
            depth=lambda x, shape, scale: (x / scale) ** shape,
            log_density=lambda x, shape, scale: np.log(shape / x) + shape * np.log(x / scale) - (x / scale) ** shape,
            at=lambda point: {"shape": np.exp(point[0]), "scale": middle * np.exp(-point[1] / np.exp(point[0]))},
            start=(math.log(min(max(0.5 / spread, 0.1), 100)), 0),
            ranges={"shape": (0.05, 10_000), "scale": (1e-100, 1e100)},
            fixed=above,
        ),
        "gamma": Family(
            depth=lambda x, shape, scale: -np.log(special.gammaincc(shape, x / scale)),
            log_density=lambda x, shape, scale: (
                shape * np.log(x / scale) - x / scale - np.log(x) - special.gammaln(shape)
            ),
            at=lambda point: {"shape": np.exp(point[0]), "scale": middle * np.exp(point[1] - point[0])},
            start=(0, math.log(max(sizes.mean(), sizes.max() / 100) / middle)),
            ranges={"shape": (0.01, 10_000)},
            fixed=above,
        ),
    }
