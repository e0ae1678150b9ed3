"""E[min(X, limit) ^ order] in closed form, for the first two orders and for many limits at once."""

import math

import numpy as np

from eventsim.insurance.exposure_curves import BandSizes
from eventsim.insurance.severities import Empirical, Severity
from eventsim.insurance.size_curves import Normal, Truncatable
from eventsim.kernel.batches import Floats


def limited_moment(severity: Severity | BandSizes | Normal, order: int, limits: Floats) -> Floats:
    """A limit may be infinite, and so may a moment."""
    if isinstance(severity, Truncatable | BandSizes | Normal):
        return severity.limited_moment(order, limits)
    limits = np.minimum(limits, severity.maximum or math.inf)
    with np.errstate(all="ignore"):
        if isinstance(severity, Empirical):
            return _of_points(*severity.points, order, limits)
        return _of_pareto(*severity.parameters(), order, limits)


def _of_points(sizes: Floats, chances: Floats, order: int, limits: Floats) -> Floats:
    count = np.searchsorted(sizes, limits, side="right")
    below, survival = np.append(0, np.cumsum(sizes**order * chances)), np.append(np.cumsum(chances[::-1])[::-1], 0)
    return np.asarray(below[count] + np.where(np.isinf(limits), 0, limits**order * survival[count]))


def _of_pareto(threshold: float, scale: float, xi: float, order: int, limits: Floats) -> Floats:
    """By integrating over the depth, which is minus the logarithm of the survival function."""
    excess, is_exponential = np.maximum(limits - threshold, 0) / scale, abs(xi) < 1e-8
    depth = excess if is_exponential else np.log1p(np.maximum(xi * excess, -1)) / xi

    def integral(rate: float) -> Floats:
        return np.expm1(rate * depth) / rate if rate else depth

    first = scale * integral(xi - 1)
    if order == 1:
        return np.asarray(np.minimum(limits, threshold) + first)
    if is_exponential:
        second = integral(-1) - np.nan_to_num(depth * np.exp(-depth))
    else:
        second = (integral(2 * xi - 1) - integral(xi - 1)) / xi
    moment = np.minimum(limits, threshold) ** 2 + 2 * threshold * first + 2 * scale * scale * second
    return np.where(np.isnan(moment), np.inf, moment)
