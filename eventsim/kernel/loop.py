"""Runs one path, event by event.

The order is total: day, then phase, then order of emission. A decision dated today is logged, and
folded into every state that it addresses, before anyone decides again. Decisions are then taken in
the order of the events that call for them, and for one event in the order of the agents.
"""

import heapq
import operator
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

from eventsim.errors import EventsimError
from eventsim.kernel import dispatch
from eventsim.kernel.agents import Agent
from eventsim.kernel.columns import PackedEvents, unstorable
from eventsim.kernel.dispatch import Handler
from eventsim.kernel.events import Event, Phase

NO_CAUSE = -1
CASCADE_LIMIT = 2_000_000
"""The most events that one occurrence may set off within its day."""

_PHASES = len(Phase)
_Due = tuple[Event, int, int | None]
"""An event to log, and its cause; or a logged event, its seq, and which of its decisions was put off."""


class Simulation:
    """One path. `eras` gives the agents in force from each day on; their states carry over.

    Only the events of the `kept` types are kept; the others are counted.
    """

    def __init__(
        self,
        eras: Mapping[int, Sequence[Agent]],
        event_types: Collection[type[Event]],
        kept: Iterable[type[Event]],
        last_day: int,
    ) -> None:
        self.kept = {event_type: PackedEvents(event_type) for event_type in kept}
        self.causes: list[int] = []
        self.states: dict[str, dict[Any, Any]] = {a.name: {None: a.initial} if a.key is None else {} for a in eras[0]}
        self._event_types = event_types
        self._eras = sorted(eras.items(), reverse=True, key=lambda era: era[0])
        self._record: dict[type[Event], Handler] = {}
        self._decide: dict[type[Event], Handler] = {}
        self._decide_when_due: dict[tuple[type[Event], int], Handler] = {}
        self._calendar: dict[int, list[_Due]] = {}
        self._moments: list[int] = []
        self._cascade: list[Event] = []
        self._last_day = last_day
        self._today = [0]

    def run(self, chance: Iterable[Event]) -> None:
        for _ in self.cascades(chance):
            pass

    def cascades(self, chance: Iterable[Event]) -> Iterator[list[Event]]:
        """Runs it, giving the events of each step in a list that the next step uses again."""
        for event in chance:
            if type(event) not in self._event_types:
                raise dispatch.undeclared(event)
            self._schedule(event.day, event, NO_CAUSE)
        try:
            while self._moments:
                moment = heapq.heappop(self._moments)
                self._today[0] = moment // _PHASES
                while self._eras and self._eras[-1][0] <= self._today[0]:
                    self._connect(self._eras.pop()[1])
                for event, cause, deferred in self._calendar.pop(moment):
                    yield self._step(event, cause, deferred)
        finally:
            self._connect(None)  # the handlers refer back to this, and would keep a whole path alive

    def _step(self, event: Event, cause: int, deferred: int | None) -> list[Event]:
        """Take the next thing due, and all that follows from it on that day."""
        cascade, decide, seq = self._cascade, self._decide, len(self.causes)
        cascade.clear()
        (self._record[type(event)] if deferred is None else self._decide_when_due[type(event), deferred])(event, cause)
        limit = seq + CASCADE_LIMIT
        for event in cascade:  # which grows meanwhile
            if seq == limit:
                raise EventsimError(
                    f"Day {self._today[0]} passed {CASCADE_LIMIT:,} events in one cascade, along {self._last_loop()}. "
                    "Make one of these decisions stop, or fall on a later day."
                )
            decide[type(event)](event, seq)
            seq += 1
        return cascade

    def _schedule(self, day: int, event: Event, cause: int, deferred: int | None = None) -> None:
        try:
            day = operator.index(day)
        except TypeError:
            raise unstorable(type(event).__name__, "day", "int", repr(day)) from None
        if day < self._today[0]:
            raise EventsimError(
                f"{type(event).__name__} is dated day {day}, but was decided on day {self._today[0]}. "
                "Date it that day or later."
            )
        if day <= self._last_day:
            moment = day * _PHASES + event.phase
            if moment not in self._calendar:
                self._calendar[moment] = []
                heapq.heappush(self._moments, moment)
            self._calendar[moment].append((event, cause, deferred))

    def _connect(self, agents: Sequence[Agent] | None) -> None:
        for handlers in (self._record, self._decide, self._decide_when_due):
            handlers.clear()
        if agents is None:
            return
        scope = {"today": self._today, "schedule": self._schedule, "recorders": self._record}
        scope |= {"causes": self.causes, "cascade": self._cascade}
        for event_type in self._event_types:
            rules = dispatch.rules_for(event_type, agents, self.states)
            deciding = [each for each in rules if each.rule.decide]
            self._record[event_type] = dispatch.recorder(rules, self.kept.get(event_type), scope)
            self._decide[event_type] = dispatch.decider(deciding, scope)
            for at, each in enumerate(deciding):
                if each.rule.due:
                    self._decide_when_due[event_type, at] = dispatch.decider([each], scope, when_due=False)

    def _last_loop(self) -> str:
        """The types along the newest event's causes, back to the first that repeats."""
        names: list[str] = []
        first, seq = len(self.causes) - len(self._cascade), len(self.causes) - 1
        while seq >= first and len(names) == len(set(names)):
            names.append(type(self._cascade[seq - first]).__name__)
            seq = self.causes[seq]
        return " -> ".join(reversed(names))
