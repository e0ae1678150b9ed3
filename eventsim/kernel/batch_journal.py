"""The events of a block of paths as they are logged, and their numbers in each path."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import attrs
import numpy as np

from eventsim.errors import EventsimError
from eventsim.kernel.batch_calendar import MOMENTS_PER_YEAR, moments_of
from eventsim.kernel.batches import Batch, Ints, stable_order
from eventsim.kernel.events import Event, Phase
from eventsim.kernel.loop import NO_CAUSE

_FEW_KEPT = 20


class _Entry(NamedTuple):
    """`behind` has, for each row, how many that are not kept came before it in the last moment of its year."""

    batch: Batch
    moments: Ints | None
    behind: Ints | None


class Journal:
    """Only the events of the `kept` types are kept; the others are counted."""

    def __init__(self, kept: Collection[type[Event]], paths: range) -> None:
        self._kept, self._paths = kept, paths
        self._entries: list[_Entry] = []
        self.emitted: list[tuple[Batch, range]] = []
        self._ids = 0
        self._passed_over = np.zeros(len(paths), np.int64)
        self._passed_over_last: Ints | None = None
        self._passed_over_by_year: list[Ints] = []

    def identified(self, emitted: Batch) -> Batch:
        """With the ids by which later events name their causes. They hold whenever the rows are logged."""
        ids, columns = range(self._ids, self._ids + len(emitted)), emitted.columns
        self._ids = ids.stop
        if emitted.type in self._kept:
            self.emitted.append((emitted, ids))
        if "cause" in columns and not emitted.follows_at_once and (causes := columns["cause"]).min() < 0:
            columns = {**columns, "cause": np.where(causes < 0, np.arange(ids.start, ids.stop) + causes, causes)}
        return Batch(emitted.type, columns, ids, emitted.follows_at_once)

    def keeps(self, event_type: type[Event]) -> bool:
        return event_type in self._kept

    def add(self, batch: Batch, moments: Ints | None = None) -> None:
        """At its own days and phase, unless it has other `moments`. What is not kept must fall in this year."""
        last = self._passed_over_last
        if batch.type in self._kept:
            self._entries.append(_Entry(batch, moments, None if last is None else last[self._slots(batch)]))
            return
        slots = self._slots(batch)
        if moments is not None or batch.type.phase is Phase.CLOSING:
            last_moment = (len(self._passed_over_by_year) + 1) * MOMENTS_PER_YEAR - 1
            is_last = (moments_of(batch) if moments is None else moments) == last_moment
            self._passed_over_last = self._counts(slots[is_last]) + (0 if last is None else last)
            slots = slots[~is_last]
        self._passed_over += self._counts(slots)

    def close_year(self) -> None:
        self._passed_over_by_year.append(self._passed_over.copy())
        if self._passed_over_last is not None:
            self._passed_over += self._passed_over_last
        self._passed_over_last = None

    def _counts(self, slots: Ints) -> Ints:
        return np.bincount(slots, minlength=len(self._paths))

    def _slots(self, batch: Batch) -> Ints:
        slots: Ints = batch["path"] - np.int64(self._paths.start)
        return slots

    def numbered(self) -> list[Batch]:
        """The kept batches, each with `seq`, and with `cause` as a seq. Rows of one moment keep their order."""
        if not self._entries:
            return []
        batches = [entry.batch for entry in self._entries]
        slots = np.concatenate(list(map(self._slots, batches)))
        seqs = self._seqs(slots)
        places_of = _finder(batches, self._ids)
        ends = np.cumsum(list(map(len, batches))).tolist()
        starts, result = [0, *ends[:-1]], []
        for entry, start, end in zip(self._entries, starts, ends, strict=True):
            if entry.behind is not None:
                seqs[start:end] += entry.behind
        for (batch, _, _), start, end in zip(self._entries, starts, ends, strict=True):
            own, causes = seqs[start:end], np.full(len(batch), NO_CAUSE, np.int32)
            if "cause" in batch.columns:
                rows = places_of(batch["cause"])
                causes = seqs[rows]
                is_elsewhere = not batch.follows_at_once and (slots[rows] != slots[start:end]).any()
                if rows.min() < 0 or (causes >= own).any() or is_elsewhere:
                    raise EventsimError(
                        f"A {batch.type.__name__} comes before its cause, or its cause is on another path or not kept. "
                        "Give it an earlier event of its own path as `cause`."
                    )
            result.append(attrs.evolve(batch, columns={**batch.columns, "seq": own, "cause": causes}))
        return result

    def _seqs(self, slots: Ints) -> np.typing.NDArray[np.int32]:
        moments = np.concatenate([moments_of(batch) if given is None else given for batch, given, _ in self._entries])
        order = stable_order(slots, moments)
        counts = self._counts(slots)
        seqs = np.empty(len(slots), np.int32)
        firsts = np.repeat(np.cumsum(counts) - counts, counts)
        seqs[slice(None) if order is None else order] = np.arange(len(slots)) - firsts
        if self._passed_over.any():
            # A summary keeps only events that close a year, so those of its earlier moments all came before them.
            seqs += np.array(self._passed_over_by_year, np.int32)[moments // MOMENTS_PER_YEAR, slots]
        return seqs


def _finder(batches: Sequence[Batch], issued: int) -> Callable[[Ints], Ints]:
    """From ids to their places among these rows, or -1. A summary keeps too few for a table of all the ids."""
    if issued > _FEW_KEPT * sum(map(len, batches)):
        ids = np.concatenate([batch.ids for batch in batches])
        order = np.argsort(ids, kind="stable")

        def searched(wanted: Ints) -> Ints:
            found = order[np.minimum(np.searchsorted(ids, wanted, sorter=order), len(ids) - 1)]
            return np.where(ids[found] == wanted, found, -1)

        return searched
    places, start = np.full(issued + 1, -1), 0
    for batch in batches:
        ids_of = batch.logged_as
        rows = slice(ids_of.start, ids_of.stop, ids_of.step) if isinstance(ids_of, range) else ids_of
        places[rows] = np.arange(start, start + len(batch))
        start += len(batch)
    return lambda wanted: places.take(wanted, mode="clip")
