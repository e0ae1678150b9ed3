"""Each insurer's accounts. Its capital follows its gains and losses, and its investments its cash.

The two are kept apart, so that a balance sheet which balances is evidence.
"""

import functools
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from eventsim.insurance.by_path import year_of_batch
from eventsim.insurance.ledger import Assets, Returns
from eventsim.kernel.agents import EVERY, Agent, on
from eventsim.kernel.batches import Batch, Ints, caused_by
from eventsim.kernel.events import Event, Money, YearEnd
from eventsim.kernel.immutable import State, immutable
from eventsim.models.industry import events, rules
from eventsim.models.industry.grid import Grid
from eventsim.models.industry.register import Register, keeping_a_register
from eventsim.models.industry.regulator import WithRegulator

_GAINS = ("premium", "reserve_release", "recoveries", "investment_income")
_LOSSES = ("expenses", "attritional_claims", "catastrophe_claims", "cover_premium")
_PUT_IN = ("opening_capital", "new_capital", "capital_raised", "shortfall")
_HELD = ("technical_premium", "required_capital", "reserves", "true_reserves", "investments")
LINES = (*_GAINS, *_LOSSES, *_PUT_IN, "dividends", *_HELD)
_MOVEMENTS = {"dividend": "dividends", "returned": "dividends", "raised": "capital_raised", "shortfall": "shortfall"}


def _of_claims(developed: Batch) -> dict[str, Ints]:
    is_new = developed["origin_year"] == year_of_batch(developed)
    return {
        "attritional_claims": developed["loss"] * is_new,
        "reserve_release": -developed["loss"] * ~is_new,
        "reserves": developed["reserve"],
        "true_reserves": developed["true_reserve"],
        "investments": -developed["paid"],
    }


def _of_movements(moved: Batch) -> dict[str, Ints]:
    lines = np.array(list(_MOVEMENTS.values()))[moved["reason"].positions_in(tuple(_MOVEMENTS))]
    amounts = {line: moved["amount"] * (lines == line) for line in _MOVEMENTS.values()}
    return amounts | {"dividends": -amounts["dividends"], "investments": moved["amount"]}


_POSTINGS: dict[type[Event], Callable[[Batch], dict[str, Ints]]] = {
    events.InsurerLicensed: lambda new: {"new_capital": new["capital"], "investments": new["capital"]},
    events.BookWritten: lambda book: {
        **{line: book[line] for line in ("premium", "expenses", "technical_premium")},
        "investments": book["premium"] - book["expenses"],
    },
    events.CapitalAssessed: lambda assessed: {"required_capital": assessed["required"]},
    events.LayerBought: lambda bought: {"cover_premium": bought["premium"], "investments": -bought["premium"]},
    events.CatastropheClaimed: lambda paid: {"catastrophe_claims": paid["amount"], "investments": -paid["amount"]},
    events.LayerRecovered: lambda received: {"recoveries": received["amount"], "investments": received["amount"]},
    events.ReturnsEarned: lambda earned: {"investment_income": earned["amount"], "investments": earned["amount"]},
    events.ClaimsDeveloped: _of_claims,
    events.CapitalMoved: _of_movements,
}


def profit_in(lines: Any) -> Ints:
    """`lines` gives each line by its name."""
    return np.asarray(sum(lines[each] for each in _GAINS) - sum(lines[each] for each in _LOSSES))


@immutable
class Books(State):
    """By seat and path: the year's lines so far, and the register and investments as they were at its start."""

    register: Register
    lines: Mapping[str, Ints]
    at_the_start: Register
    opening_investments: Ints
    borne_by_others: Ints

    @property
    def capital(self) -> Ints:
        return np.asarray(sum(self.lines[each] for each in _PUT_IN) + profit_in(self.lines) - self.lines["dividends"])


@immutable
class Position:
    """One insurer on one path, as `state` shows it. Its capital counts the year so far."""

    status: str
    capital: Money
    investments: Money


@attrs.frozen(eq=False)
class Accountant:
    scenario: WithRegulator
    grid: Grid

    def post(self, postings: Callable[[Batch], dict[str, Ints]], books: Books, batch: Batch) -> Books:
        return books.replace(lines={**books.lines, **self.grid.plus_each(books.lines, batch, postings(batch), "seat")})

    def earn(self, books: Books, closed: Batch) -> Iterator[Batch]:
        returns = Returns(closed["cash_return"], closed["bond_return"], closed["equity_return"])
        invested = books.opening_investments + books.lines["new_capital"]
        income = np.asarray(sum((self.scenario.assets or Assets(cash=1)).income(invested, returns).values()))
        yield self.grid.events(events.ReturnsEarned, closed, income != 0, insurer_id=books.register.ids, amount=income)

    def strike_results(self, books: Books, due: Batch) -> Iterator[Batch]:
        figures = {
            "profit": profit_in(books.lines),
            "capital": books.capital,
            "required": books.lines["required_capital"],
        }
        yield self.grid.events(
            events.ResultStruck, due, books.register.is_open, insurer_id=books.register.ids, **figures
        )

    def settle(self, books: Books, results: Batch) -> Iterator[Batch]:
        """It fails, or if it is in run-off, it may come to its end."""
        places, ids, capital = self.grid.at(results, "seat"), results["insurer_id"], results["capital"]
        is_writing = books.register.is_writing[places]
        rows = np.flatnonzero(
            is_writing & ((capital < 0) | rules.choices(self.scenario.is_closed_down, results, shape=len(results)))
        )
        yield caused_by(results, rows, events.InsurerFailed, insurer_id=ids[rows], capital=capital[rows])
        is_done = ~is_writing & (books.lines["reserves"][places] == 0)
        # What others have borne is paid back to them before the owners get anything.
        shortfall = -np.minimum(capital, books.borne_by_others[places])
        for reason, amounts in (("shortfall", shortfall), ("returned", -(capital + shortfall) * is_done)):
            rows = np.flatnonzero(amounts)
            yield caused_by(
                results, rows, events.CapitalMoved, insurer_id=ids[rows], reason=reason, amount=amounts[rows]
            )
        yield caused_by(results, np.flatnonzero(is_done), events.InsurerDissolved, insurer_id=ids[is_done])

    def close_year(self, books: Books, ends: Batch) -> Iterator[Batch]:
        register = books.at_the_start
        yield self.grid.events(
            events.InsurerAccounted,
            ends,
            register.is_open,
            insurer_id=register.ids,
            **register.cohort_names(self.grid, register.is_open),
            was_writing=register.is_writing,
            capital=books.capital,
            **books.lines,
        )

    def open_next_year(self, books: Books, closed: Batch) -> Books:
        forward = {"opening_capital": closed["capital"], "investments": closed["investments"]}
        lines = {name: self.grid.put(each, closed, forward.get(name, 0), "seat") for name, each in books.lines.items()}
        invested = self.grid.put(books.opening_investments, closed, closed["investments"], "seat")
        borne = self.grid.plus(books.borne_by_others, closed, closed["shortfall"], "seat")
        return books.replace(lines=lines, opening_investments=invested, borne_by_others=borne)

    def start_afresh(self, books: Books, licensed: Batch) -> Books:
        return books.replace(borne_by_others=self.grid.put(books.borne_by_others, licensed, 0, "seat"))

    def inspect(self, books: Books, insurer_id: int) -> Position:
        register, place = books.register, ((insurer_id - 1) % self.scenario.seats, 0)
        status = "writing" if register.is_writing[place] else "in run-off" if register.is_open[place] else "dissolved"
        if register.ids[place] != insurer_id or insurer_id < 1:
            return Position("not licensed", 0, 0)
        return Position(status, int(books.capital[place]), int(books.lines["investments"][place]))


def insurer(scenario: WithRegulator, grid: Grid) -> Agent:
    accountant, nobody, nothing = Accountant(scenario, grid), Register.empty(grid), grid.zeros("seat")
    return Agent(
        name="insurer",
        key="insurer_id",
        initial=Books(nobody, dict.fromkeys(LINES, nothing), nobody, nothing, nothing),
        emits=(
            events.ReturnsEarned,
            events.ResultStruck,
            events.InsurerFailed,
            events.CapitalMoved,
            events.InsurerDissolved,
            events.InsurerAccounted,
        ),
        gauge="capital",
        inspect=accountant.inspect,
        rules=(
            *keeping_a_register(grid),
            on(events.InsurerLicensed, evolve=accountant.start_afresh),
            *(on(event, evolve=functools.partial(accountant.post, each)) for event, each in _POSTINGS.items()),
            on(events.OffersInvited, to=EVERY, evolve=lambda books, _: books.replace(at_the_start=books.register)),
            on(events.MarketsClosed, to=EVERY, decide=accountant.earn),
            on(events.AccountsFellDue, to=EVERY, decide=accountant.strike_results),
            on(events.ResultStruck, decide=accountant.settle),
            on(YearEnd, to=EVERY, decide=accountant.close_year),
            on(events.InsurerAccounted, evolve=accountant.open_next_year),
        ),
    )
