"""The state of one version of the network, over a block of paths, and how each event moves it."""

import functools
from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

from eventsim.errors import EventsimError, suggest
from eventsim.kernel.batches import Batch, Ints
from eventsim.kernel.events import Money
from eventsim.kernel.immutable import State, immutable

_FLOWS = ("shock", "owed", "paid", "due", "received", "default_cost", "inflated", "debts_owed", "debts_due")


@immutable
class Books(State):
    """Arrays by path and firm, for this period and those `earlier`; and batches that later decisions refer to."""

    equity: Ints
    shock: Ints
    owed: Ints
    paid: Ints
    due: Ints
    received: Ints
    default_cost: Ints
    inflated: Ints
    debts_owed: Ints
    debts_due: Ints
    earlier: Mapping[str, Ints]
    contracts: Batch | None = None
    shocks: tuple[Batch, ...] = ()
    liabilities: tuple[Batch, ...] = ()
    payments: tuple[Batch, ...] = ()
    inflations: tuple[Batch, ...] = ()
    debts: tuple[Batch, ...] = ()
    periods_closed: bool = False

    def so_far(self, flow: str) -> Ints:
        return np.asarray(self.earlier[flow] + getattr(self, flow))

    @property
    def end_equity(self) -> Ints:
        return self.equity - self.shock - self.paid + self.received - self.default_cost


@immutable
class Position:
    """One firm, over all periods so far, as `state` shows it. `net_loss` is shock + owed - received."""

    equity: Money
    shock: Money
    owed: Money
    paid: Money
    due: Money
    received: Money
    net_loss: Money


@attrs.frozen
class Bookkeeping:
    names: tuple[str, ...]
    paths: range

    @functools.cached_property
    def position_of(self) -> Mapping[str, int]:
        return {name: at for at, name in enumerate(self.names)}

    def firms(self, batch: Batch, column: str) -> Ints:
        labels = batch[column]
        found: Ints = labels.codes if labels.names is self.names else labels.looked_up(self.position_of)
        return found.astype(np.int64, copy=False)

    def opening(self) -> Books:
        nothing = np.zeros((len(self.paths), len(self.names)), np.int64)
        flows: dict[str, Any] = dict.fromkeys(_FLOWS, nothing)
        return Books(equity=nothing, earlier=flows, **flows)

    def _plus(self, table: Ints, batch: Batch, firm: str, amount: str = "amount") -> Ints:
        result = table.copy()
        np.add.at(
            result.reshape(-1),
            (batch["path"] - self.paths.start) * len(self.names) + self.firms(batch, firm),
            batch[amount],
        )
        return result

    def declare(self, books: Books, firms: Batch) -> Books:
        return books.replace(equity=self._plus(books.equity, firms, "firm", "equity"))

    def write(self, books: Books, contracts: Batch) -> Books:
        return books.replace(contracts=contracts)

    def suffer(self, books: Books, shocks: Batch) -> Books:
        return books.replace(shock=self._plus(books.shock, shocks, "firm"), shocks=(*books.shocks, shocks))

    def inflate(self, books: Books, claims: Batch) -> Books:
        inflated = self._plus(books.inflated, claims, "firm")
        return books.replace(inflated=inflated, inflations=(*books.inflations, claims))

    def incur(self, books: Books, debts: Batch) -> Books:
        return books.replace(debts=(*books.debts, debts))

    def owe_debt(self, books: Books, debts: Batch) -> Books:
        return books.replace(
            **{name: self._plus(getattr(books, name), debts, "debtor") for name in ("owed", "debts_owed")}
        )

    def call_in_debt(self, books: Books, debts: Batch) -> Books:
        return books.replace(
            **{name: self._plus(getattr(books, name), debts, "creditor") for name in ("due", "debts_due")}
        )

    def repay(self, books: Books, made: Batch) -> Books:
        return books.replace(paid=self._plus(books.paid, made, "debtor"))

    def be_repaid(self, books: Books, made: Batch) -> Books:
        return books.replace(received=self._plus(books.received, made, "creditor"))

    def owe(self, books: Books, arisen: Batch) -> Books:
        return books.replace(owed=self._plus(books.owed, arisen, "reinsurer"), liabilities=(*books.liabilities, arisen))

    def claim(self, books: Books, arisen: Batch) -> Books:
        return books.replace(due=self._plus(books.due, arisen, "cedent"))

    def pay(self, books: Books, made: Batch) -> Books:
        return books.replace(paid=self._plus(books.paid, made, "reinsurer"), payments=(*books.payments, made))

    def receive(self, books: Books, made: Batch) -> Books:
        return books.replace(received=self._plus(books.received, made, "cedent"))

    def default(self, books: Books, failed: Batch) -> Books:
        return books.replace(default_cost=self._plus(books.default_cost, failed, "firm", "default_cost"))

    def open_next_period(self, books: Books, _: Batch) -> Books:
        fresh = dict.fromkeys(_FLOWS, np.zeros_like(books.shock))
        earlier = {name: books.so_far(name) for name in _FLOWS}
        return books.replace(equity=books.end_equity, earlier=earlier, debts=(), periods_closed=True, **fresh)

    def inspect(self, books: Books, firm: Any) -> Position:
        if firm not in self.position_of:
            raise EventsimError(f"There is no firm '{firm}'. {suggest(firm, self.names)}")
        tables = (books.end_equity, *map(books.so_far, ("shock", "owed", "paid", "due", "received")))
        equity, shock, owed, paid, due, received = (int(table[0, self.position_of[firm]]) for table in tables)
        return Position(equity, shock, owed, paid, due, received, shock + owed - received)
