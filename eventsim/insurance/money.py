"""Rounding to whole cents. Halves go to the even cent, as in `round`."""

import numpy as np

from eventsim.errors import EventsimError
from eventsim.kernel.batches import Floats, Ints
from eventsim.kernel.events import MONEY_LIMIT

CENTS_PER_UNIT = 100


def whole_cents(cents: Floats) -> Ints:
    if cents.size and not np.abs(cents).max() < MONEY_LIMIT:
        raise EventsimError(
            "An amount passed 10^16 currency units, the most that the log holds. "
            "State the scenario in larger units, or give its losses a lighter tail or a maximum."
        )
    return np.rint(cents).astype(np.int64)
