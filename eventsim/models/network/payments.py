"""Clears a period's liabilities and debts together."""

from collections.abc import Iterator

import attrs
import numpy as np

from eventsim.insurance.clearing import Clearing, Debts, clear
from eventsim.insurance.grouping import totals
from eventsim.kernel.batches import Batch, Ints
from eventsim.models.network import lineage
from eventsim.models.network.books import Books
from eventsim.models.network.events import DebtPaid, FirmDefaulted, PaymentMade
from eventsim.models.network.in_structure import InStructure, by_contract, on_path


@attrs.frozen
class Payments(InStructure):
    def cleared(self, books: Books, path: int, rows: Ints, amount: Ints) -> tuple[Debts, Clearing]:
        """These contracts' liabilities, followed by the period's debts."""
        contracts, collateral = self.contracts(books, path)[rows], np.zeros(0, np.int64)
        if books.contracts is not None:
            posted = on_path(books.contracts, path)["collateral"]
            collateral = (posted - by_contract(books.payments, "from_collateral", path, len(posted)))[rows]
        parts = [(contracts.reinsurer, contracts.cedent, amount, collateral)]
        for debts in (on_path(batch, path) for batch in books.debts):
            debtor, creditor = (self.keeping.firms(debts, side) for side in ("debtor", "creditor"))
            parts.append((debtor, creditor, debts["amount"], np.zeros(len(debts), np.int64)))
        owing = Debts(*map(np.concatenate, zip(*parts, strict=True)))
        return owing, clear(owing, books.equity[self.slot(path)], self.scenario.default_costs)

    def on_liabilities(self, books: Books, arisen: Batch) -> Iterator[Batch]:
        """Where there are debts, their falling due sets off the one clearing."""
        if not books.debts:
            yield from self._paid(books, arisen, None)

    def on_debts(self, books: Books, fallen_due: Batch) -> Iterator[Batch]:
        latest = books.liabilities[-1] if books.liabilities else None
        yield from self._paid(
            books, latest if latest and latest["day"][0] == fallen_due["day"][0] else None, fallen_due
        )

    def _paid(self, books: Books, arisen: Batch | None, fallen_due: Batch | None) -> Iterator[Batch]:
        owing = [each for each in (arisen, fallen_due) if each is not None]
        day, made = int(owing[0]["day"][0]), []
        for path in np.unique(owing[-1]["path"]).tolist():
            own = (None if each is None else on_path(each, path) for each in (arisen, fallen_due))
            made.append(list(self._on_path(books, path, day, *own)))
        yield from map(Batch.join, zip(*made, strict=True))

    def _on_path(
        self, books: Books, path: int, day: int, arisen: Batch | None, fallen_due: Batch | None
    ) -> Iterator[Batch]:
        none = np.zeros(0, np.int64)
        rows, amount = (none, none) if arisen is None else (arisen["contract_id"] - 1, arisen["amount"])
        owing, cleared = self.cleared(books, path, rows, amount)
        ids = np.concatenate([each.ids for each in (arisen, fallen_due) if each is not None])
        made = np.flatnonzero(cleared.paid[: len(rows)])
        yield self.batch(
            PaymentMade,
            path,
            day,
            ids[made],
            contract_id=rows[made] + 1,
            cedent=owing.creditor[made],
            reinsurer=owing.debtor[made],
            amount=cleared.paid[made],
            from_collateral=cleared.secured[made],
        )
        if fallen_due is not None:
            made = len(rows) + np.flatnonzero(cleared.paid[len(rows) :])
            parties = {"debtor": owing.debtor[made], "creditor": owing.creditor[made]}
            debt_id = fallen_due["debt_id"][made - len(rows)]
            yield self.batch(DebtPaid, path, day, ids[made], debt_id=debt_id, **parties, amount=cleared.paid[made])
        firms, failed = len(self.keeping.names), np.flatnonzero(cleared.defaulted)
        largest = ids[lineage.largest_by(owing.debtor, owing.amount, firms)[failed]]
        unpaid = totals(owing.debtor, owing.amount - cleared.paid, firms)[failed]
        yield self.batch(
            FirmDefaulted, path, day, largest, firm=failed, unpaid=unpaid, default_cost=cleared.cost[failed]
        )
