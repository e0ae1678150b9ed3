"""The company's accounts. Own funds follow from the year's gains and losses, and the assets from its cash.

The two are kept apart, so that a balance sheet which balances is evidence.
"""

import functools
from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from eventsim.insurance import ledger
from eventsim.insurance.by_path import placed, summed, year_of_batch
from eventsim.insurance.ledger import Assets, BalanceSheet, Returns
from eventsim.kernel.agents import Agent, on
from eventsim.kernel.batches import Batch, Bools, Ints, caused_by
from eventsim.kernel.events import Event, Money, YearEnd
from eventsim.kernel.immutable import State, immutable
from eventsim.models.company import events
from eventsim.models.company.opening import Opening
from eventsim.models.company.scenario import CompanyScenario

_GAINS = ("premium", "commission", "recoveries", "discounting", "investment_income")
_LOSSES = (
    "reinsurance_premium",
    "expenses",
    "claims",
    "bad_debts",
    "margin_change",
    "revaluation",
    "operational_losses",
)
_HELD = ("recoverables", "reserves", "risk_margin")

# By event and line of the accounts: the fields that are added to it, or after a minus sign taken off.
_POSTINGS: dict[type[Event], dict[str, str]] = {
    events.PlanWritten: {
        "premium": "premium",
        "expenses": "expenses",
        "reinsurance_premium": "ceded_premium",
        "commission": "commission",
        "cash": "premium commission -expenses -ceded_premium -unearned_provision",
    },
    events.RunOffCoverBought: {"reinsurance_premium": "premium", "paid_at_the_start": "premium", "cash": "-premium"},
    events.ClaimOccurred: {"claims": "amount"},
    events.RecoveryMade: {"recoveries": "amount"},
    events.ReservesDeveloped: {"claims": "loss"},
    events.OperationalLossOccurred: {"operational_losses": "amount", "cash": "-amount"},
    events.TreatyAdjusted: {
        "reinsurance_premium": "premium",
        "commission": "commission",
        "cash": "commission -premium",
    },
    events.ClaimsSettled: {"cash": "recovered -written_off -paid"},
    events.ProvisionsSet: {
        "claims": "revision inflation shock",
        "recoveries": "further_recoveries",
        **{line: line for line in ("bad_debts", "discounting", "margin_change", "revaluation", "risk_margin")},
        "reserves": "discounted_reserve",
        "recoverables": "discounted_recoverable -bad_debt_provision",
    },
    events.InvestmentsValued: {"investment_income": "cash bonds equities", "cash": "cash bonds equities"},
}


@immutable
class Books(State):
    """By path: the last balance sheet, and what has been posted to each line since."""

    sheet: BalanceSheet
    capital: Ints
    losses_forward: Ints
    is_ruined: Bools
    lines: Mapping[str, Ints]
    markets: Batch | None = None

    def line(self, name: str) -> Ints:
        return self.lines.get(name, np.zeros(len(self.is_ruined), np.int64))


@immutable
class Position:
    """One path, as `state` shows it. Own funds count the year so far, and the rest is from the last balance sheet."""

    own_funds: Money
    investments: Money
    recoverables: Money
    reserves: Money
    risk_margin: Money
    capital: Money
    is_ruined: bool


def profit_in(lines: Any) -> Ints:
    """Before tax. `lines` gives each line by its name."""
    return np.asarray(sum(map(lines, _GAINS)) - sum(map(lines, _LOSSES)))


@attrs.frozen(eq=False)
class Accountant:
    scenario: CompanyScenario
    opening: Opening
    paths: range

    def at_the_start(self) -> Books:
        sheet = BalanceSheet(*(np.broadcast_to(each, len(self.paths)) for each in self.opening.balance_sheet))
        capital, nothing = np.full(len(self.paths), self.scenario.proxy.capital), np.zeros(len(self.paths), np.int64)
        return Books(sheet, capital, nothing, nothing.astype(bool), {})

    def post(self, postings: Mapping[str, str], books: Books, batch: Batch) -> Books:
        if year_of_batch(batch) > self.scenario.years:
            return books
        lines = dict(books.lines)
        for line, fields in postings.items():
            amounts = (-batch[each[1:]] if each.startswith("-") else batch[each] for each in fields.split())
            added = summed(batch, functools.reduce(np.add, amounts), self.paths)
            lines[line] = books.line(line) + added * ~books.is_ruined
        return books.replace(lines=lines)

    def value_investments(self, books: Books, closed: Batch) -> Iterator[Batch]:
        if year_of_batch(closed) <= self.scenario.years:
            invested = (books.sheet.investments - books.line("paid_at_the_start")) * ~books.is_ruined
            returns = Returns(closed["cash_return"], closed["bond_return"], closed["equity_return"])
            income = (self.scenario.assets or Assets(cash=1)).income(invested, returns)
            yield caused_by(closed, slice(None), events.InvestmentsValued, **income)

    def _capital(self, year: int, investments: Ints, net_reserves: Ints) -> Ints:
        ahead, classes = self.scenario.volumes_in(year + 1), self.scenario.writing
        planned = sum((each.premium or 1) * ahead[name].growth * ahead[name].costs for name, each in classes.items())
        at_first = sum((each.premium or 1) * each.first_year_exposure for each in classes.values())
        written = _multiple(np.float64(planned), at_first)
        reserves = _multiple(net_reserves, self.opening.reserves_at_risk)
        volumes = {"premium": written, "catastrophe": written, "reserve": reserves, "credit": 1.0, "operational": 1.0}
        volumes["market"] = _multiple(investments, self.opening.invested)
        return self.scenario.proxy.capital_at(volumes, self.opening.loss_on_covers, len(self.paths))

    def close_year(self, books: Books, ends: Batch) -> Iterator[Batch]:
        if (year := year_of_batch(ends)) > self.scenario.years:
            return
        company, profit, was_ruined = self.scenario.company, profit_in(books.line), books.is_ruined
        tax = ledger.tax_on(profit, books.losses_forward, company.tax_rate)
        own_funds, investments = (
            books.sheet.own_funds + profit - tax,
            books.sheet.investments + books.line("cash") - tax,
        )
        held = {name: np.where(was_ruined, getattr(books.sheet, name), books.line(name)) for name in _HELD}
        capital = self._capital(year, investments, held["reserves"] - held["recoverables"])
        dividends = company.dividends.paid(own_funds, profit - tax, capital) if company.dividends else 0 * tax
        yield caused_by(
            ends,
            slice(None),
            events.AccountsClosed,
            opening_own_funds=books.sheet.own_funds,
            **{line: books.line(line) for line in (*_GAINS, *_LOSSES)},
            tax=tax,
            dividends=dividends,
            closing_own_funds=own_funds - dividends,
            investments=investments - dividends,
            **held,
            capital=np.where(was_ruined, books.capital, capital),
            interest=placed(0.0, books.markets, "interest", self.paths) if books.markets else 0.0,
            is_ruined=own_funds < 0,
        )

    def open_next_year(self, books: Books, closed: Batch) -> Books:
        sheet = BalanceSheet(*(closed[name] for name in ("investments", *_HELD, "closing_own_funds")))
        losses = ledger.losses_carried_forward(profit_in(closed.__getitem__), books.losses_forward)
        return Books(sheet, closed["capital"], losses, closed["is_ruined"], {})

    def declare_ruin(self, books: Books, closed: Batch) -> Iterator[Batch]:
        rows = np.flatnonzero(closed["is_ruined"] & (closed["opening_own_funds"] >= 0))
        yield caused_by(closed, rows, events.OwnFundsExhausted, shortfall=-closed["closing_own_funds"][rows])

    def inspect(self, books: Books, _: Any) -> Position:
        sheet = books.sheet._replace(own_funds=books.sheet.own_funds + profit_in(books.line))
        amounts = {name: int(each[0]) for name, each in sheet._asdict().items()}
        return Position(**amounts, capital=int(books.capital[0]), is_ruined=bool(books.is_ruined[0]))


def _multiple(amounts: Any, opening: float) -> Any:
    return np.maximum(amounts, 0) / opening if opening > 0 else 1.0


def accountant_agent(accountant: Accountant) -> Agent:
    return Agent(
        name="company",
        initial=accountant.at_the_start(),
        emits=(events.InvestmentsValued, events.AccountsClosed, events.OwnFundsExhausted),
        gauge="own_funds",
        inspect=accountant.inspect,
        rules=(
            *(on(event, evolve=functools.partial(accountant.post, lines)) for event, lines in _POSTINGS.items()),
            on(
                events.MarketsClosed,
                evolve=lambda books, closed: books.replace(markets=closed),
                decide=accountant.value_investments,
            ),
            on(YearEnd, decide=accountant.close_year),
            on(events.AccountsClosed, evolve=accountant.open_next_year, decide=accountant.declare_ruin),
        ),
    )
