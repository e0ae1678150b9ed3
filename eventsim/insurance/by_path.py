"""From a batch's rows to arrays over the paths of a block."""

from typing import Any

import numpy as np

from eventsim.insurance.grouping import totals
from eventsim.kernel.batches import Batch, Ints
from eventsim.kernel.days import year_of


def year_of_batch(batch: Batch) -> int:
    return year_of(int(batch["day"][0]))


def slots_of(batch: Batch, paths: range) -> Ints:
    return np.asarray(batch["path"] - np.int64(paths.start))


def summed(batch: Batch, amounts: Ints, paths: range) -> Ints:
    return totals(slots_of(batch, paths), amounts, len(paths))


def placed(earlier: Any, batch: Batch, column: str, paths: range) -> Any:
    """A copy, with the batch's values on the paths that it has a row for."""
    found = np.array(np.broadcast_to(earlier, len(paths)))
    found[slots_of(batch, paths)] = batch[column]
    return found


def compounded(earlier: Any, batch: Batch, column: str, paths: range) -> Any:
    """A copy, multiplied by one plus each row's value."""
    found = np.array(np.broadcast_to(earlier, len(paths)), float)
    np.multiply.at(found, slots_of(batch, paths), 1 + batch[column])
    return found
