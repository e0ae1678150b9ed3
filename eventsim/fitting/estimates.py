"""Maximum likelihood, with standard errors from the curvature at the maximum."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence

import attrs
import numpy as np
from scipy import optimize

from eventsim.kernel.batches import Floats

Parameters = Mapping[str, float]
Likelihood = Callable[[Parameters], float]

_STEP = 2e-4
_NEAR_THE_EDGE = 5e-3
_FLAT = 1e-2
_Z = 1.959964


@attrs.frozen(eq=False)
class Estimate:
    """`covariance` is that of the `signed` parameters and of the others' logarithms. None on an edge, or where flat."""

    parameters: Parameters
    log_likelihood: float
    covariance: Floats | None
    signed: Collection[str]
    point: Floats

    @property
    def aic(self) -> float:
        return 2 * len(self.parameters) - 2 * self.log_likelihood

    def _spreads(self) -> dict[str, float]:
        spreads = () if self.covariance is None else np.sqrt(np.diag(self.covariance)).tolist()
        return dict(zip(self.parameters, spreads, strict=False))

    @property
    def errors(self) -> dict[str, float]:
        return {
            name: each * (1 if name in self.signed else self.parameters[name]) for name, each in self._spreads().items()
        }

    @property
    def correlation(self) -> float | None:
        if self.covariance is None or len(self.parameters) != 2:
            return None
        return float(self.covariance[0, 1] / math.prod(self._spreads().values()))

    def columns(self) -> dict[str, float]:
        """Each parameter, with its standard error and its 95% interval."""
        found = dict(self.parameters)
        for name, spread in self._spreads().items():
            value, reach = self.parameters[name], min(_Z * spread, 100)
            ends = (
                (value - reach, value + reach)
                if name in self.signed
                else (value / math.exp(reach), value * math.exp(reach))
            )
            found |= {f"{name}_se": self.errors[name], f"{name}_low": ends[0], f"{name}_high": ends[1]}
        return found


def maximised(
    likelihood: Likelihood,
    at: Callable[[Floats], Parameters],
    start: Sequence[float] | Floats,
    signed: Collection[str] = (),
) -> Estimate:
    """`at` gives the parameters at a point of the search. The log-likelihood is -inf outside their range."""

    def loss(point: Floats) -> float:
        with np.errstate(all="ignore"):
            value = -likelihood(at(point)) if np.abs(point).max() < 300 else math.inf
        return value if math.isfinite(value) else 1e300

    def reported(point: Floats) -> Floats:
        return np.array([value if name in signed else math.log(value) for name, value in at(point).items()])

    point, axes = np.array(start, float), np.eye(len(start))
    for size in (0.4, 0.05):  # a fresh simplex frees one that has collapsed along a ridge
        options = {
            "initial_simplex": np.vstack([point, point + size * axes]),
            "xatol": 1e-7,
            "fatol": 1e-8,
            "maxfev": 1500,
        }
        point = optimize.minimize(loss, point, method="Nelder-Mead", options=options).x
    covariance = None
    if max(loss(point + sign * _NEAR_THE_EDGE * axis) for axis in axes for sign in (-1, 1)) < 1e300:
        steps = _STEP * axes
        curvature = np.array(
            [
                [loss(point + a + b) - loss(point + a - b) - loss(point - a + b) + loss(point - a - b) for a in steps]
                for b in steps
            ]
        ) / (4 * _STEP**2)
        if np.abs(curvature).max() < 1e200 and np.linalg.eigvalsh(curvature)[0] > _FLAT:
            slopes = np.array([reported(point + step) - reported(point - step) for step in steps]).T / (2 * _STEP)
            covariance = slopes @ np.linalg.inv(curvature) @ slopes.T
    return Estimate({name: float(value) for name, value in at(point).items()}, -loss(point), covariance, signed, point)
