"""Rounding to whole cents. Halves go to the even cent, as in `round`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from eventsim.errors import EventsimError
from eventsim.kernel.batches import Ints
from eventsim.kernel.events import MONEY_LIMIT

CENTS_PER_UNIT = 100


def whole_cents(cents: NDArray[Any]) -> Ints:
    if cents.size and not np.abs(cents).max() < MONEY_LIMIT:
        raise EventsimError(
            "An amount passed 10^16 currency units, the most that the log holds. "
            "State the scenario in larger units, or give its losses a lighter tail or a maximum."
        )
    return np.asarray(np.rint(cents), np.int64)
