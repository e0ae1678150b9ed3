"""`exp`, `log` and the normal quantile, the same to the last bit on every processor.

NumPy picks its `exp` and `log` by processor, and they differ in the last bit. These use only the
operations that IEEE 754 rounds exactly, and are accurate to a few units in the last place.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from eventsim.kernel.batches import Floats

# ln 2 in two parts, so that a whole multiple of the first is exact.
_LN2_HIGH, _LN2_LOW = 6.93147180369123816490e-01, 1.90821492927058770002e-10
_EXP_SERIES = [1 / math.factorial(power) for power in range(13, -1, -1)]
_ATANH_SERIES = [2 / odd for odd in range(21, 0, -2)]

# Wichura, "Algorithm AS 241: The Percentage Points of the Normal Distribution": highest power first.
# fmt: off
_CENTRE = (
    (2.5090809287301226727e3, 3.3430575583588128105e4, 6.7265770927008700853e4, 4.5921953931549871457e4,
     1.3731693765509461125e4, 1.9715909503065514427e3, 1.3314166789178437745e2, 3.3871328727963666080),
    (5.2264952788528545610e3, 2.8729085735721942674e4, 3.9307895800092710610e4, 2.1213794301586595867e4,
     5.3941960214247511077e3, 6.8718700749205790830e2, 4.2313330701600911252e1, 1.0),
)
_NEAR_TAIL = (
    (7.74545014278341407640e-4, 2.27238449892691845833e-2, 2.41780725177450611770e-1, 1.27045825245236838258,
     3.64784832476320460504, 5.76949722146069140550, 4.63033784615654529590, 1.42343711074968357734),
    (1.05075007164441684324e-9, 5.47593808499534494600e-4, 1.51986665636164571966e-2,
     1.48103976427480074590e-1, 6.89767334985100004550e-1, 1.67638483018380384940, 2.05319162663775882187,
     1.0),
)
_FAR_TAIL = (
    (2.01033439929228813265e-7, 2.71155556874348757815e-5, 1.24266094738807843860e-3,
     2.65321895265761230930e-2, 2.96560571828504891230e-1, 1.78482653991729133580, 5.46378491116411436990,
     6.65790464350110377720),
    (2.04426310338993978564e-15, 1.42151175831644588870e-7, 1.84631831751005468180e-5,
     7.86869131145613259100e-4, 1.48753612908506148525e-2, 1.36929880922735805310e-1,
     5.99832206555887937690e-1, 1.0),
)
# fmt: on


def exp(values: ArrayLike) -> Floats:
    """Saturates near 1e-304 and 1e304, which is far beyond any amount of money."""
    x = np.clip(np.asarray(values, np.float64), -700.0, 700.0)
    doublings = np.rint(x * 1.4426950408889634)
    rest = (x - doublings * _LN2_HIGH) - doublings * _LN2_LOW
    result: Floats = _polynomial(_EXP_SERIES, rest) * ((doublings.astype(np.int64) + 1023) << 52).view(np.float64)
    return result


def log(values: ArrayLike) -> Floats:
    """For positive, finite values."""
    mantissa, exponent = np.frexp(np.asarray(values, np.float64))
    low = mantissa < 0.7071067811865476
    mantissa, exponent = mantissa + mantissa * low, exponent - low
    ratio = (mantissa - 1) / (mantissa + 1)
    result: Floats = exponent * _LN2_HIGH + (ratio * _polynomial(_ATANH_SERIES, ratio * ratio) + exponent * _LN2_LOW)
    return result


def power(base: ArrayLike, exponent: ArrayLike) -> Floats:
    return exp(log(base) * np.asarray(exponent))


def special() -> Any:
    """SciPy's special functions, for the rarer distributions. They take long to import, so only on demand."""
    import scipy.special

    return scipy.special


def normal_quantile(probabilities: Floats) -> Floats:
    offset = probabilities - 0.5
    result = offset * _rational(_CENTRE, np.maximum(0.180625 - offset * offset, 0.0))
    tails = np.nonzero(np.abs(offset) > 0.425)
    depth = np.sqrt(-log(np.minimum(probabilities[tails], 1 - probabilities[tails])))
    size = _rational(_NEAR_TAIL, depth - 1.6)
    if (far := depth > 5).any():
        size[far] = _rational(_FAR_TAIL, depth[far] - 5)
    result[tails] = np.copysign(size, offset[tails])
    return result


def _rational(pair: tuple[Sequence[float], Sequence[float]], x: Floats) -> Floats:
    return _polynomial(pair[0], x) / _polynomial(pair[1], x)


def _polynomial(coefficients: Sequence[float], x: Floats) -> Floats:
    total = coefficients[0] * x
    for coefficient in coefficients[1:-1]:
        total += coefficient
        total *= x
    total += coefficients[-1]
    return total
