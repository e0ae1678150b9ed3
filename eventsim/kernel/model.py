"""Models: a scenario class, a source of chance, and agents. One class for each grain."""

import abc
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any, ClassVar, Protocol, Self

import attrs
import numpy as np

from eventsim.errors import EventsimError
from eventsim.kernel import blocks
from eventsim.kernel.agents import Agent, on
from eventsim.kernel.batch_loop import BatchSimulation
from eventsim.kernel.batches import Batch
from eventsim.kernel.blocks import Block
from eventsim.kernel.days import first_day_of, last_day_of, year_of
from eventsim.kernel.events import NOT_FOR_AGENTS, Event, ParameterChanged, Phase, YearEnd
from eventsim.kernel.loop import Simulation
from eventsim.kernel.scenario import Scenario
from eventsim.kernel.schemas import Schemas, schema_of
from eventsim.kernel.timeline import Injection, Timeline
from eventsim.kernel.worked_tables import WorkedTable

_EVENTS_PER_BLOCK = 500_000
_MOST_PATHS_PER_BLOCK = 2**14
_EFFORT_OF_A_LONE_EVENT = 40


class Injectable(Protocol):
    """An attrs class of what a user writes in a file to inject an event.

    In a `Model`, one may also have `prelude(scenario, day, path)`, which draws the chance that goes before its event.
    """

    def event(self, scenario: Any, day: int) -> Event | tuple[Event, ...]: ...


@attrs.frozen
class Recorded:
    """Chance events from the log, used in place of drawing before `until_day`."""

    chance: Block
    until_day: int


NOTHING_RECORDED = Recorded({}, 0)

Watch = Callable[[Agent], Agent]
"""Wraps an agent's rules, for a debugger to see each step."""


@attrs.frozen(kw_only=True)
class BaseModel(abc.ABC):
    """What both grains declare.

    scenario: an attrs subclass of `Scenario`.
    agents: `scenario -> agents`. Parameters live in their rules, so that a fork can change them.
    chance_events: the types that `draw` gives.
    rules_version: raise it whenever the same chance would give other events.
    summary_events: the types kept when `record = "summary"`.
    added_to_summary: the types that extensions keep as well.
    changeable: patterns of the keys that a fork may change, such as `insurers.*.profit_loading`.
    injectable: by event name, what `fork --inject` accepts. By default, the chance events as they are.
    projections, checks: SQL by name. A check returns `(path, seq, detail)` for each violation.
    bases: the names of the models that it extends.
    events: the module of its event classes, for extensions to use.
    worked_tables: what it works out in Python, for its SQL to read.
    """

    name: str
    scenario: type[Scenario] = Scenario
    agents: Callable[..., Sequence[Agent]]
    chance_events: tuple[type[Event], ...]
    rules_version: int = 1
    summary_events: tuple[type[Event], ...] = ()
    added_to_summary: tuple[type[Event], ...] = ()
    changeable: tuple[str, ...] = ()
    injectable: Mapping[str, type[Injectable]] | None = None
    projections: Mapping[str, str] = attrs.field(factory=dict)
    checks: Mapping[str, str] = attrs.field(factory=dict)
    bases: tuple[str, ...] = ()
    events: Any = None
    worked_tables: tuple[WorkedTable, ...] = ()

    vectorised: ClassVar[bool] = False

    def extend(
        self,
        name: str,
        *,
        agents: Callable[..., Sequence[Agent]] | None = None,
        scenario: type[Scenario] | None = None,
        changeable: Iterable[str] = (),
        projections: Mapping[str, str] | None = None,
        checks: Mapping[str, str] | None = None,
        summary_events: Iterable[type[Event]] = (),
    ) -> Self:
        """A new model with more agents, which decide after this one's, more SQL, and more types in its summary."""
        added = tuple(summary_events)
        if strays := [each for each in added if not (isinstance(each, type) and issubclass(each, Event))]:
            raise EventsimError(f"The summary_events of '{name}' must be event classes, and {strays[0]!r} is not one.")
        return attrs.evolve(
            self,
            name=name,
            bases=(*self.bases, self.name),
            scenario=scenario or self.scenario,
            agents=lambda *given: [*self.agents(*given), *(agents(*given) if agents else ())],
            changeable=(*self.changeable, *changeable),
            projections={**self.projections, **(projections or {})},
            checks={**self.checks, **(checks or {})},
            added_to_summary=(*self.added_to_summary, *added),
        )

    @property
    def summary_types(self) -> list[type[Event]]:
        return list(dict.fromkeys((*self.summary_events, *self.added_to_summary)))

    def summarising(self, types: Collection[type[Event]]) -> Self:
        """With these in its summary, whatever it declares today."""
        own = tuple(each for each in self.summary_events if each in types)
        return attrs.evolve(self, summary_events=own, added_to_summary=tuple(each for each in types if each not in own))

    def event_types(self, scenario: Scenario) -> dict[str, type[Event]]:
        agents = self.agents_for(scenario, range(1))
        if len({agent.name for agent in agents}) < len(agents):
            raise EventsimError(f"Two agents of the model '{self.name}' have the same name. Rename one.")
        found: dict[str, type[Event]] = {}
        emitted = [event for agent in agents for event in agent.emits]
        heard = [rule.event for agent in agents for rule in agent.rules]
        declared: list[type[Event]] = [ParameterChanged, *self.chance_events, *self.summary_types]
        for event in declared + emitted + heard:
            if found.setdefault(event.__name__, event) is not event:
                raise EventsimError(f"Two event classes are called {event.__name__}. Rename one.")
        return found

    def schemas(self, timeline: Timeline) -> Schemas:
        """As a run stores them."""
        types = self.event_types(timeline.scenario)
        unused = set.intersection(*(set(era.scenario._unused_fields()) for era in timeline.eras))
        return {
            name: schema_of(each).without({field for owner, field in unused if owner is each})
            for name, each in types.items()
        }

    def _kept_types(self, scenario: Scenario) -> list[type[Event]]:
        summary = scenario.record == "summary"
        return self.summary_types if summary else list(self.event_types(scenario).values())

    def blocks(self, scenario: Scenario, paths: range) -> list[range]:
        """How the paths are cut up. It depends on the scenario alone, because the digest depends on it."""
        size = self.block_size(scenario)
        return [paths[start : start + size] for start in range(0, len(paths), size)]

    def effort(self, scenario: Scenario) -> float:
        """Roughly what a path costs to simulate, in events of a batch."""
        return scenario.events_per_path() * (1 if self.vectorised else _EFFORT_OF_A_LONE_EVENT)

    @abc.abstractmethod
    def block_size(self, scenario: Scenario) -> int: ...

    @abc.abstractmethod
    def agents_for(self, scenario: Scenario, paths: range) -> Sequence[Agent]: ...

    @abc.abstractmethod
    def simulate(self, timeline: Timeline, paths: range, recorded: Recorded = NOTHING_RECORDED) -> Block:
        """The events of one of its `blocks`."""


@attrs.frozen(kw_only=True)
class Model(BaseModel):
    """A model that runs event by event.

    draw: `(scenario, path) -> chance events`, for the whole of the path.
    """

    draw: Callable[[Any, int], Iterable[Event]]

    def block_size(self, scenario: Scenario) -> int:
        return 1

    def agents_for(self, scenario: Scenario, paths: range) -> Sequence[Agent]:
        return self.agents(scenario)

    def simulate(self, timeline: Timeline, paths: range, recorded: Recorded = NOTHING_RECORDED) -> Block:
        (path,) = paths
        simulation = self.start(timeline)
        simulation.run(self.chance(timeline, path, recorded))
        return blocks.block_of_events(simulation, path)

    def start(self, timeline: Timeline, watch: Watch = lambda agent: agent) -> Simulation:
        guard = _guard_of_changes(timeline)
        eras = {days.start: [*map(watch, self.agents(scenario)), guard] for days, scenario in timeline.spans()}
        first = timeline.scenario
        return Simulation(eras, set(self.event_types(first).values()), self._kept_types(first), first.last_day)

    def chance(self, timeline: Timeline, path: int, recorded: Recorded) -> list[Event]:
        types = self.event_types(timeline.scenario)
        by_seq: dict[int, Event] = {}
        for name, table in recorded.chance.items():
            by_seq.update(zip(table["seq"].to_pylist(), blocks.events_of(table, types[name]), strict=True))
        fresh = [change.event for change in timeline.changes]
        for days, scenario in timeline.spans():
            if days.stop > recorded.until_day:
                fresh += [event for event in self.draw(scenario, path) if event.day in days]
        fresh += [event for each in timeline.injections for event in each.events_on(path)]
        return [*map(by_seq.__getitem__, sorted(by_seq)), *(e for e in fresh if e.day >= recorded.until_day)]


@attrs.frozen(kw_only=True)
class BatchModel(BaseModel):
    """A model that runs many paths at once. Its agents take and give batches.

    agents: `(scenario, paths) -> agents`, whose states hold arrays over those paths.
    draw: `(scenario, paths, year, states) -> batches` of that year's chance. The states, by agent, only
        say how much to draw. Agents meet one batch a year of each type, in the order of `chance_events`,
        unless they go `day_by_day`. What they date later, or put off, waits for its day.
    summary_events: must close a year, and be caused only by one another.
    """

    draw: Callable[[Any, range, int, Mapping[str, Any]], Iterable[Batch]]

    vectorised: ClassVar[bool] = True

    def block_size(self, scenario: Scenario) -> int:
        # Large enough to repay the overhead of each year's batches, and small enough to stay in memory.
        held = scenario.events_per_path() / (scenario.last_year if scenario.record == "summary" else 1)
        fitting = int(_EVENTS_PER_BLOCK / max(held, 1))
        return min(1 << max(fitting.bit_length() - 1, 0), _MOST_PATHS_PER_BLOCK)

    def agents_for(self, scenario: Scenario, paths: range) -> Sequence[Agent]:
        return self.agents(scenario, paths)

    def simulate(self, timeline: Timeline, paths: range, recorded: Recorded = NOTHING_RECORDED) -> Block:
        if timeline.scenario.record == "summary" and self.added_to_summary:
            return self._picked_from_whole_paths(timeline, paths)
        return blocks.block_of_batches(self.run(timeline, paths, recorded).journal.numbered(), self.schemas(timeline))

    def _picked_from_whole_paths(self, timeline: Timeline, paths: range) -> Block:
        """An extension's events may fall anywhere in a year, so they can be numbered only among all the others."""
        whole, kept = timeline.recording_all(), {each.__name__ for each in self.summary_types}
        parts = (self.simulate(whole, some) for some in self.blocks(whole.scenario, paths))
        return blocks.joined({name: table for name, table in part.items() if name in kept} for part in parts)

    def run(
        self, timeline: Timeline, paths: range, recorded: Recorded, watch: Watch = lambda agent: agent
    ) -> BatchSimulation:
        types = self.event_types(timeline.scenario)
        kept = self._kept_types(timeline.scenario)
        simulation = BatchSimulation(set(types.values()), kept, paths, timeline.scenario.last_day)
        from_log = [blocks.batch_of(table, types[name]) for name, table in recorded.chance.items()]
        own = [_batch(each, paths) for each in (*timeline.changes, *timeline.injections)]
        for days, scenario in timeline.spans():
            simulation.employ(self.agents(scenario, paths), watch)
            for year in range(year_of(days.start), year_of(days.stop)):
                if first_day_of(year) < recorded.until_day:
                    chance = _in_year(from_log, year)
                else:
                    chance = [*self.draw(scenario, paths, year, simulation.states), *_in_year(own, year)]
                simulation.run_year(self._one_of_each_type(chance))
        return simulation

    def _one_of_each_type(self, chance: Sequence[Batch]) -> list[Batch]:
        order: list[type[Event]] = [ParameterChanged, *self.chance_events]
        if strays := {batch.type for batch in chance} - set(order):
            raise EventsimError(f"List {strays.pop().__name__} in the model's `chance_events`.")
        if YearEnd in order:  # wherever it is listed, the year cannot end before it has been lived
            after = order[order.index(YearEnd) :]
            order[-len(after) :] = sorted(after, key=lambda each: each.phase is Phase.CLOSING)
        by_type = ([batch for batch in chance if batch.type is each and len(batch)] for each in order)
        return [Batch.join(parts).in_date_order() for parts in by_type if parts]


def _guard_of_changes(timeline: Timeline) -> Agent:
    by_forks = [change.event for change in timeline.changes]

    def refuse_any_other(_: None, change: ParameterChanged) -> None:
        if change not in by_forks:
            raise EventsimError(NOT_FOR_AGENTS)

    return Agent(name="(forks)", rules=(on(ParameterChanged, evolve=refuse_any_other),))


def _batch(injection: Injection, paths: range) -> Batch:
    on_paths = np.arange(paths.start, paths.stop)
    if injection.path is not None:
        on_paths = on_paths[on_paths == injection.path]
    return Batch.of(type(injection.event), path=on_paths, **attrs.asdict(injection.event))


def _in_year(batches: Iterable[Batch], year: int) -> list[Batch]:
    masks = [(batch, (batch["day"] >= first_day_of(year)) & (batch["day"] <= last_day_of(year))) for batch in batches]
    return [batch if mask.all() else batch.take(mask) for batch, mask in masks]
