"""The capital at later balance sheets, without nested simulation. A pilot of the first year gives its parameters."""

import functools
from collections.abc import Mapping

import attrs
import numpy as np

from eventsim.insurance.money import scaled
from eventsim.kernel.batches import Floats, Ints

RISKS = ("premium", "catastrophe", "reserve", "credit", "market", "operational")


@attrs.frozen
class CapitalProxy:
    """Amounts are in cents, and lists are in the order of `RISKS`.

    key: Tells which scenario it is for.
    capital: Over the first year.
    reserve_capital_ratio: The reserve risk alone, over the net reserves. The risk margin is the cost of that.
    """

    key: str = ""
    capital: int = 0
    reserve_capital_ratio: float = 0.0
    stand_alone: tuple[int, ...] = (0,) * len(RISKS)
    correlations: tuple[tuple[float, ...], ...] = ((0.0,) * len(RISKS),) * len(RISKS)

    def capital_at(self, volumes: Mapping[str, Floats | float], one_off: int, paths: int) -> Ints:
        """`volumes` has each risk's, as a multiple of that at the start. `one_off` is a loss of year 1 alone."""
        opening = self._aggregated(dict.fromkeys(RISKS, 1.0))
        growth = self._aggregated(volumes) / opening if opening else 1.0
        return scaled(np.full(paths, self.capital - one_off), growth)

    def _aggregated(self, volumes: Mapping[str, Floats | float]) -> Floats:
        sizes = [max(alone, 0) * volumes[risk] for risk, alone in zip(RISKS, self.stand_alone, strict=True)]
        products = (
            correlation * one * other
            for one, row in zip(sizes, self.correlations, strict=True)
            for other, correlation in zip(sizes, row, strict=True)
        )
        return np.asarray(np.sqrt(np.maximum(functools.reduce(np.add, products), 0)))
