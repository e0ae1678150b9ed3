"""The company's books under one option, over a block of histories, and how each event moves them."""

from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

from eventsim.insurance.grouping import totals
from eventsim.insurance.money import whole_cents
from eventsim.kernel.batches import Batch, Floats, Ints
from eventsim.kernel.days import year_of
from eventsim.kernel.events import Money
from eventsim.kernel.immutable import State, immutable
from eventsim.models.buyer.scenario import Company

FLOWS = ("operating_profit", "premium", "claims_paid", "collateral_cost", "tax", "dividends")
_NOT_RUINED = 0


@immutable
class Books(State):
    """Arrays by history. From `revenue` to `retained` they are for the year so far."""

    equity: Ints
    outstanding: Ints
    revenue: Ints
    operating_profit: Ints
    deductible: Ints
    premium: Ints
    retained: Ints
    retained_earlier: tuple[Ints, ...]
    premium_factor: Floats
    first_deductible: Ints
    first_premium: Ints
    ruin_year: Ints
    totals: Mapping[str, Ints]

    def revenue_under(self, company: Company, factor: Floats) -> Ints:
        """A ruined company has none."""
        return whole_cents(company.revenue(self.equity, self.outstanding) * factor * (self.equity > 0))

    def trading(self) -> Any:
        """The histories that are not ruined, as an index."""
        alive = self.ruin_year == _NOT_RUINED
        return slice(None) if alive.all() else np.flatnonzero(alive)


@immutable
class BalanceSheet:
    """One history, as `state` shows it. `net_worth` is equity less the retained claims still to be paid."""

    assets: Money
    outstanding: Money
    equity: Money
    net_worth: Money
    revenue: Money
    deductible: Money
    premium: Money
    ruined: bool


@attrs.frozen
class Bookkeeping:
    company: Company
    paths: range

    def opening(self) -> Books:
        nothing = np.zeros(len(self.paths), np.int64)
        fields: dict[str, Any] = dict.fromkeys(attrs.fields_dict(Books), nothing)
        given: dict[str, Any] = {
            "equity": nothing + self.company.capital,
            "retained_earlier": (),
            "totals": dict.fromkeys(FLOWS, nothing),
        }
        return Books(**fields | given)

    def _spread(self, batch: Batch, column: str, otherwise: Any = 0) -> Any:
        """By history, from a batch with at most one row for each."""
        values = np.ma.filled(batch[column], 0)
        if len(batch) == len(self.paths):
            return values
        result = np.zeros(len(self.paths), values.dtype) + otherwise
        result[batch["path"] - self.paths.start] = values
        return result

    def _summed(self, batch: Batch, column: str) -> Ints:
        return totals(batch["path"] - self.paths.start, batch[column], len(self.paths))

    def note_prices(self, books: Books, opened: Batch) -> Books:
        return books.replace(premium_factor=opened["premium_factor"])

    def plan(self, books: Books, bought: Batch) -> Books:
        planned = {
            name: self._spread(bought, name) for name in ("revenue", "operating_profit", "deductible", "premium")
        }
        first = {"first_deductible": planned["deductible"], "first_premium": planned["premium"]}
        return books.replace(**planned, **(first if bought["day"][0] == 0 else {}))

    def retain(self, books: Books, shared: Batch) -> Books:
        return books.replace(retained=books.retained + self._summed(shared, "retained"))

    def reinstate(self, books: Books, bought: Batch) -> Books:
        return books.replace(premium=books.premium + self._summed(bought, "premium"))

    def close(self, books: Books, closed: Batch) -> Books:
        nothing = np.zeros(len(self.paths), np.int64)
        return books.replace(
            equity=self._spread(closed, "equity", books.equity),
            outstanding=self._spread(closed, "outstanding", books.outstanding),
            revenue=nothing,
            retained=nothing,
            retained_earlier=(books.retained, *books.retained_earlier)[: len(self.company.payment_pattern) - 1],
            totals={name: total + self._spread(closed, name) for name, total in books.totals.items()},
        )

    def ruin(self, books: Books, ruined: Batch) -> Books:
        years = books.ruin_year.copy()
        years[ruined["path"] - self.paths.start] = year_of(int(ruined["day"][0]))
        return books.replace(ruin_year=years)

    def inspect(self, books: Books, _: None) -> BalanceSheet:
        equity, owing = int(books.equity[0]), int(books.outstanding[0] + books.retained[0])
        revenue, deductible, premium = (int(each[0]) for each in (books.revenue, books.deductible, books.premium))
        return BalanceSheet(
            equity + owing, owing, equity, equity - owing, revenue, deductible, premium, bool(books.ruin_year[0])
        )
