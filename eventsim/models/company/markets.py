"""The markets: each year's rates and returns, from the economy's chance and a fork's shocks."""

from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np

from eventsim.insurance.economy import bond_returns
from eventsim.insurance.payments import LOWEST_RATE
from eventsim.kernel.agents import Agent, on
from eventsim.kernel.batches import Batch, Floats, caused_by
from eventsim.kernel.immutable import State, immutable
from eventsim.models.company.by_path import compounded, placed, slots_of, year_of_batch
from eventsim.models.company.events import EconomyMoved, MarketsClosed, MarketsShocked
from eventsim.models.company.scenario import CompanyScenario

NAME = "markets"


@immutable
class Rates(State):
    """By path. The last three are the factors that this year's shocks have put on prices."""

    interest: Floats
    drawn_interest: Floats
    drawn_inflation: Floats
    added_interest: Floats
    equities: Floats | float = 1.0
    bonds: Floats | float = 1.0
    inflation: Floats | float = 1.0


@attrs.frozen(eq=False)
class Markets:
    scenario: CompanyScenario
    paths: range

    def opening(self) -> Rates:
        interest = np.full(len(self.paths), self.scenario.in_year(0).economy.opening_interest)
        inflation = np.full(len(self.paths), self.scenario.in_year(0).economy.expected_inflation(1))
        return Rates(interest, interest, inflation, np.zeros(len(self.paths)))

    def note_shock(self, rates: Rates, shocks: Batch) -> Rates:
        added = rates.added_interest.copy()
        np.add.at(added, slots_of(shocks, self.paths), shocks["interest"])
        names = ("equities", "bonds", "inflation")
        factors = {name: compounded(getattr(rates, name), shocks, name, self.paths) for name in names}
        return rates.replace(added_interest=added, **factors)

    def note_chance(self, rates: Rates, moved: Batch) -> Rates:
        return rates.replace(
            drawn_interest=placed(rates.drawn_interest, moved, "interest", self.paths),
            drawn_inflation=placed(rates.drawn_inflation, moved, "inflation", self.paths),
        )

    def close(self, rates: Rates, moved: Batch) -> Iterator[Batch]:
        planned = self.scenario.in_year(0).economy.expected_inflation(year_of_batch(moved))
        interest = np.maximum(rates.drawn_interest + rates.added_interest, LOWEST_RATE)
        duration = (self.scenario.assets and self.scenario.assets.bond_duration) or 0.0
        bonds = np.where(interest == rates.interest, interest, bond_returns(rates.interest, interest, duration))
        yield caused_by(
            moved,
            slice(None),
            MarketsClosed,
            interest=interest,
            inflation=rates.drawn_inflation,
            unforeseen_inflation=(1 + rates.drawn_inflation) / (1 + planned) * rates.inflation - 1,
            cash_return=rates.interest,
            bond_return=_shocked(moved["bond_return"], bonds, rates.bonds),
            equity_return=_shocked(moved["equity_return"], rates.interest, rates.equities),
        )

    def open_next_year(self, rates: Rates, closed: Batch) -> Rates:
        interest = placed(rates.interest, closed, "interest", self.paths)
        return Rates(interest, rates.drawn_interest, rates.drawn_inflation, rates.added_interest)

    def inspect(self, rates: Rates, _: Any) -> dict[str, float]:
        return {"interest": float(rates.interest[0]), "inflation": float(rates.drawn_inflation[0])}


def _shocked(drawn: Any, otherwise: Floats, factors: Floats | float) -> Floats:
    returns = np.where(np.ma.getmaskarray(drawn), otherwise, np.ma.getdata(drawn))
    return np.asarray(returns + (1 + returns) * (factors - 1))


def markets_agent(markets: Markets) -> Agent:
    return Agent(
        name=NAME,
        initial=markets.opening(),
        emits=(MarketsClosed,),
        inspect=markets.inspect,
        rules=(
            on(MarketsShocked, evolve=markets.note_shock),
            on(EconomyMoved, evolve=markets.note_chance, decide=markets.close),
            on(MarketsClosed, evolve=markets.open_next_year),
        ),
    )
