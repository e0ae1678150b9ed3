"""Runs one path, event by event.

The order is total: day, then phase, then order of emission. A decision dated today is logged, and
folded into every state that it addresses, before anyone decides again. Decisions are then taken in
the order of the events that call for them, and for one event in the order of the agents.
"""

import heapq
import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

from eventsim.errors import EventsimError
from eventsim.kernel.agents import EVERY, Agent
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


class _Route(NamedTuple):
    """One event type's rules, laid out as plain tuples because they are unpacked at every event."""

    seqs: list[int]
    evolvers: list[tuple[Entities, Any, Any, Any]]
    deciders: list[tuple[Entities, Any, Any, Any]]


class _Routes(dict[type[Event], _Route]):
    def __missing__(self, event_type: type[Event]) -> _Route:
        raise EventsimError(
            f"{event_type.__name__} is not an event of this model. "
            "List it in the agent's `emits`, or in the model's `chance_events`."
        )


class Simulation:
    """One path. `eras` gives the agents in force from each day on; their states carry over."""

    def __init__(self, eras: Mapping[int, Sequence[Agent]], event_types: Iterable[type[Event]], last_day: int) -> None:
        self.events: list[Event] = []
        self.causes: list[int] = []
        self.seqs: dict[type[Event], list[int]] = {event_type: [] for event_type in event_types}
        self.states = {agent.name: Entities(agent) for agent in eras[0]}
        self._eras = sorted(eras.items(), reverse=True, key=lambda era: era[0])
        self._routes = _Routes()
        self._calendar: list[tuple[int, int, int, Event, int, int | None]] = []
        self._emissions = itertools.count()
        self._last_day = last_day
        self._today = 0

    def run(self, chance: Iterable[Event]) -> None:
        for event in chance:
            self._schedule(event.day, event, NO_CAUSE)
        while self._calendar:
            self._step()

    def _step(self) -> None:
        """Take the next thing due, and all that follows from it on that day."""
        self._today, _, _, event, cause, deferred = heapq.heappop(self._calendar)
        while self._eras and self._eras[-1][0] <= self._today:
            self._connect(self._eras.pop()[1])
        first = len(self.events)
        if deferred is None:
            self._emit((event,), cause)
        else:
            states, entity_of, decide, _ = self._routes[type(event)].deciders[deferred]
            self._ask(states, entity_of, decide, event, cause)
        self._cascade(first)

    def _cascade(self, first: int) -> None:
        events, routes, today, emit = self.events, self._routes, self._today, self._emit
        for seq in range(first, first + CASCADE_LIMIT):
            if seq == len(events):
                return
            event = events[seq]
            deciders = routes[type(event)].deciders
            for decider in deciders:
                states, entity_of, decide, due = decider
                if due is not None and (day := due(event)) > today:
                    position = next(at for at, each in enumerate(deciders) if each is decider)
                    self._schedule(day, event, seq, position)
                elif entity_of is None:
                    self._ask(states, entity_of, decide, event, seq)
                elif decisions := decide(states[entity_of(event)], event):
                    emit(decisions, seq)
        raise EventsimError(
            f"Day {today} passed {CASCADE_LIMIT:,} events in one cascade, along {self._last_loop()}. "
            "Make one of these decisions stop, or fall on a later day."
        )

    def _ask(
        self,
        states: Entities,
        entity_of: Callable[[Event], Any] | None,
        decide: Callable[[Any, Event], Iterable[Event]],
        event: Event,
        seq: int,
    ) -> None:
        for entity in list(states) if entity_of is None else (entity_of(event),):
            if decisions := decide(states[entity], event):
                self._emit(decisions, seq)

    def _emit(self, events: Iterable[Event], cause: int) -> None:
        log = self.events
        for event in events:
            seqs, evolvers, _ = self._routes[type(event)]
            if event.day != self._today:
                self._schedule(event.day, event, cause)
                continue
            seqs.append(len(log))
            log.append(event)
            self.causes.append(cause)
            for states, entity_of, start, evolve in evolvers:
                if entity_of is None:
                    for entity, state in states.items():
                        states[entity] = evolve(state, event)
                elif start is None:
                    entity = entity_of(event)
                    states[entity] = evolve(states[entity], event)
                else:
                    states[entity_of(event)] = start(event)

    def _schedule(self, day: int, event: Event, cause: int, deferred: int | None = None) -> None:
        if day < self._today:
            raise EventsimError(
                f"{type(event).__name__} is dated day {day}, but was decided on day {self._today}. "
                "Date it that day or later."
            )
        if day <= self._last_day:
            heapq.heappush(self._calendar, (day, event.phase, next(self._emissions), event, cause, deferred))

    def _connect(self, agents: Sequence[Agent]) -> None:
        self._routes = _Routes({event_type: _Route(seqs, [], []) for event_type, seqs in self.seqs.items()})
        for agent in agents:
            states = self.states[agent.name]
            for rule in agent.rules:
                address = agent.address(rule)
                entity_of = None if address == EVERY else attrgetter(address)
                route = self._routes[rule.event]
                if rule.start and entity_of is None:
                    route.evolvers.append((states, None, None, _restart(rule.start)))
                elif rule.start:
                    route.evolvers.append((states, entity_of, rule.start, None))
                if rule.evolve:
                    route.evolvers.append((states, entity_of, None, rule.evolve))
                if rule.decide:
                    route.deciders.append((states, entity_of, rule.decide, rule.due))

    def _last_loop(self) -> str:
        """The types along the newest event's causes, back to the first that repeats."""
        names: list[str] = []
        seq = len(self.events) - 1
        while seq != NO_CAUSE and len(names) == len(set(names)):
            names.append(type(self.events[seq]).__name__)
            seq = self.causes[seq]
        return " -> ".join(reversed(names))


def _restart(start: Callable[[Event], Any]) -> Callable[[Any, Event], Any]:
    return lambda _, event: start(event)
