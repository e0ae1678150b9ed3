"""Calibrates technical premiums to quotes. The charge for risk sets their slope, and a multiple their level."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from eventsim.kernel.batches import Floats

_KNOTS, _STEPS = 41, 4001
_PULL = 0.01
"""Towards the scenario's own parameter, which decides only where the quotes are too alike to show a slope."""


class Quote(NamedTuple):
    """`technical` gives its technical premium, from the parameter of the charge for risk."""

    premium: float
    technical: Callable[[float], float]


class Calibration(NamedTuple):
    """`held_out` has each quote's price when only the others are fitted. One quote alone has none."""

    parameter: float
    multiple: float
    held_out: Sequence[float | None]


def calibrated(quotes: Sequence[Quote], parameter: float, by_strength: Callable[[float], float]) -> Calibration:
    """By least squares on the logarithms. `by_strength` gives the parameter, from 0 for no charge up to 1."""
    from scipy.interpolate import CubicSpline

    if len(quotes) == 1:
        return Calibration(parameter, quotes[0].premium / quotes[0].technical(parameter), [None])
    # Remote layers answer most to the first few per cent of strength, so the search is over its root.
    knots, roots = np.linspace(0, 0.99, _KNOTS), np.linspace(0, 0.99, _STEPS)
    parameters = np.array([by_strength(root**2) for root in roots.tolist()])
    given = roots[np.abs(parameters - parameter).argmin()]
    at_knots = [[each.premium / each.technical(by_strength(knot**2)) for each in quotes] for knot in knots.tolist()]
    gaps: Floats = CubicSpline(knots, np.log(at_knots))(roots)

    def fitted_to(chosen: Sequence[int]) -> tuple[float, float]:
        misfit = gaps[:, chosen].var(axis=1) * len(chosen) + _PULL * (roots - given) ** 2
        best = parameter if len(chosen) == 1 else float(parameters[misfit.argmin()])
        return best, float(np.exp(np.mean([np.log(quotes[at].premium / quotes[at].technical(best)) for at in chosen])))

    every = range(len(quotes))
    without = (fitted_to([other for other in every if other != at]) for at in every)
    held_out = [multiple * each.technical(best) for each, (best, multiple) in zip(quotes, without, strict=True)]
    return Calibration(*fitted_to(list(every)), held_out)
