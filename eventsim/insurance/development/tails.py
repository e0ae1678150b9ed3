"""Development beyond the triangle, as one more step (Mack, "The Standard Error of Chain Ladder Reserve Estimates:
Recursive Calculation and Inclusion of a Tail Factor")."""

import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.development.chain_ladder import Development
from eventsim.kernel import portable_math
from eventsim.kernel.batches import Floats

_STEPS_IN_A_TAIL = 100


def with_tail(development: Development, factor: float, error: float, sigma: float) -> Development:
    """`error` is the factor's standard error, and `sigma` is as Mack defines it for any step."""
    return Development(
        np.append(development.factors, factor),
        np.append(development.variances, sigma * sigma),
        np.append(development.factor_variances, error * error),
    )


def fitted_tail(factors: Floats) -> float:
    """The factors' excess over 1 is taken to fall by the same part at each step. Those of 1 or less are passed over."""
    steps = np.flatnonzero(factors > 1)
    if len(steps) < 2:
        raise SettingError("tail", "cannot be fitted to fewer than two factors above 1. Give its factor")
    logs, offsets = portable_math.log(factors[steps] - 1), steps - steps.mean()
    slope = (offsets * logs).sum() / np.square(offsets).sum()
    if slope >= 0:
        raise SettingError("tail", "cannot be fitted, since the factors do not fall towards 1. Give its factor")
    beyond = len(factors) + np.arange(_STEPS_IN_A_TAIL) - steps.mean()
    return float(np.cumprod(1 + portable_math.exp(logs.mean() + slope * beyond))[-1])
