"""Rounding to whole cents. Halves go to the even cent, as in `round`."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eventsim.errors import EventsimError
from eventsim.kernel.batches import Ints
from eventsim.kernel.events import MONEY_LIMIT

CENTS_PER_UNIT = 100

rounded: Callable[[float], int] = float.__round__
"""`round` for a float alone. It takes a third of the time, and the market rounds a million times on a path."""


def whole_cents(cents: NDArray[Any]) -> Ints:
    if cents.size and not np.abs(cents).max() < MONEY_LIMIT:
        raise EventsimError(
            "An amount passed 10^16 currency units, the most that the log holds. "
            "State the scenario in larger units, or give its losses a lighter tail or a maximum."
        )
    return np.asarray(np.rint(cents), np.int64)


def scaled(cents: Any, factors: Any) -> Ints:
    """A factor of 1 leaves an amount as it is, even one with more digits than a float holds."""
    return np.where(factors == 1, cents, whole_cents(np.asarray(cents * factors)))


def split(cents: int, weights: Sequence[int], out_of: int) -> list[int]:
    """Each weight's part, to within a cent. Together they are the weights' whole part, rounded down."""
    if len(weights) == 1:
        return [cents * weights[0] // out_of]
    parts, given, upto = [], 0, 0
    for weight in weights:
        upto += weight
        due = cents * upto // out_of
        parts.append(due - given)
        given = due
    return parts
