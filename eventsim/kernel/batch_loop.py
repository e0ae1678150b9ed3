"""Runs a block of paths at once, batch by batch, on the event loop's calendar of days and phases.

A batch is logged and folded into the states before anyone decides again. A yearly agent meets all of a year's chance
of one type in one batch, and what is decided on those same days at once. Everything else waits in the calendar until
its moment: a decision with a later date, a decision that is put off, and whatever a day-by-day agent meets.
"""

import enum
from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np

from eventsim.errors import EventsimError
from eventsim.kernel.agents import Agent, Rule
from eventsim.kernel.batch_calendar import MOMENTS_PER_DAY, MOMENTS_PER_YEAR, Calendar, moments_of
from eventsim.kernel.batch_journal import Journal
from eventsim.kernel.batch_roster import Roster
from eventsim.kernel.batches import Batch, Bools, Ints, in_turns, whole_days
from eventsim.kernel.days import year_of
from eventsim.kernel.events import NOT_FOR_AGENTS, Event, ParameterChanged, YearEnd
from eventsim.kernel.loop import dated_too_early
from eventsim.kernel.succession import successors

BATCH_CASCADE_LIMIT = 100_000
"""The most batches that one batch may set off within its days."""


class _Task(enum.Enum):
    LOG_AND_MEET = enum.auto()
    MEET = enum.auto()
    MEET_DAILY = enum.auto()
    """The yearly agents have met it already."""


@attrs.define(eq=False)
class _PutOff:
    """A rule whose decisions wait. A fork puts the rule's successor in its place."""

    agent: str
    rule: Rule


class _Errand(NamedTuple):
    task: _Task | _PutOff
    type: type[Event]
    has_cause: bool


class _Met(NamedTuple):
    """A batch that these agents have folded, and are yet to decide on. `phase` is that at which it was logged."""

    batch: Batch
    agents: Sequence[Agent]
    phase: int = 0


@attrs.define
class _StateToDate:
    """A yearly agent's state without the later part of the year, for its decisions on what falls due."""

    agent: Agent
    state: Any
    ahead: list[tuple[Batch, Ints | None]] = attrs.field(factory=list)

    def at(self, clock: Ints, first_path: int) -> Any:
        waiting, self.ahead = self.ahead, []
        for batch, given in waiting:
            moments = moments_of(batch) if given is None else given
            is_past = moments <= clock[batch["path"] - first_path]
            if is_past.any():
                self.state = self.agent.evolve(self.state, batch.where(is_past))
            if not is_past.all():
                self.ahead.append((batch.where(~is_past), moments[~is_past]))
        return self.state


class BatchSimulation:
    """A block of paths. Only the events of the `kept` types are kept; the others are counted."""

    def __init__(
        self, event_types: Collection[type[Event]], kept: Collection[type[Event]], paths: range, last_day: int
    ) -> None:
        self.states: dict[str, Any] = {}
        self.journal = Journal(kept, paths)
        self._event_types, self._paths, self._last_day = event_types, paths, last_day
        self._calendar: Calendar[_Errand] = Calendar(paths)
        self._clock = np.zeros(len(paths), np.int64)
        self._roster = Roster(())
        self._put_off: list[_PutOff] = []
        self._deciding_later: list[Agent] = []
        self._to_date: dict[str, _StateToDate] = {}
        self._year = 0

    def employ(self, agents: Sequence[Agent], watch: Callable[[Agent], Agent]) -> None:
        """For an era. The states carry over."""
        last, self._roster = self._roster, Roster(list(map(watch, agents)))
        self.states = {agent.name: agent.initial for agent in agents} | self.states
        for each in self._put_off:
            old, new = (_deciding(roster, each) for roster in (last, self._roster))
            heirs = zip(old, successors(old, new), strict=True)
            each.rule = next((new[at] for rule, at in heirs if rule is each.rule and at is not None), each.rule)
        emitted = {each for agent in agents for each in agent.emits}
        self._deciding_later = [
            agent
            for agent in agents
            if not agent.is_daily and any(rule.decide and rule.event in emitted for rule in agent.rules)
        ]

    def run_year(self, chance: Sequence[Batch]) -> None:
        """`chance` has one batch of each type, in the order in which the yearly agents meet them."""
        self._year += 1
        self._to_date = {agent.name: _StateToDate(agent, self.states[agent.name]) for agent in self._deciding_later}
        yearly = [each for each in chance if not self._roster.has_daily or each.type in self._roster.heard_yearly]
        for batch in chance if self._roster.has_daily else ():
            if batch.type not in self._roster.heard_yearly:
                self._schedule(_Task.LOG_AND_MEET, self.journal.identified(batch))
        for at, batch in enumerate(yearly):
            self._run_calendar(before=[batch] if batch.type is YearEnd else yearly[at:])
            self._cascade(self._log_for_the_year(self.journal.identified(batch), batch.type.phase), self._decide_yearly)
        self._run_calendar(before=())
        self.journal.close_year()

    def _cascade(self, first: Iterable[_Met], decide: Callable[[Agent, _Met], Iterable[_Met]]) -> None:
        waiting = deque(first)
        for _ in range(BATCH_CASCADE_LIMIT):
            if not waiting:
                return
            met = waiting.popleft()
            for agent in met.agents:
                waiting.extend(decide(agent, met))
        names = sorted({each.batch.type.__name__ for each in (met, *waiting)})
        raise EventsimError(
            f"One batch set off more than {BATCH_CASCADE_LIMIT:,} others, in a loop through "
            f"{' and '.join(names)}. Make one of these decisions stop."
        )

    def _accepted(self, decisions: Iterable[Batch]) -> Iterator[Batch]:
        for emitted in filter(len, decisions):
            if emitted.type is ParameterChanged:
                raise EventsimError(NOT_FOR_AGENTS)
            if emitted.type not in self._event_types:
                raise EventsimError(
                    f"{emitted.type.__name__} is not an event of this model. List it in the agent's `emits`."
                )
            whole_days(emitted.type, emitted["day"])
            yield self.journal.identified(emitted)

    def _fold(self, batch: Batch, agents: Sequence[Agent], moments: Ints | None) -> None:
        for agent in agents:
            self.states[agent.name] = agent.evolve(self.states[agent.name], batch)
            if agent.name in self._to_date:
                self._to_date[agent.name].ahead.append((batch, moments))

    def _slots(self, batch: Batch) -> Ints:
        slots: Ints = batch["path"] - np.int64(self._paths.start)
        return slots

    # A year at a time.

    def _log_for_the_year(self, batch: Batch, phase: int) -> list[_Met]:
        moments = None if phase == batch.type.phase else batch["day"] * np.int64(MOMENTS_PER_DAY) + phase
        self.journal.add(batch, moments)
        if batch.type in self._roster.heard_daily:
            self._schedule(_Task.MEET_DAILY, batch, moments)
        agents = [agent for agent in self._roster.hearing(batch) if not agent.is_daily]
        self._fold(batch, agents, moments)
        return [_Met(batch, agents, phase)] if batch.type in self._roster.decided_on else []

    def _decide_yearly(self, agent: Agent, met: _Met) -> Iterator[_Met]:
        for decided in self._accepted(agent.decide(self.states[agent.name], met.batch)):
            is_own = True
            if not decided.follows_at_once:
                today, is_own = self._days_of_causes(decided, met.batch)
                if (is_later := decided["day"] > today).any():
                    self._schedule_yearly_decisions(decided.where(is_later))
                    decided = decided.where(~is_later)
            if len(decided):
                # What follows at once cannot fall in an earlier phase than its cause.
                yield from self._log_for_the_year(decided, max(decided.type.phase, met.phase if is_own else 0))

    def _days_of_causes(self, decided: Batch, causes: Batch) -> tuple[Ints, bool]:
        """And whether the causes are all in that batch. If not, each path's last day in it serves."""
        if "cause" in decided.columns and (rows := causes.rows_of(decided["cause"])) is not None:
            return causes["day"][rows], True
        last = np.full(len(self._paths), -1)
        np.maximum.at(last, self._slots(causes), causes["day"])
        last[last < 0] = causes["day"].max()
        return last[self._slots(decided)], False

    def _schedule_yearly_decisions(self, later: Batch) -> None:
        """A row that falls before this year's close, or that nobody hears of, is logged as it is decided."""
        moments = moments_of(later)
        is_placed: Bools = moments < self._year * MOMENTS_PER_YEAR - 1
        if not self._roster.hears(later.type):
            is_placed = later["day"] <= self._last_day if self.journal.keeps(later.type) else is_placed
        if is_placed.any():
            self.journal.add(later.where(is_placed))
            if self._roster.hears(later.type):
                self._schedule(_Task.MEET, later.where(is_placed))
        if not is_placed.all():
            self._schedule(_Task.LOG_AND_MEET, later.where(~is_placed))

    # Day by day.

    def _schedule(self, task: _Task | _PutOff, batch: Batch, moments: Ints | None = None) -> None:
        moments = moments_of(batch) if moments is None else moments
        # What a yearly agent dates back is met as soon as it can be.
        moments = np.maximum(moments, (self._year - 1) * MOMENTS_PER_YEAR)
        if (is_in_time := moments < year_of(self._last_day) * MOMENTS_PER_YEAR).any():
            errand = _Errand(task, batch.type, "cause" in batch.columns)
            is_chance = isinstance(task, _Task) and not errand.has_cause
            self._calendar.add(errand, batch.where(is_in_time), moments[is_in_time], is_chance)

    def _run_calendar(self, before: Sequence[Batch]) -> None:
        """On each path, up to the first of these chance events, or else to the end of the year."""
        if not self._calendar.has_any(self._year):
            return
        horizon = np.full(len(self._paths), self._year * MOMENTS_PER_YEAR)
        for batch in before:
            np.minimum.at(horizon, self._slots(batch), moments_of(batch))
        for errand, batch, moments in self._calendar.due(self._year, horizon, self._is_only_folded):
            np.maximum.at(self._clock, self._slots(batch), moments)
            if isinstance(errand.task, _PutOff):
                assert errand.task.rule.decide is not None
                first = self._log_today(errand.task.rule.decide(self.states[errand.task.agent], batch) or ())
            else:
                if errand.task is _Task.LOG_AND_MEET:
                    self.journal.add(batch, moments)
                first = self._meet(batch, moments, only_daily=errand.task is _Task.MEET_DAILY)
            self._cascade(first, self._decide_today)

    def _is_only_folded(self, errand: _Errand) -> bool:
        is_awaited = errand.type in self._roster.decided_on or errand.type in self._roster.heard_daily
        return isinstance(errand.task, _Task) and not is_awaited

    def _meet(self, batch: Batch, moments: Ints, only_daily: bool = False) -> Iterator[_Met]:
        agents = [agent for agent in self._roster.hearing(batch) if agent.is_daily or not only_daily]
        self._fold(batch, [agent for agent in agents if not agent.is_daily], moments)
        if batch.type in self._roster.decided_on or batch.type in self._roster.heard_daily:
            for turn in in_turns(batch):
                self._fold(turn, [agent for agent in agents if agent.is_daily], None)
                yield _Met(turn, agents)

    def _decide_today(self, agent: Agent, met: _Met) -> Iterator[_Met]:
        rules = [rule for rule in agent.rules_for(met.batch) if rule.decide]
        if not rules or (batch := agent.own_part(met.batch)) is None:
            return
        for rule in rules:
            now = batch if rule.due is None else self._not_put_off(agent, rule, batch, rule.due(batch))
            if len(now) and rule.decide:
                to_date = self._to_date.get(agent.name)
                state = to_date.at(self._clock, self._paths.start) if to_date else self.states[agent.name]
                yield from self._log_today(rule.decide(state, now) or ())

    def _not_put_off(self, agent: Agent, rule: Rule, batch: Batch, due: Any) -> Batch:
        days = np.broadcast_to(whole_days(batch.type, due), len(batch))
        if (is_later := days > self._clock[self._slots(batch)] // MOMENTS_PER_DAY).any():
            known = (each for each in self._put_off if each.rule is rule and each.agent == agent.name)
            if (put_off := next(known, None)) is None:
                self._put_off.append(put_off := _PutOff(agent.name, rule))
            moments = days[is_later] * np.int64(MOMENTS_PER_DAY) + batch.type.phase
            self._schedule(put_off, batch.where(is_later), moments)
        return batch.where(~is_later)

    def _log_today(self, decisions: Iterable[Batch]) -> Iterator[_Met]:
        for decided in self._accepted(list(decisions)):
            now = self._clock[self._slots(decided)]
            days, today = decided["day"], now // MOMENTS_PER_DAY
            if (is_early := days < today).any():
                raise dated_too_early(decided.type, days[is_early][0], today[is_early][0])
            if (is_later := days > today).any():
                self._schedule(_Task.LOG_AND_MEET, decided.where(is_later))
            if not is_later.all():
                decided, now = decided.where(~is_later), now[~is_later]
                self.journal.add(decided, now)
                yield from self._meet(decided, now)


def _deciding(roster: Roster, put_off: _PutOff) -> list[Rule]:
    rules = (rule for agent in roster.agents if agent.name == put_off.agent for rule in agent.rules)
    return [rule for rule in rules if rule.decide and rule.event is put_off.rule.event]
