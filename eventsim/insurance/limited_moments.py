"""E[min(X, limit) ^ order] in closed form, for the first two orders and for many limits at once."""

import math

import numpy as np

from eventsim.insurance.severities import Empirical, Gamma, Lognormal, Severity, Weibull
from eventsim.kernel import portable_math
from eventsim.kernel.batches import Floats


def limited_moment(severity: Severity, order: int, limits: Floats) -> Floats:
    """A limit may be infinite, and so may a moment."""
    limits = np.minimum(limits, severity.maximum or math.inf)
    with np.errstate(all="ignore"):
        if isinstance(severity, Empirical | Gamma | Lognormal | Weibull):
            below, survival = _partial_moment(severity, order, limits)
            return np.asarray(below + np.where(np.isinf(limits), 0, limits**order * survival))
        return _of_pareto(*severity.parameters(), order, limits)


def _partial_moment(
    severity: Empirical | Gamma | Lognormal | Weibull, order: int, limits: Floats
) -> tuple[Floats, Floats]:
    """E[X ^ order; X <= limit], and P(X > limit)."""
    if isinstance(severity, Empirical):
        sizes, chances = severity.points
        count = np.searchsorted(sizes, limits, side="right")
        above = np.append(np.cumsum(chances[::-1])[::-1], 0)
        return np.append(0, np.cumsum(sizes**order * chances))[count], above[count]
    special = portable_math.special()
    if isinstance(severity, Lognormal):
        mu, sigma = severity.log_moments
        score = (np.log(limits) - mu) / max(sigma, 1e-300)
        whole = np.exp(order * mu + (order * sigma) ** 2 / 2)
        return whole * special.ndtr(score - order * sigma), special.ndtr(-score)
    if isinstance(severity, Gamma):
        shape, scale = severity.shape_and_scale()
        whole = scale**order * special.poch(shape, order)
        return whole * special.gammainc(shape + order, limits / scale), special.gammaincc(shape, limits / scale)
    depth, power = (limits / severity.scale) ** severity.shape, 1 + order / severity.shape
    return severity.scale**order * special.gamma(power) * special.gammainc(power, depth), np.exp(-depth)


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
