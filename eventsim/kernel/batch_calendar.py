"""What is still to fall due on a block of paths. Each path goes through its own part at its own pace."""

from collections.abc import Callable, Hashable, Iterator
from typing import Generic, TypeVar

import attrs
import numpy as np

from eventsim.kernel.batches import Batch, Ints
from eventsim.kernel.days import DAYS_PER_YEAR
from eventsim.kernel.events import Phase

MOMENTS_PER_DAY = len(Phase)
MOMENTS_PER_YEAR = MOMENTS_PER_DAY * DAYS_PER_YEAR
# A row's key is its moment, then whether it was decided, then its place in the order of scheduling.
_DECIDED = 1 << 36
_MOMENT = 1 << 37
_NEVER = np.iinfo(np.int64).max

Errand = TypeVar("Errand", bound=Hashable)


def moments_of(batch: Batch) -> Ints:
    moments: Ints = batch["day"] * np.int64(MOMENTS_PER_DAY) + batch.type.phase
    return moments


@attrs.frozen(eq=False)
class _Queue:
    batch: Batch
    keys: Ints

    @staticmethod
    def joined(parts: list["_Queue"]) -> "_Queue":
        if len(parts) == 1:
            return parts[0]
        batch = Batch.join([part.batch for part in parts])
        ids = np.concatenate([part.batch.ids for part in parts])
        return _Queue(attrs.evolve(batch, logged_as=ids), np.concatenate([part.keys for part in parts]))

    def take(self, rows: Ints) -> "_Queue":
        return _Queue(self.batch.take(rows), self.keys[rows])


class Calendar(Generic[Errand]):
    """Rows wait under an errand, which says what is to be done with them."""

    def __init__(self, paths: range) -> None:
        self._paths = paths
        self._years: dict[int, dict[Errand, list[_Queue]]] = {}
        self._scheduled = 0

    def add(self, errand: Errand, batch: Batch, moments: Ints, is_chance: bool = False) -> None:
        """At one moment chance comes first, since the event loop has all of it before anyone decides."""
        places = np.arange(self._scheduled, self._scheduled + len(batch))
        self._scheduled += len(batch)
        queue = _Queue(batch, moments * _MOMENT + (0 if is_chance else _DECIDED) + places)
        years = moments // MOMENTS_PER_YEAR + 1
        distinct = np.flatnonzero(np.bincount(years)).tolist()
        for year in distinct:
            part = queue if len(distinct) == 1 else queue.take(np.flatnonzero(years == year))
            self._years.setdefault(year, {}).setdefault(errand, []).append(part)

    def has_any(self, year: int) -> bool:
        return bool(self._years.get(year))

    def due(
        self, year: int, horizon: Ints, can_go_together: Callable[[Errand], bool]
    ) -> Iterator[tuple[Errand, Batch, Ints]]:
        """What falls before each path's `horizon`, with its moments, including what is added meanwhile.

        A batch has one row for each path, or if they `can_go_together`, all that come next under one errand.
        """
        waiting = self._years.get(year, {})
        while waiting:
            queues = {errand: _Queue.joined(parts) for errand, parts in waiting.items()}
            firsts = np.array([*map(self._first_keys, queues.values()), horizon * _MOMENT])
            taken = []
            for at, (errand, queue) in enumerate(queues.items()):
                bound = np.delete(firsts, at, axis=0).min(axis=0)
                if not can_go_together(errand):
                    bound = np.minimum(bound - 1, firsts[at]) + 1
                is_due = queue.keys < bound[self._slots(queue)]
                rows = np.flatnonzero(is_due)
                if len(rows) == len(is_due):
                    del waiting[errand]
                else:
                    waiting[errand] = [queue.take(np.flatnonzero(~is_due)) if len(rows) else queue]
                if len(rows):
                    taken.append((errand, queue.take(rows[np.lexsort((queue.keys[rows], queue.batch["path"][rows]))])))
            if not taken:
                return
            for errand, queue in taken:
                yield errand, queue.batch, queue.keys // _MOMENT

    def _slots(self, queue: _Queue) -> Ints:
        slots: Ints = queue.batch["path"] - np.int64(self._paths.start)
        return slots

    def _first_keys(self, queue: _Queue) -> Ints:
        first = np.full(len(self._paths), _NEVER)
        np.minimum.at(first, self._slots(queue), queue.keys)
        return first
