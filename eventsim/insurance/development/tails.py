"""Development beyond the triangle, as one or more further steps (Mack, "The Standard Error of Chain Ladder
Reserve Estimates: Recursive Calculation and Inclusion of a Tail Factor")."""

import math
from collections.abc import Sequence

import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.development.chain_ladder import Development
from eventsim.kernel import portable_math
from eventsim.kernel.batches import Floats

_STEPS_IN_A_TAIL = 100


def with_tail(
    development: Development, factor: float, error: float, sigma: float, shares: Sequence[float] = (1.0,)
) -> Development:
    """`error` is the factor's standard error, and `sigma` is as Mack defines it for any step.

    The tail is paid in steps with these `shares`. They divide its variances so that Mack's error is as for one step.
    """
    weights = np.asarray(shares)
    reached = 1 + (factor - 1) * np.cumsum(weights)
    before, after = np.append(1.0, reached[:-1]), reached[-1] / reached
    return Development(
        np.append(development.factors, reached / before),
        np.append(development.variances, weights * sigma * sigma / (before * after * after)),
        np.append(development.factor_variances, weights * np.square(error / (before * after))),
    )


def fitted_tail(factors: Floats) -> float:
    return float(_fitted_growth(factors)[-1])


def fitted_shares(factors: Floats, most_steps: int) -> list[float]:
    """How the fitted tail is paid. Its last step takes all that is left, once that is under a hundredth."""
    grown = _fitted_growth(factors) - 1
    if not grown[-1]:
        return [1.0]
    paid = grown / grown[-1]
    shares: list[float] = np.diff(paid[paid < 0.99][: most_steps - 1], prepend=0, append=1).tolist()
    return shares


def continued_errors(development: Development, factor: float) -> tuple[float, float]:
    """A tail's error and sigma: those of a step that adds as much, read between the triangle's own steps.

    Beyond them, both variances are in proportion to what the step adds.
    """
    adds, size = np.abs(development.factors - 1), abs(factor - 1)
    if not len(steps := np.flatnonzero(adds > 0)):
        return 0.0, 0.0
    steps = steps[np.argsort(adds[steps], kind="stable")]
    error, sigma = (
        math.sqrt(size * _between(size, adds[steps], variances[steps] / adds[steps]))
        for variances in (development.factor_variances, development.variances)
    )
    return error, sigma


def _between(at: float, places: Floats, values: Floats) -> float:
    """`np.interp` may fuse its multiply and add, which changes the last bit on some processors."""
    above = int(np.searchsorted(places, at))
    if above in (0, len(places)):
        return float(values[min(above, len(places) - 1)])
    weight = (at - places[above - 1]) / (places[above] - places[above - 1])
    return float(values[above - 1] + weight * (values[above] - values[above - 1]))


def _fitted_growth(factors: Floats) -> Floats:
    """The factors' excess over 1 is taken to fall by the same part at each step. Those of 1 or less are passed over."""
    steps = np.flatnonzero(factors > 1)
    if len(steps) < 2:
        raise SettingError("tail", "cannot be fitted to fewer than two factors above 1. Give its factor")
    logs, offsets = portable_math.log(factors[steps] - 1), steps - steps.mean()
    slope = (offsets * logs).sum() / np.square(offsets).sum()
    if slope >= 0:
        raise SettingError("tail", "cannot be fitted, since the factors do not fall towards 1. Give its factor")
    beyond = len(factors) + np.arange(_STEPS_IN_A_TAIL) - steps.mean()
    return np.asarray(np.cumprod(1 + portable_math.exp(logs.mean() + slope * beyond)))
