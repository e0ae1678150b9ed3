"""The markets: each year's rates and returns, from the economy's chance and a fork's shocks."""

from collections.abc import Callable, Iterator
from typing import Any

import attrs
import numpy as np

from eventsim.insurance.by_path import compounded, placed, slots_of, year_of_batch
from eventsim.insurance.economy import Economy, bond_returns
from eventsim.insurance.ledger import Assets
from eventsim.insurance.payments import LOWEST_RATE
from eventsim.kernel import portable_math
from eventsim.kernel.agents import Agent, on
from eventsim.kernel.batches import Batch, Floats, Ints, caused_by
from eventsim.kernel.days import last_day_of
from eventsim.kernel.events import Event, Phase
from eventsim.kernel.immutable import State, immutable

NAME = "markets"


@immutable
class EconomyMoved(Event):
    """The economy moved for the year, before any shock that a fork injects.

    interest: The interest rate at the year's end.
    inflation: The year's inflation.
    equity_return: The total return on equities; NULL if the scenario has none.
    bond_return: The total return on bonds; NULL unless the user's scenarios give it.
    """

    interest: float
    inflation: float
    equity_return: float | None
    bond_return: float | None

    phase = Phase.LATE


@immutable
class MarketsShocked(Event):
    """A fork shocked the markets, on top of the year's random movement.

    equities: The change in the value of equities, as a fraction.
    bonds: The change in the value of bonds, as a fraction, on top of the effect of the interest rate.
    interest: What is added to the interest rate, from then on.
    inflation: A further rise in prices, as a fraction.
    """

    equities: float
    bonds: float
    interest: float
    inflation: float


@immutable
class MarketsClosed(Event):
    """The year's rates and returns, with any shocks.

    interest: The interest rate at the year's end.
    inflation: The year's inflation without shocks, from which later years' inflation is forecast.
    unforeseen_inflation: How far prices rose beyond what the plan allowed for, as a fraction.
    cash_return: The return on cash, which is the interest rate at the year's start.
    bond_return: The total return on bonds.
    equity_return: The total return on equities.
    """

    interest: float
    inflation: float
    unforeseen_inflation: float
    cash_return: float
    bond_return: float
    equity_return: float

    phase = Phase.LATE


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


def economy_drawn(
    economy: Economy, before: Economy, rates: Rates, paths: Ints, year: int, uniforms: Callable[[str], Floats]
) -> Batch:
    """`before` is the economy of the year before, which a fork may have changed. `uniforms` are by process."""

    def normals(name: str) -> Floats:
        if not getattr(economy, name).volatility:
            return np.zeros(len(paths))
        return portable_math.normal_quantile(uniforms(name))

    drawn: dict[str, Any] = {"interest": rates.drawn_interest, "inflation": economy.expected_inflation(year)}
    for name, earlier in (("interest", rates.drawn_interest), ("inflation", rates.drawn_inflation)):
        if (process := economy.process(name)) is not None:
            # A fork's new rate moves today's by as much, or one without reversion would never follow it.
            was = before.process(name)
            drawn[name] = process.after(earlier + (process.rate - (was.rate if was else 0)), normals(name))
    if economy.equities is not None:
        drawn["equities"] = economy.equities.returns(rates.interest, normals("equities"))
    drawn |= {name: each[year - 1, paths % each.shape[1]] for name, each in economy.given.items() if year <= len(each)}
    return Batch.of(
        EconomyMoved,
        path=paths,
        day=last_day_of(year),
        interest=drawn["interest"],
        inflation=drawn["inflation"],
        equity_return=drawn.get("equities"),
        bond_return=drawn.get("bonds"),
    )


@attrs.frozen(eq=False)
class Markets:
    """`economy` is the one that was planned for, before any fork."""

    economy: Economy
    assets: Assets | None
    paths: range

    def opening(self) -> Rates:
        interest = np.full(len(self.paths), self.economy.opening_interest)
        inflation = np.full(len(self.paths), self.economy.expected_inflation(1))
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
        planned = self.economy.expected_inflation(year_of_batch(moved))
        interest = np.maximum(rates.drawn_interest + rates.added_interest, LOWEST_RATE)
        duration = (self.assets and self.assets.bond_duration) or 0.0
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


FOLLOWING_PRICES = on(
    MarketsClosed,
    evolve=lambda state, closed: state.replace(prices=state.prices * (1 + closed["unforeseen_inflation"])),
)
"""The rule by which a state's `prices` are the index of unforeseen inflation."""
