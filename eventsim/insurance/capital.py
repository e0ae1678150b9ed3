"""Allocating capital, and pricing to a return on it."""

import math

import numpy as np

from eventsim.kernel.batches import Floats


def premium_for_return(fixed: float, variable_rate: float, capital_ratio: float, target: float) -> int | None:
    """The least premium P, in cents, with P (1 - variable_rate) - fixed >= target x capital_ratio x P, if any."""
    margin = 1 - variable_rate - target * capital_ratio
    return math.ceil(round(fixed / margin, 4)) if margin > 1e-9 else None


def co_tvar(losses: Floats, weights: Floats, tail: float) -> Floats:
    """Each row's mean over the worst columns that together weigh `tail`. Ties share what is left of it.

    The view `class_capital` does the same for a treaty run, where each year weighs the same.
    """
    totals, outcome = np.unique(np.cumsum(losses, axis=0)[-1], return_inverse=True)
    weight = np.bincount(outcome, weights, len(totals))
    worse = np.cumsum(weight[::-1])[::-1] - weight
    taken = np.clip(tail - worse, 0, weight) / np.maximum(weight, 1e-300)
    return np.asarray(np.cumsum(losses * (weights * taken[outcome]), axis=1)[:, -1] / tail)
