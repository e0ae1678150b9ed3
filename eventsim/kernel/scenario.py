"""What every scenario has, and the bounds that its values can declare."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Annotated, Any, Literal, Self

import attrs

from eventsim.errors import SettingError
from eventsim.kernel.days import last_day_of
from eventsim.kernel.events import MONEY, Event


@attrs.frozen
class Bounds:
    """Marks a scenario value's range, as in `Annotated[float, Bounds(above=0)]`."""

    at_least: float | None = None
    above: float | None = None
    at_most: float | None = None
    below: float | None = None

    def admit(self, value: float) -> bool:
        return (
            (self.at_least is None or value >= self.at_least)
            and (self.above is None or value > self.above)
            and (self.at_most is None or value <= self.at_most)
            and (self.below is None or value < self.below)
        )

    def __str__(self) -> str:
        limits = attrs.asdict(self).items()
        # `typing` caches equal bounds as one, so 1e6 and 1_000_000 must read alike.
        worded = (f"{name.replace('_', ' ')} {value:,}" for name, value in limits if value is not None)
        return " and ".join(each.removesuffix(".0") for each in worded)


MOST_PATHS = 100_000_000
MOST_YEARS = 10_000
_MOST_EVENTS_PER_PATH = 50_000_000
_MOST_MONEY = 10**15

Fraction = Annotated[float, Bounds(at_least=0, at_most=1)]
PositiveFraction = Annotated[float, Bounds(above=0, at_most=1)]
ProperFraction = Annotated[float, Bounds(at_least=0, below=1)]
Positive = Annotated[float, Bounds(above=0)]
NonNegative = Annotated[float, Bounds(at_least=0)]
Amount = Annotated[int, MONEY, Bounds(at_least=0, at_most=_MOST_MONEY)]
PositiveAmount = Annotated[int, MONEY, Bounds(above=0, at_most=_MOST_MONEY)]
Years = Annotated[int, Bounds(at_least=1, at_most=MOST_YEARS)]
Paths = Annotated[int, Bounds(at_least=1, at_most=MOST_PATHS)]


Vary = Callable[[Any, Any, Mapping[str, Any]], Any]
"""`(part of a scenario, its annotation, settings by dotted key) -> that part with them`. Raises `SettingError`."""
Recall = Callable[[str], tuple[str, list[dict[str, Any]]]]
"""`worked table -> (the scenario's fingerprint, the sealed rows that have it as their scenario_key)`."""


@attrs.frozen(kw_only=True, slots=False)  # so that a subclass reaches the workers whole, with slots or without
class Scenario:
    """Base of every model's scenario.

    model: The model's name.
    seed: The seed of all the random numbers in the run.
    paths: How many independent histories to simulate.
    record: Whether to record `all` events, or only each path's closing events (`summary`).
    """

    model: str
    seed: Annotated[int, Bounds(at_least=0, below=2**63)] = 0
    paths: Paths | None = None
    record: Literal["all", "summary"] = "all"

    @property
    def path_count(self) -> int:
        return self.paths or 1

    @property
    def last_year(self) -> int:
        return 1

    @property
    def last_day(self) -> int:
        return last_day_of(self.last_year)

    def events_per_path(self) -> float:
        """A rough expectation, which sizes the blocks."""
        return 100.0

    def check(self) -> None:
        """Raise `SettingError` for what only the rows of its files can show."""

    def _with_variants(self, vary: Vary) -> Self:
        """For one that holds variants of its own parts, which only the reader of documents can make."""
        return self

    def _prepared(self, recall: Recall) -> Self:
        """For one whose rules need what is slow to work out, and is sealed with a run so that it is done once."""
        return self

    def _precision_wanted(self) -> tuple[float, float] | None:
        """That precision, and the fewest paths, if a batch model's run may stop once `precision_reached` allows."""
        return None

    def _unused_fields(self) -> Iterable[tuple[type[Event], str]]:
        """Fields that a batch model's run leaves out, so that adding them changed no digest of other scenarios."""
        return ()

    def _taking_over(self, earlier: "Scenario", year: int) -> Self:
        """For a fork's scenario whose rules look back at what held before it."""
        return self

    def _for_sensitivities(self, view: str) -> tuple[Mapping[str, Any], Sequence[str]]:
        """Settings for the trials that rank its inputs by a figure of that view, and keys that cannot move one."""
        return {}, ()

    def refuse_if_too_large(self) -> None:
        if (expected := self.events_per_path()) > _MOST_EVENTS_PER_PATH:
            raise SettingError(
                "",
                f"would make about {expected:.2g} events on each path, above the limit of "
                f"{_MOST_EVENTS_PER_PATH:,}. Lower its frequencies, counts or years",
            )

    def recording_all(self) -> Self:
        return attrs.evolve(self, record="all")

    def warnings(self) -> list[str]:
        """What is allowed, but may not be what the user meant."""
        return []
