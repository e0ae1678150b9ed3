"""How far a chain ladder reserve may be out: in all, by Mack's formula, and in each period of the run-off, by that of
Merz and Wüthrich ("Claims Run-Off Uncertainty: The Full Picture").

The two are worked out apart, and the periods' variances add up to Mack's. Neither divides by an amount or a factor.
"""

from typing import NamedTuple

import numpy as np

from eventsim.insurance.development.chain_ladder import Development, quotient
from eventsim.insurance.development.triangle import Triangle
from eventsim.kernel.batches import Floats


class Variances(NamedTuple):
    """Mean squared errors. The total's is more than the origins' sum, since they share their factors."""

    by_origin: Floats
    total: float


def to_ultimate(triangle: Triangle, development: Development) -> Variances:
    starts = development.projected(triangle)[:, :-1]
    leverage = np.square(development.to_ultimate[1:])
    process = np.abs(starts) * development.variances * leverage
    estimation = development.factor_variances * leverage
    by_origin = (process + np.square(starts) * estimation).sum(axis=1)
    return Variances(by_origin, float(process.sum() + (np.square(starts.sum(axis=0)) * estimation).sum()))


def by_period(triangle: Triangle, development: Development) -> list[Variances]:
    """Of the change in the estimated ultimate, when each new diagonal is known and the factors are revised.

    A step that is taken surprises twice: in the origins that take it, and through its factor in all that are yet to.
    """
    starts = development.projected(triangle)[:, :-1]
    leverage = np.square(development.to_ultimate[1:])
    periods_away = np.arange(len(development.factors)) - triangle.latest_age[:, None]
    doubt, periods = development.factor_variances, []
    for period in range(periods_away.max(initial=-1) + 1):
        moving, waiting = starts * (periods_away == period), starts * (periods_away > period)
        volume, process = moving.sum(axis=0), np.abs(moving) * development.variances
        surprise = process.sum(axis=0) + np.square(volume) * doubt
        # How far the factor moves for each unit of surprise.
        credibility = quotient(volume * doubt, surprise)
        revision = np.square(credibility) * surprise
        by_origin = (process + np.square(moving) * doubt + np.square(waiting) * revision) * leverage
        total = surprise * np.square(1 + credibility * waiting.sum(axis=0)) * leverage
        periods.append(Variances(by_origin.sum(axis=1), float(total.sum())))
        doubt = np.maximum(doubt - revision, 0)
    return periods
