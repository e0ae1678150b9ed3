"""The owners: they take out spare capital, put more in, or give up."""

from collections.abc import Iterator
from typing import Annotated

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.ledger import Dividends
from eventsim.insurance.money import scaled, whole_cents
from eventsim.kernel.agents import Agent, on
from eventsim.kernel.batches import Batch, Bools, Floats, Ints, caused_by
from eventsim.kernel.immutable import State, immutable
from eventsim.kernel.scenario import Bounds, Fraction, PositiveFraction
from eventsim.models.industry import events, rules
from eventsim.models.industry.grid import Grid, quotient
from eventsim.models.industry.register import Register, keeping_a_register
from eventsim.models.industry.scenario import PlainIndustry


@attrs.frozen(kw_only=True)
class GradualDividends(Dividends):
    """What is paid to the owners at each year's end.

    If both `above_solvency_ratio` and `share_of_profit` are given, the lesser amount applies.

    speed: The share of the amount available that is paid in one year.
    least_capital: No dividend leaves an insurer with less than this share of its kind's starting capital.
    """

    speed: PositiveFraction = 1.0
    least_capital: Fraction = 0.2


@attrs.frozen(kw_only=True)
class Recapitalisation:
    """What owners put into an insurer that has not failed.

    below_solvency_ratio: The owners add capital when it is below this multiple of the capital required.
    speed: The share of the gap that they close in one year.
    """

    below_solvency_ratio: Annotated[float, Bounds(above=0, at_most=20)]
    speed: PositiveFraction = 1.0


@attrs.frozen(kw_only=True)
class Withdrawal:
    """When owners put an insurer into run-off.

    poor_years: An insurer is put into run-off after this many years in a row with a poor return on capital.
    least_return: A return below this is poor.
    least_capital: An insurer is also put into run-off as soon as its capital is below this share of its kind's starting
        capital.
    """

    poor_years: Annotated[int, Bounds(at_least=1, at_most=1_000)] = 4
    least_return: Annotated[float, Bounds(at_least=-1, at_most=1)] = 0.0
    least_capital: Fraction = 0.0


@attrs.frozen(kw_only=True, slots=False)
class WithOwners(PlainIndustry):
    dividends: GradualDividends | None = None
    recapitalisation: Recapitalisation | None = None
    withdrawal: Withdrawal | None = None

    def check(self) -> None:
        super().check()
        ceiling = self.dividends and self.dividends.above_solvency_ratio
        if self.recapitalisation and ceiling and self.recapitalisation.below_solvency_ratio > ceiling:
            raise SettingError(
                "recapitalisation.below_solvency_ratio",
                f"would raise capital that the dividends pay out again. Lower it to {ceiling:g} or less",
            )

    def dividends_paid(self, results: Batch) -> Ints:
        """For each row of a batch of `ResultStruck`, as are the next two rules."""
        if self.dividends is None:
            return np.zeros(len(results), np.int64)
        return scaled(
            self.dividends.paid(*(results[each] for each in ("capital", "profit", "required"))), self.dividends.speed
        )

    def capital_raised(self, results: Batch) -> Ints:
        if (terms := self.recapitalisation) is None:
            return np.zeros(len(results), np.int64)
        return scaled(np.maximum(terms.below_solvency_ratio * results["required"] - results["capital"], 0), terms.speed)

    def withdraws(self, results: Batch, poor_years: Ints, first_capital: Ints) -> Bools:
        if (terms := self.withdrawal) is None:
            return np.zeros(len(results), bool)
        return np.asarray((poor_years >= terms.poor_years) | (results["capital"] < terms.least_capital * first_capital))


def return_on_capital(results: Batch) -> Floats:
    return quotient(results["profit"], results["capital"] - results["profit"])


@immutable
class Patience(State):
    register: Register
    poor_years: Ints


def owners(scenario: WithOwners, grid: Grid) -> Agent:
    least_capital = scenario.dividends.least_capital if scenario.dividends else 0.0
    least_return = scenario.withdrawal.least_return if scenario.withdrawal else 0.0

    def note_results(patience: Patience, results: Batch) -> Patience:
        poor_years = (patience.poor_years[grid.at(results, "seat")] + 1) * (return_on_capital(results) < least_return)
        return patience.replace(poor_years=grid.put(patience.poor_years, results, poor_years, "seat"))

    def start_afresh(patience: Patience, licensed: Batch) -> Patience:
        return patience.replace(poor_years=grid.put(patience.poor_years, licensed, 0, "seat"))

    def decide(patience: Patience, results: Batch) -> Iterator[Batch]:
        places, ids = grid.at(results, "seat"), results["insurer_id"]
        is_writing, first_capital = (
            patience.register.is_writing[places],
            patience.register.of_kinds(grid, "capital")[places],
        )
        leaves = is_writing & rules.choices(
            scenario.withdraws, results, patience.poor_years[places], first_capital, shape=len(results)
        )
        yield caused_by(results, np.flatnonzero(leaves), events.InsurerLeft, insurer_id=ids[leaves])
        wanted, raised = (
            whole_cents(rules.amounts(rule, results, shape=len(results)))
            for rule in (scenario.dividends_paid, scenario.capital_raised)
        )
        paid = np.minimum(wanted, np.maximum(results["capital"] - scaled(first_capital, least_capital), 0))
        for reason, amounts in (("dividend", -paid), ("raised", raised)):
            rows = np.flatnonzero(amounts * (is_writing & ~leaves))
            yield caused_by(
                results, rows, events.CapitalMoved, insurer_id=ids[rows], reason=reason, amount=amounts[rows]
            )

    def inspect(patience: Patience, insurer_id: int) -> dict[str, int]:
        return {"poor_years": int(patience.poor_years[(insurer_id - 1) % scenario.seats, 0])}

    return Agent(
        name="owners",
        key="insurer_id",
        initial=Patience(Register.empty(grid), grid.zeros("seat")),
        emits=(events.InsurerLeft, events.CapitalMoved),
        inspect=inspect,
        rules=(
            *keeping_a_register(grid),
            on(events.InsurerLicensed, evolve=start_afresh),
            on(events.ResultStruck, evolve=note_results, decide=decide),
        ),
    )
