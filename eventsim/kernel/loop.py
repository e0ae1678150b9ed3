"""Runs one path, event by event.

The order is total: day, then phase, then order of emission. A decision dated today is logged, and
folded into every state that it addresses, before anyone decides again. Decisions are then taken in
the order of the events that call for them, and for one event in the order of the agents.
"""

import heapq
import itertools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from eventsim.errors import EventsimError
from eventsim.kernel import dispatch
from eventsim.kernel.agents import Agent
from eventsim.kernel.dispatch import Handler, Handlers
from eventsim.kernel.events import Event

NO_CAUSE = -1
CASCADE_LIMIT = 2_000_000
"""The most events that one occurrence may set off within its day."""


class Entities(dict[Any, Any]):
    """The states of one agent, by entity."""

    def __init__(self, agent: Agent) -> None:
        super().__init__({None: agent.initial} if agent.key is None else {})
        self.agent = agent

    def __missing__(self, entity: Any) -> Any:
        if self.agent.initial is None:
            raise EventsimError(f"An event addresses {self.agent.name}:{entity}, which does not exist.")
        self[entity] = self.agent.initial
        return self.agent.initial


class Simulation:
    """One path. `eras` gives the agents in force from each day on; their states carry over."""

    def __init__(self, eras: Mapping[int, Sequence[Agent]], event_types: Iterable[type[Event]], last_day: int) -> None:
        self.events: list[Event] = []
        self.causes: list[int] = []
        self.seqs: dict[type[Event], list[int]] = {event_type: [] for event_type in event_types}
        self.states = {agent.name: Entities(agent) for agent in eras[0]}
        self._eras = sorted(eras.items(), reverse=True, key=lambda era: era[0])
        self._record, self._decide = Handlers(), Handlers()
        self._decide_when_due: dict[tuple[type[Event], int], Handler] = {}
        self._calendar: list[tuple[int, int, int, Event, int, int | None]] = []
        self._emissions = itertools.count()
        self._last_day = last_day
        self._today = [0]

    def run(self, chance: Iterable[Event]) -> None:
        for event in chance:
            self._schedule(event.day, event, NO_CAUSE)
        try:
            while self._calendar:
                self._step()
        finally:
            self._connect(None)  # the handlers refer back to this, and would keep a whole path alive

    def _step(self) -> None:
        """Take the next thing due, and all that follows from it on that day."""
        day, _, _, event, cause, deferred = heapq.heappop(self._calendar)
        self._today[0] = day
        while self._eras and self._eras[-1][0] <= day:
            self._connect(self._eras.pop()[1])
        events, decide = self.events, self._decide
        first = len(events)
        (self._record[type(event)] if deferred is None else self._decide_when_due[type(event), deferred])(event, cause)
        for seq in range(first, first + CASCADE_LIMIT):
            if seq == len(events):
                return
            event = events[seq]
            decide[type(event)](event, seq)
        raise EventsimError(
            f"Day {day} passed {CASCADE_LIMIT:,} events in one cascade, along {self._last_loop()}. "
            "Make one of these decisions stop, or fall on a later day."
        )

    def _schedule(self, day: int, event: Event, cause: int, deferred: int | None = None) -> None:
        if day < self._today[0]:
            raise EventsimError(
                f"{type(event).__name__} is dated day {day}, but was decided on day {self._today[0]}. "
                "Date it that day or later."
            )
        if day <= self._last_day:
            heapq.heappush(self._calendar, (day, event.phase, next(self._emissions), event, cause, deferred))

    def _connect(self, agents: Sequence[Agent] | None) -> None:
        for handlers in (self._record, self._decide, self._decide_when_due):
            handlers.clear()
        if agents is None:
            return
        scope = {"today": self._today, "schedule": self._schedule, "record": self._record}
        for event_type, seqs in self.seqs.items():
            rules = dispatch.rules_for(event_type, agents, self.states)
            deciding = [each for each in rules if each[2].decide]
            logging = {"log": self.events, "causes": self.causes, "seqs": seqs}
            self._record[event_type] = dispatch.recorder(rules, scope | logging)
            self._decide[event_type] = dispatch.decider(deciding, scope)
            for at, each in enumerate(deciding):
                if each[2].due:
                    self._decide_when_due[event_type, at] = dispatch.decider([each], scope, when_due=False)

    def _last_loop(self) -> str:
        """The types along the newest event's causes, back to the first that repeats."""
        names: list[str] = []
        seq = len(self.events) - 1
        while seq != NO_CAUSE and len(names) == len(set(names)):
            names.append(type(self.events[seq]).__name__)
            seq = self.causes[seq]
        return " -> ".join(reversed(names))
