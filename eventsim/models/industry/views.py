"""The catastrophe modeller: how each cohort sees the perils, through its risk model and with its lag."""

from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from eventsim.insurance.by_path import year_of_batch
from eventsim.kernel.agents import Agent, on
from eventsim.kernel.batches import Batch, Bools, Floats
from eventsim.kernel.immutable import State, immutable
from eventsim.models.industry import events, hazard, rules
from eventsim.models.industry.capital import WithCapital
from eventsim.models.industry.grid import Grid

NAME = "modeller"


@attrs.frozen(kw_only=True, slots=False)
class WithViews(WithCapital):
    def viewed_frequencies(self, seasons: Mapping[int, Floats], year: int, lag: int) -> Floats:
        """`seasons` has each year's true frequencies, by peril and path. Year 0 has the long-run ones."""
        return seasons[max(year - lag, 0)]


@immutable
class Seasons(State):
    frequencies: Mapping[int, Floats]
    is_active: Bools

    @staticmethod
    def at_first(grid: Grid) -> "Seasons":
        usual = np.array([peril.counts.expected for peril in grid.scenario.in_year(0).catastrophes.values()])
        return Seasons({0: grid.zeros("peril") + usual[:, None]}, grid.zeros("peril", dtype=bool))

    def as_seen(self, scenario: WithViews, year: int, lag: int) -> Floats:
        return rules.amounts(scenario.viewed_frequencies, self.frequencies, year, lag, shape=self.is_active.shape)

    def with_drawn(self, grid: Grid, drawn: Batch) -> "Seasons":
        year = year_of_batch(drawn)
        frequencies = grid.put(self.frequencies.get(year, self.frequencies[0]), drawn, drawn["frequency"], "peril")
        is_active = grid.put(self.is_active, drawn, drawn["is_active"], "peril")
        return Seasons({**self.frequencies, year: frequencies}, is_active)


def modeller(scenario: WithViews, grid: Grid) -> Agent:
    perils, models = scenario.catastrophes, {name: each.perils for name, each in scenario.risk_models.items()}
    factors = np.array([[[models.get(model, {}).get(name, 1.0)] for name in perils] for _, model in scenario.cohorts])
    means = np.array([[hazard.mean_damage(peril)] for peril in perils.values()])

    def model_perils(seasons: Seasons, drawn: Batch) -> Iterator[Batch]:
        lags = (scenario.insurers[kind].view_lag_years for kind, _ in scenario.cohorts)
        seen = np.array([seasons.as_seen(scenario, year_of_batch(drawn), lag) for lag in lags])
        years = scenario.capital.return_period
        pmls = np.stack([curve.once_in(years, seen[:, at]) for at, curve in enumerate(scenario.book_curves)], axis=1)
        yield grid.events(
            events.PerilModelled,
            drawn,
            np.ones(seen.shape, bool),
            "cohort",
            "peril",
            frequency=seen,
            is_behind=seen != seasons.frequencies[year_of_batch(drawn)],
            damage_factor=factors,
            expected_damage=seen * means * factors,
            pml=pmls * factors,
        )

    def inspect(seasons: Seasons, _: Any) -> dict[str, Any]:
        return {"frequency": dict(zip(perils, seasons.frequencies[max(seasons.frequencies)][:, 0], strict=True))}

    return Agent(
        name=NAME,
        initial=Seasons.at_first(grid),
        emits=(events.PerilModelled,),
        inspect=inspect,
        rules=(
            on(events.SeasonDrawn, evolve=lambda seasons, drawn: seasons.with_drawn(grid, drawn), decide=model_perils),
        ),
    )
