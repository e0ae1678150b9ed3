"""Calibrates technical premiums to quotes.

The charge for risk sets their slope up a tower. A multiple sets their level in each market: a type of layer on some
classes.
"""

import statistics
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from eventsim.kernel.batches import Floats

_KNOTS, _STEPS = 41, 4001
_PULL = 0.01
"""Towards the scenario's own parameter, which decides only where the quotes are too alike to show a slope."""


class Quote(NamedTuple):
    """`technical` gives its technical premium, from the parameter of the charge for risk."""

    market: str
    premium: float
    technical: Callable[[float], float]


class Calibration(NamedTuple):
    parameter: float
    multiples: Mapping[str, float]

    def price(self, quote: Quote) -> float:
        return multiple_for(quote.market, self.multiples) * quote.technical(self.parameter)


def multiple_for(market: str, multiples: Mapping[str, float]) -> float:
    """A market without quotes takes the mean of the others'."""
    return multiples.get(market) or statistics.geometric_mean(multiples.values())


def calibrated(
    quotes: Sequence[Quote], parameter: float, by_strength: Callable[[float], float]
) -> tuple[Calibration, list[float | None]]:
    """By least squares on the logarithms; and each quote's price when only the others are fitted.

    `by_strength` gives the parameter, from 0 for no charge up to 1.
    """
    from scipy.interpolate import CubicSpline

    # Remote layers answer most to the first few per cent of strength, so the search is over its root.
    knots, roots = np.linspace(0, 0.99, _KNOTS), np.linspace(0, 0.99, _STEPS)
    parameters = np.array([by_strength(root**2) for root in roots.tolist()])
    given = int(np.abs(parameters - parameter).argmin())
    parameters[given] = parameter
    at_knots = [[each.premium / each.technical(by_strength(knot**2)) for each in quotes] for knot in knots.tolist()]
    gaps: Floats = CubicSpline(knots, np.log(at_knots))(roots)

    def fitted_without(left_out: int | None) -> Calibration:
        markets: dict[str, list[int]] = {}
        for at in (at for at in range(len(quotes)) if at != left_out):
            markets.setdefault(quotes[at].market, []).append(at)
        misfit = sum(gaps[:, own].var(axis=1) * len(own) for own in markets.values())
        best = float(parameters[np.argmin(misfit + _PULL * (roots - roots[given]) ** 2)])
        ratios = [each.premium / each.technical(best) for each in quotes]
        return Calibration(
            best, {name: statistics.geometric_mean(ratios[at] for at in own) for name, own in markets.items()}
        )

    return fitted_without(None), [
        fitted_without(at).price(each) if len(quotes) > 1 else None for at, each in enumerate(quotes)
    ]
