"""The regulator: it closes weak insurers, and may ask everyone for more capital, or less, after failures."""

from collections.abc import Iterator
from typing import Annotated

import attrs
import numpy as np

from eventsim.kernel.agents import Agent, on
from eventsim.kernel.batches import Batch, Bools, Floats, caused_by
from eventsim.kernel.scenario import Bounds, Fraction
from eventsim.models.industry import events, rules
from eventsim.models.industry.grid import Grid, quotient
from eventsim.models.industry.scenario import PlainIndustry

_LOWEST_UPLIFT, _HIGHEST_UPLIFT = 0.1, 10.0


@attrs.frozen(kw_only=True)
class IndustryRegulator:
    """By default an insurer fails only when its capital is below 0, and the regulator never reacts.

    minimum_solvency_ratio: An insurer fails if its capital is below this multiple of what is required.
    reaction: The uplift on required capital rises by this times the share of insurers that fail in a year. A negative
        value means forbearance.
    memory: The share of the uplift's distance from 1 that remains a year later.
    """

    minimum_solvency_ratio: Annotated[float, Bounds(at_least=0, at_most=5)] = 0.0
    reaction: Annotated[float, Bounds(at_least=-20, at_most=20)] = 0.0
    memory: Fraction = 0.8


@attrs.frozen(kw_only=True, slots=False)
class WithRegulator(PlainIndustry):
    regulator: IndustryRegulator = IndustryRegulator()

    def is_closed_down(self, results: Batch) -> Bools:
        """For each row of a batch of `ResultStruck`."""
        return np.asarray(results["capital"] < self.regulator.minimum_solvency_ratio * results["required"])

    def next_uplift(self, year: Batch) -> Floats:
        """For each row of a batch of `IndustryYearClosed`."""
        failed = quotient(year["failures"], year["insurers"])
        return np.asarray(1 + self.regulator.memory * (year["uplift"] - 1) + self.regulator.reaction * failed)


def regulator(scenario: WithRegulator, grid: Grid) -> Agent:
    def review(_: Floats, year: Batch) -> Iterator[Batch]:
        uplift = np.clip(
            rules.amounts(scenario.next_uplift, year, shape=len(year), least=-np.inf), _LOWEST_UPLIFT, _HIGHEST_UPLIFT
        )
        rows = np.flatnonzero(uplift != year["uplift"])
        yield caused_by(year, rows, events.UpliftSet, uplift=uplift[rows])

    return Agent(
        name="regulator",
        initial=grid.zeros() + 1.0,
        emits=(events.UpliftSet,),
        inspect=lambda uplift, _: {"uplift": uplift},
        rules=(
            on(events.IndustryYearClosed, decide=review),
            on(events.UpliftSet, evolve=lambda uplift, new: grid.put(uplift, new, new["uplift"])),
        ),
    )
