"""Runs a block of paths at once, batch by batch.

As in the event-by-event loop, a batch is logged and folded into the states before anyone decides
again. Each path's events are numbered at the end, by day, then phase, then order of emission.
"""

from collections import deque
from collections.abc import Collection, Iterable, Sequence
from typing import Any

import attrs
import numpy as np

from eventsim.errors import EventsimError
from eventsim.kernel.agents import Agent
from eventsim.kernel.batches import Batch, Ints, stable_order
from eventsim.kernel.days import DAYS_PER_YEAR
from eventsim.kernel.events import NOT_FOR_AGENTS, Event, ParameterChanged, Phase
from eventsim.kernel.loop import NO_CAUSE

BATCH_CASCADE_LIMIT = 100_000
"""The most batches that one batch of chance may set off."""


class BatchSimulation:
    """A block of paths. Only the events of the `kept` types are kept; the others are counted."""

    def __init__(
        self, agents: Sequence[Agent], event_types: Collection[type[Event]], kept: Collection[type[Event]], paths: range
    ) -> None:
        self.employ(agents)
        self.states: dict[str, Any] = {agent.name: agent.initial for agent in agents}
        self.batches: list[Batch] = []
        self._event_types = event_types
        self._kept = kept
        self._paths = paths
        self._rows = 0
        self._passed_over = np.zeros(len(paths), np.int64)
        self._passed_over_by_year: list[Ints] = []

    def employ(self, agents: Sequence[Agent]) -> None:
        self._agents = list(agents)
        self._addresses: dict[str, dict[str, list[int]]] = {}
        for at, agent in enumerate(agents):
            field, text = agent.only or ("", "")
            self._addresses.setdefault(field, {}).setdefault(text, []).append(at)

    def step(self, chance: Batch) -> None:
        """Log a batch of chance events, and all that follows from it."""
        waiting = deque(self._log([chance]))
        for _ in range(BATCH_CASCADE_LIMIT):
            if not waiting:
                return
            batch = waiting.popleft()
            for agent in self._concerned(batch):
                decided = agent.decide(self.states[agent.name], batch)
                if any(getattr(each, "type", None) is ParameterChanged for each in decided):
                    raise EventsimError(NOT_FOR_AGENTS)
                waiting.extend(self._log(decided))
        names = sorted({each.type.__name__ for each in (batch, *waiting)})
        raise EventsimError(
            f"One batch set off more than {BATCH_CASCADE_LIMIT:,} others, in a loop through "
            f"{' and '.join(names)}. Make one of these decisions stop."
        )

    def _concerned(self, batch: Batch) -> list[Agent]:
        """Leaves out those who only hear of another name, of whom there may be a thousand."""
        fields = {field: batch[field].names for field in self._addresses if field in batch.columns}
        if not fields:
            return self._agents
        places = [
            at for field, names in fields.items() for name in names for at in self._addresses[field].get(name, ())
        ]
        places += [
            at
            for field, named in self._addresses.items()
            if field not in fields
            for each in named.values()
            for at in each
        ]
        return [self._agents[at] for at in sorted(set(places))]

    def close_year(self) -> None:
        self._passed_over_by_year.append(self._passed_over.copy())

    def _log(self, batches: Iterable[Batch]) -> list[Batch]:
        logged = []
        for emitted in filter(len, batches):
            if emitted.type not in self._event_types:
                raise EventsimError(
                    f"{emitted.type.__name__} is not an event of this model. List it in the agent's `emits`."
                )
            batch = attrs.evolve(emitted, logged_as=range(self._rows, self._rows + len(emitted)))
            self._rows += len(batch)
            if batch.type in self._kept:
                self.batches.append(batch)
            else:
                self._passed_over += np.bincount(self._slots(batch), minlength=len(self._paths))
            for agent in self._concerned(batch):
                self.states[agent.name] = agent.evolve(self.states[agent.name], batch)
            logged.append(batch)
        return logged

    def _slots(self, batch: Batch) -> Ints:
        slots: Ints = batch["path"] - np.int64(self._paths.start)
        return slots

    def numbered(self) -> list[Batch]:
        """The kept batches, each with `seq`, and with `cause` as a seq."""
        if not self.batches:
            return []
        slots = np.concatenate([self._slots(batch) for batch in self.batches])
        moments = np.concatenate([batch["day"] * np.int64(len(Phase)) + batch.type.phase for batch in self.batches])
        order = stable_order(slots, moments)
        counts = np.bincount(slots, minlength=len(self._paths))
        seqs = np.empty(len(slots), np.int32)
        seqs[slice(None) if order is None else order] = np.arange(len(slots)) - np.repeat(
            np.cumsum(counts) - counts, counts
        )
        if len(seqs) < self._rows:
            # A summary keeps only events that close a year, so that year's others all came before them.
            seqs += np.array(self._passed_over_by_year, np.int32)[moments // (len(Phase) * DAYS_PER_YEAR), slots]
        first_ids = np.array([batch.ids_at(np.zeros(1, np.int64))[0] for batch in self.batches])
        ends = np.cumsum([len(batch) for batch in self.batches])
        starts = np.append(0, ends[:-1])
        result = []
        for batch, start, end in zip(self.batches, starts, ends, strict=True):
            own, causes = seqs[start:end], np.full(len(batch), NO_CAUSE, np.int32)
            if "cause" in batch.columns:
                rows = batch["cause"]
                if rows.min() < 0:
                    rows = np.where(rows < 0, batch.ids + rows, rows)
                if len(seqs) < self._rows:
                    holder = np.searchsorted(first_ids, rows, side="right") - 1
                    rows = rows - first_ids[holder] + starts[holder]
                causes = seqs[rows]
                if (causes >= own).any() or (slots[rows] != slots[start:end]).any():
                    raise EventsimError(
                        f"A {batch.type.__name__} comes before its cause, or its cause is on another path. "
                        "Give it an earlier event of its own path as `cause`."
                    )
            result.append(attrs.evolve(batch, columns={**batch.columns, "seq": own, "cause": causes}))
        return result
