"""A scenario, with the changes and the events that forks have laid over it."""

from collections.abc import Callable, Iterable

import attrs

from eventsim.kernel.events import Event, ParameterChanged
from eventsim.kernel.scenario import Scenario


@attrs.frozen
class Era:
    first_day: int
    scenario: Scenario
    changes: tuple[ParameterChanged, ...] = ()


@attrs.frozen
class Injection:
    """A chance event of the user's own, on one path or on all. `prelude` gives a path's chance that goes before it."""

    event: Event
    path: int | None = None
    prelude: Callable[[int], Iterable[Event]] | None = attrs.field(default=None, eq=False)

    def events_on(self, path: int) -> list[Event]:
        if self.path not in (None, path):
            return []
        return [*(self.prelude(path) if self.prelude else ()), self.event]


@attrs.frozen
class Timeline:
    """Eras in date order, from day 0. Of two that begin on one day, the later holds."""

    eras: tuple[Era, ...]
    injections: tuple[Injection, ...] = ()

    @staticmethod
    def of(scenario: Scenario) -> "Timeline":
        return Timeline((Era(0, scenario),))

    @property
    def scenario(self) -> Scenario:
        return self.eras[0].scenario

    def recording_all(self) -> "Timeline":
        eras = (attrs.evolve(era, scenario=era.scenario.recording_all()) for era in self.eras)
        return Timeline(tuple(eras), self.injections)

    def scenario_on(self, day: int) -> Scenario:
        return next(era.scenario for era in reversed(self.eras) if era.first_day <= day)

    def spans(self) -> list[tuple[range, Scenario]]:
        """The days over which each scenario holds."""
        ends = [*(era.first_day for era in self.eras[1:]), self.scenario.last_day + 1]
        pairs = zip(self.eras, ends, strict=True)
        return [(range(era.first_day, end), era.scenario) for era, end in pairs if end > era.first_day]

    @property
    def changes(self) -> list[Injection]:
        return [Injection(change) for era in self.eras for change in era.changes]
