"""Allocating capital, and pricing to a return on it."""

import functools
import math
import operator

import numpy as np

from eventsim.insurance.limited_moments import limited_moment
from eventsim.insurance.severities import Severity
from eventsim.kernel.batches import Floats


def premium_covering(fixed: float, *rates: float) -> int | None:
    """The least premium, in cents, that pays fixed costs and those at `rates` of itself; None if none does.

    The return wanted on capital is one more cost, of either sort.
    """
    margin = functools.reduce(operator.sub, rates, 1.0)
    return math.ceil(round(fixed / margin, 4)) if margin > 1e-9 else None


def layer_shares(curve: Severity, attachment: float, limit: float) -> tuple[float, float]:
    """For a layer L of a claim X: E[L] / E[X], and E[L X] / E[X^2].

    With Poisson claims the second is the layer's covariance with the year's total, over that total's variance.
    """
    edges = np.array([attachment, attachment + limit, math.inf])
    first, second = (limited_moment(curve, order, edges) for order in (1, 2))
    if not first[-1]:
        return 0.0, 0.0
    with_whole = second + np.where(np.isinf(edges), 0, edges) * (first[-1] - first)  # E[min(X, edge) X]
    return float((first[1] - first[0]) / first[-1]), float((with_whole[1] - with_whole[0]) / second[-1])


def co_tvar(losses: Floats, weights: Floats, tail: float) -> Floats:
    """Each row's mean over the worst columns that together weigh `tail`. Ties share what is left of it.

    The view `class_capital` does the same for a treaty run, where each year weighs the same.
    """
    totals, outcome = np.unique(np.cumsum(losses, axis=0)[-1], return_inverse=True)
    weight = np.bincount(outcome, weights, len(totals))
    worse = np.cumsum(weight[::-1])[::-1] - weight
    taken = np.clip(tail - worse, 0, weight) / np.maximum(weight, 1e-300)
    return np.asarray(np.cumsum(losses * (weights * taken[outcome]), axis=1)[:, -1] / tail)
