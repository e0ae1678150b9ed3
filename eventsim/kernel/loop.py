"""Runs one path, event by event. This is the definition; `_native.c` does the same faster.

The order is total: day, then phase, then order of emission. A decision dated today is logged, and
folded into every state that it addresses, before anyone decides again. Decisions are then taken in
the order of the events that call for them, and for one event in the order of the agents.
"""

import heapq
import operator
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, NoReturn

from eventsim import core
from eventsim.errors import EventsimError
from eventsim.kernel.agents import Agent
from eventsim.kernel.columns import PackedEvents, unstorable
from eventsim.kernel.events import Event, Phase
from eventsim.kernel.routes import Addressed, Route, States, routes_of

NO_CAUSE = -1
CASCADE_LIMIT = 2_000_000
"""The most events that one occurrence may set off within its day."""

_PHASES = frozenset(Phase)
_NEVER = -1
Cascade = list[tuple[Event, int]]
"""Events as they were logged, each with its cause."""
_Due = tuple[Event, int, int | None]
"""An event to log, and its cause; or a logged event, its seq, and which of its decisions was put off."""


def dated_too_early(event_type: type[Event], date: int, today: int) -> EventsimError:
    return EventsimError(
        f"{event_type.__name__} is dated day {date}, but was decided on day {today}. Date it that day or later."
    )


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
        self.states: dict[str, States] = {a.name: {None: a.initial} if a.key is None else {} for a in eras[0]}
        self._packings = {each: self.kept[each].packing() if each in self.kept else None for each in event_types}
        self._eras, self._last_day = eras, last_day
        self._routes: dict[type[Event], Route] = {}
        self._calendar: dict[int, list[_Due]] = {}
        self._moments: list[int] = []
        self._cascade: Cascade = []
        self._today = self._seq = 0

    def run(self, chance: Iterable[Event]) -> None:
        if core.native is not None:
            core.native.run(self, chance, self._last_day, CASCADE_LIMIT)
        else:
            for _ in self.cascades(chance):
                pass

    def cascades(self, chance: Iterable[Event]) -> Iterator[Cascade]:
        """Runs it in plain Python, giving the events of each step."""
        next_era = self._enter_era()
        for event in chance:
            if type(event) not in self._routes:
                self.refuse_undeclared(event)
            self._schedule(event.day, event, NO_CAUSE)
        while self._moments:
            moment = heapq.heappop(self._moments)
            self._today = moment // len(_PHASES)
            if self._today >= next_era:
                next_era = self._enter_era()
            for event, cause, deferred in self._calendar.pop(moment):
                yield self._step(event, cause, deferred)

    def _enter_era(self) -> int:
        """Takes up the routes in force today, and gives the first day on which they are not."""
        agents = self._eras[max(first_day for first_day in self._eras if first_day <= self._today)]
        for agent in agents:
            self.states.setdefault(agent.name, {None: agent.initial} if agent.key is None else {})
        last, routes = self._routes, routes_of(self._packings, agents, self.states)
        self._routes = {each: route.after(last[each]) for each, route in routes.items()} if last else routes
        return min((first_day for first_day in self._eras if first_day > self._today), default=self._last_day + 1)

    def _step(self, event: Event, cause: int, deferred: int | None) -> Cascade:
        """Takes the next thing due, and all that follows from it on that day."""
        cascade: Cascade = []
        self._cascade, first_seq = cascade, self._seq
        if deferred is None:
            self._record(event, cause)
        else:
            self._decide(self._routes[type(event)].resuming[deferred], event, cause)
        for seq, (event, _) in enumerate(cascade, first_seq):  # which grows meanwhile
            if seq - first_seq == CASCADE_LIMIT:
                self.refuse_endless(cascade, first_seq, self._today)
            route = self._routes[type(event)]
            for rule in route.deciding:
                if rule.due and (day := rule.due(event)) > self._today:
                    self._schedule(day, event, seq, len(route.inherited) + route.deciding.index(rule))
                else:
                    self._decide(rule, event, seq)
        return cascade

    def _record(self, event: Event, cause: int) -> None:
        """Logs an event of today and folds it into the states, or schedules a later one."""
        route = self._routes.get(type(event)) or self.refuse_undeclared(event)
        if event.day != self._today:
            return self._schedule(event.day, event, cause)
        if route.packing is not None:
            route.packing.add(event, self._seq, cause)
        self._cascade.append((event, cause))
        self._seq += 1
        for rule in route.evolving:
            states = rule.states
            for entity in list(states) if rule.for_every else (rule.field and getattr(event, rule.field),):
                if rule.start:
                    states[entity] = rule.start(event)
                else:
                    states[entity] = rule.evolve(states[entity] if entity in states else rule.begun(entity), event)
        return None

    def _decide(self, rule: Addressed, event: Event, seq: int) -> None:
        states = rule.states
        for entity in list(states) if rule.for_every else (rule.field and getattr(event, rule.field),):
            for made in rule.decide(states[entity] if entity in states else rule.begun(entity), event) or ():
                self._record(made, seq)

    def _schedule(self, day: int, event: Event, cause: int, deferred: int | None = None) -> None:
        moment = self.moment_of(day, event, self._today)
        if moment in self._calendar:
            self._calendar[moment].append((event, cause, deferred))
        elif moment != _NEVER:
            self._calendar[moment] = [(event, cause, deferred)]
            heapq.heappush(self._moments, moment)

    # The native core calls on these too.

    def era_on(self, day: int) -> tuple[tuple[Any, ...], int]:
        self._today = day
        next_era = self._enter_era()
        return tuple(route.as_tuple() for route in self._routes.values()), next_era

    def moment_of(self, day: Any, event: Event, today: int) -> int:
        try:
            date: int = operator.index(day)
        except TypeError:
            raise unstorable(type(event).__name__, "day", "int", repr(day)) from None
        if date < today:
            raise dated_too_early(type(event), date, today)
        if event.phase not in _PHASES:
            raise EventsimError(f"{type(event).__name__}.phase is {event.phase!r}. Make it a Phase.")
        return date * len(_PHASES) + int(event.phase) if date <= self._last_day else _NEVER

    @staticmethod
    def refuse_undeclared(event: object) -> NoReturn:
        raise EventsimError(
            f"{type(event).__name__} is not an event of this model. "
            "List it in the agent's `emits`, or in the model's `chance_events`."
        )

    @staticmethod
    def refuse_endless(cascade: Cascade, first_seq: int, today: int) -> NoReturn:
        """Names the types along the newest event's causes, back to the first that repeats."""
        names: list[str] = []
        at = len(cascade) - 1
        while at >= 0 and len(names) == len(set(names)):
            event, cause = cascade[at]
            names.append(type(event).__name__)
            at = cause - first_seq
        raise EventsimError(
            f"Day {today} passed {CASCADE_LIMIT:,} events in one cascade, along {' -> '.join(reversed(names))}. "
            "Make one of these decisions stop, or fall on a later day."
        )
