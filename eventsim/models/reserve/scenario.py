"""The reserve model's scenario."""

import functools
from collections.abc import Iterator, Mapping
from typing import Annotated, Literal, Self

import attrs

from eventsim.errors import SettingError, within
from eventsim.insurance.copulas import Copula, check_members
from eventsim.insurance.development.bootstraps import bootstrap_of
from eventsim.insurance.development.periods import period_ending
from eventsim.insurance.development.provisions import RiskMargin
from eventsim.insurance.development.reserving import Period, Reserving
from eventsim.insurance.development.run_off_chance import RunOffChance
from eventsim.insurance.development.valuation import Valuation
from eventsim.insurance.payments import Rate
from eventsim.kernel.scenario import Bounds, Paths, Scenario
from eventsim.kernel.sources import NOT_A_KEY
from eventsim.mentions import Message, key_name, setting


@attrs.frozen(kw_only=True)
class ReserveScenario(Scenario):
    """The run-off of past years' claims.

    classes: Each class's triangle, and how it is reserved.
    as_at: The valuation date of every class that has no `as_at` of its own. By default, each triangle's last diagonal.
    discount_rate: The yearly rate. A payment is discounted from the middle of its period.
    risk_margin: Give this table to have a risk margin worked out.
    level: The confidence level of capital, which is the value at risk less the mean.
    unforeseen_inflation: A stress: payments grow by this much more each year, and the actuary does not expect it.
    dependence: Copulas between the classes' results. A member is `CLASS.reserves`.
    sampling: Whether the paths are spread evenly, by Sobol points, or at random.
    title: The report's title. A report with a title is laid out as a board paper.
    currency: What the amounts are in, such as "GBP". It labels the report, and converts nothing.
    """

    paths: Paths | None = 10_000
    classes: Mapping[str, Reserving]
    as_at: Period | None = None
    discount_rate: Rate = 0.0
    risk_margin: RiskMargin | None = None
    level: Annotated[float, Bounds(at_least=0.5, below=1)] = 0.995
    unforeseen_inflation: Rate = 0.0
    dependence: Mapping[str, Copula] = attrs.field(factory=dict)
    sampling: Literal["sobol", "random"] = "sobol"
    title: str | None = None
    currency: str | None = None
    before_fork: "tuple[int, ReserveScenario] | None" = attrs.field(
        default=None, eq=False, repr=False, metadata={NOT_A_KEY: True}
    )

    def __attrs_post_init__(self) -> None:
        if not self.classes:
            raise SettingError("classes", "must hold at least one class, with its triangle")
        check_members(self.dependence, [member_of(name) for name in self.classes])

    def check(self) -> None:
        for name, valuation in self.valuations.items():
            if valuation.periods != self.opening.valuations[name].periods:
                raise SettingError(
                    f"classes.{name}.tail",
                    "would change the length of the run-off, which a fork cannot. Make a new run",
                )
        _ = self.opening.chances  # a bootstrap may refuse its triangle

    @functools.cached_property
    def valuations(self) -> dict[str, Valuation]:
        """As the actuary now reserves."""
        return {name: within(f"classes.{name}", each.valued, self.as_at) for name, each in self.classes.items()}

    @property
    def opening(self) -> "ReserveScenario":
        """The scenario before any fork. The payments follow it, whatever the actuary later selects."""
        return self if self.before_fork is None else self.before_fork[1].opening

    @functools.cached_property
    def chances(self) -> dict[str, RunOffChance]:
        return {
            name: RunOffChance(
                within(f"classes.{name}", bootstrap_of, self.classes[name], valuation),
                member_of(name),
                self.seed,
                self.dependence,
                evenly=self.sampling == "sobol",
            )
            for name, valuation in self.valuations.items()
        }

    def _taking_over(self, earlier: Scenario, year: int) -> Self:
        assert isinstance(earlier, ReserveScenario)
        return attrs.evolve(self, before_fork=(year, earlier))

    def factors_chosen_after(self, name: str) -> dict[int, int]:
        """By step, for the factors that a fork gave: how many periods are known when they are first used."""
        if self.before_fork is None:
            return {}
        year, earlier = self.before_fork
        before, now = (each.valuations[name].given_factors for each in (earlier, self))
        kept = {step: periods for step, periods in earlier.factors_chosen_after(name).items() if step in now}
        known = year * self.valuations[name].experience.steps_a_year
        return kept | {step: known for step in now if now[step] != before.get(step)}

    def unforeseen_index(self, year: int) -> float:
        """What the stress has made of prices by that year."""
        if self.before_fork is not None and year < self.before_fork[0]:
            return self.before_fork[1].unforeseen_index(year)
        return self.unforeseen_index(year - 1) * (1 + self.unforeseen_inflation) if year else 1.0

    @property
    def last_year(self) -> int:
        return self._years

    @functools.cached_property
    def _years(self) -> int:
        return max(1, *(each.years for each in self.opening.valuations.values()))

    def events_per_path(self) -> float:
        valuations = self.opening.valuations.values()
        payments = sum(int(each.steps_left.sum()) * (1 + 1 / each.experience.steps_a_year) for each in valuations)
        origins = sum(len(each.triangle.origins) for each in valuations)
        return payments + origins + self.last_year * (len(valuations) + 1)

    def warnings(self) -> list[str]:
        return [Message(each) for each in self._doubts()]

    def _doubts(self) -> Iterator[str]:
        for name, valuation in self.valuations.items():
            yield from (f"{key_name(f'classes.{name}.triangle')}: {doubt}" for doubt in valuation.experience.doubts)
            yield from (f"{key_name(f'classes.{name}.{key}')}: {doubt}" for key, doubt in valuation.doubts())
            if not valuation.periods:
                yield (
                    f"Every origin of {name} has reached the last column, so its reserve is 0. To value it at an "
                    f"earlier date, add {setting('as_at')}. For what is paid later, give it a {key_name('tail')}."
                )
        dates = {each.experience.valued: name for name, each in self.valuations.items() if each.experience.is_dated}
        if len(dates) > 1:
            early, late = min(dates), max(dates)
            yield (
                f"{dates[early]} is valued at {period_ending(early)} and {dates[late]} at {period_ending(late)}, but "
                f"they are run off side by side. For one date, add {setting('as_at', period_ending(early))}."
            )


def member_of(class_name: str) -> str:
    return f"{class_name}.reserves"
