"""Bernegger's MBBEFD curves ("The Swiss Re Exposure Curves and the MBBEFD Distribution Class")."""

import math

import attrs
import numpy as np
from numpy.typing import ArrayLike

from eventsim.kernel.batches import Floats
from eventsim.kernel.portable_math import exp, log

_NEARLY_ZERO = 1e-6


def swiss_re(c: Floats) -> tuple[Floats, Floats]:
    """The `b` and `g` of Swiss Re's curves. Their Y1 to Y4 have a `c` of 1.5, 2, 3 and 4, and Lloyd's has 5."""
    return exp(3.1 - 0.15 * (1 + c) * c), exp((0.78 + 0.12 * c) * c)


def _log(values: ArrayLike) -> Floats:
    """Kept just off 0, where the formulas have only limits."""
    logarithm = log(values)
    return np.where(np.abs(logarithm) < _NEARLY_ZERO, _NEARLY_ZERO, logarithm)


def mean_damage(b: ArrayLike, g: ArrayLike) -> Floats:
    log_b, log_gb = _log(b), _log(np.multiply(g, b))
    return np.asarray((exp(log_b) - 1) / log_b * log_gb / (exp(log_gb) - 1))


def damage(b: ArrayLike, g: ArrayLike, probabilities: Floats) -> Floats:
    """The quantiles of a loss as a share of the sum insured. One in `g` is total."""
    log_b = _log(b)
    reach = np.minimum(probabilities / (1 - probabilities) / np.maximum(np.subtract(g, 1), 1e-100), 1)
    return np.where(reach == 1, 1.0, np.clip(-log(1 + reach * (exp(-log_b) - 1)) / log_b, 0, 1))


@attrs.frozen
class BandSizes:
    """The losses of risks with one sum insured, in currency units."""

    sum_insured: float
    b: float
    g: float

    def quantile(self, probabilities: Floats) -> Floats:
        return self.sum_insured * damage(self.b, self.g, probabilities)

    def limited_moment(self, order: int, limits: Floats) -> Floats:
        shares = np.minimum(limits / self.sum_insured, 1)
        log_b, log_gb = float(_log(self.b)), float(_log(self.g * self.b))
        if order == 1:
            retained = np.log1p(math.expm1(log_gb) * np.expm1(log_b * shares) / math.expm1(log_b)) / log_gb
            return np.asarray(self.sum_insured * mean_damage(self.b, self.g) * retained)
        # The second has no elementary form. Gauss's rule is applied on panels that halve towards 0.
        nodes, weights = np.polynomial.legendre.leggauss(16)
        widths = 0.5 ** np.arange(1, 50)[:, None]
        points = np.multiply.outer(shares, (widths * (3 + nodes) / 2).ravel())
        survival = 1 / (1 + (self.g - 1) * np.expm1(-log_b * points) / math.expm1(-log_b))
        return np.asarray(self.sum_insured**2 * shares * ((points * survival) @ (widths * weights).ravel()))
