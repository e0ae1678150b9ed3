"""Exact sums and splits of cents within groups of rows."""

import functools
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from eventsim.kernel.batches import Ints, stable_order


@attrs.frozen(eq=False)
class Groups:
    """Numbered in order of their first rows. Groups of consecutive rows need no `_ids` until they are asked for."""

    first_rows: Ints
    _rows: int
    _ids: Ints | None = None

    @staticmethod
    def of_runs(key: Ints) -> "Groups":
        """Consecutive rows with the same key."""
        starts = np.ones(len(key), bool)
        np.not_equal(key[1:], key[:-1], out=starts[1:])
        return Groups(np.flatnonzero(starts), len(key))

    @staticmethod
    def of(*keys: Ints) -> "Groups":
        """Rows that agree in every key."""
        order = stable_order(*keys)
        order = np.arange(len(keys[0])) if order is None else order
        starts = np.zeros(len(order), bool)
        starts[:1] = True
        for key in (key[order] for key in keys):
            starts[1:] |= key[1:] != key[:-1]
        leaders, is_first = order[starts], np.zeros(len(order), bool)
        is_first[leaders] = True
        ids = np.empty(len(order), np.int64)
        ids[order] = (np.cumsum(is_first) - 1)[leaders][np.cumsum(starts) - 1]
        return Groups(np.flatnonzero(is_first), len(ids), ids)

    @functools.cached_property
    def ids(self) -> Ints:
        return np.repeat(np.arange(self.count), self._sizes) if self._ids is None else self._ids

    @functools.cached_property
    def order(self) -> Ints | None:
        """What brings each group's rows together, if they are not."""
        return None if self._ids is None else stable_order(self.ids)

    @property
    def count(self) -> int:
        return len(self.first_rows)

    @functools.cached_property
    def _sizes(self) -> Ints:
        if self._ids is None:
            return np.diff(self.first_rows, append=self._rows)
        return np.bincount(self._ids, minlength=self.count)

    def totals(self, values: Ints) -> Ints:
        return totals(self.ids, values, self.count)

    def running(self, values: Ints) -> Ints:
        """Each row's group total so far, its own value included."""
        together = values if self.order is None else values[self.order]
        # The sum over all groups may wrap round, but the differences within one are still right.
        cumulative = np.cumsum(together)
        starts = np.cumsum(self._sizes) - self._sizes
        cumulative -= np.repeat(cumulative[starts] - together[starts], self._sizes)
        if self.order is not None:
            cumulative[self.order] = cumulative.copy()
        return cumulative

    def largest(self, values: Ints) -> Ints:
        """For groups of consecutive rows: the first row of each that has its largest value."""
        rows = np.flatnonzero(values == np.repeat(np.maximum.reduceat(values, self.first_rows), self._sizes))
        return rows[Groups.of_runs(self.ids[rows]).first_rows]

    def shared_out(self, amounts: Ints, weights: Ints) -> Ints:
        """Each group's amount over its rows, pro rata to within a cent, and adding up exactly."""
        amount, whole, upto = amounts[self.ids], self.totals(weights)[self.ids], self.running(weights)
        rate = amount / np.maximum(whole, 1)

        def part(weight: Ints) -> Ints:
            return np.where(weight == whole, amount * (whole > 0), np.minimum((weight * rate).astype(np.int64), amount))

        return part(upto) - part(upto - weights)


def totals(ids: Ints, values: Ints, count: int) -> Ints:
    """`np.bincount` would add in floating point."""
    result = np.zeros(count, np.int64)
    np.add.at(result, ids, values)
    return result


def extremes(ids: Ints, values: Ints, count: int) -> tuple[Ints, Ints]:
    """The least and the greatest value of each id. One without rows has them the other way round."""
    least, greatest = np.full(count, values.max(initial=0)), np.full(count, values.min(initial=0))
    np.minimum.at(least, ids, values)
    np.maximum.at(greatest, ids, values)
    return least, greatest


def turns(*keys: Ints) -> Ints:
    """Each row's place, from 1, among those that agree in every key."""
    return Groups.of(*keys).running(np.ones(len(keys[0]), np.int64))


def numbered_by_appearance(labels: NDArray[Any]) -> Ints:
    """Each row's label as a number, from 0, in the order in which the labels first appear."""
    return Groups.of(np.unique(labels, return_inverse=True)[1]).ids
