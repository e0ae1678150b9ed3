"""What the rules of one version of the network share: reading its books, and making its events."""

from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from eventsim.insurance.contagion import NO_CONTRACTS, Contracts
from eventsim.insurance.grouping import totals
from eventsim.kernel.batches import Batch, Ints, Labels
from eventsim.models.network.books import Bookkeeping, Books
from eventsim.models.network.scenario import NetworkScenario, Structure


def on_path(batch: Batch, path: int) -> Batch:
    return batch.take(slice(*np.searchsorted(batch["path"], (path, path + 1))))


def by_contract(batches: Sequence[Batch], column: str, path: int, count: int) -> Ints:
    parts = [on_path(batch, path) for batch in batches]
    return sum((totals(part["contract_id"] - 1, part[column], count) for part in parts), np.zeros(count, np.int64))


@attrs.frozen
class InStructure:
    scenario: NetworkScenario
    structure: Structure
    keeping: Bookkeeping

    def slot(self, path: int) -> int:
        return path - self.keeping.paths.start

    def batch(self, event_type: Any, path: int, day: int, cause: Any, **columns: Any) -> Batch:
        for name in columns.keys() & {"firm", "cedent", "reinsurer", "debtor", "creditor"}:
            columns[name] = Labels(columns[name], self.keeping.names)
        return Batch.of(
            event_type, path=np.full(len(cause), path), day=day, cause=cause, structure=self.structure.name, **columns
        )

    def contracts(self, books: Books, path: int) -> Contracts:
        """Contract number n is at position n - 1."""
        if books.contracts is None:
            return NO_CONTRACTS
        written = on_path(books.contracts, path)
        cedent, reinsurer = (self.keeping.firms(written, side) for side in ("cedent", "reinsurer"))
        limit = np.ma.filled(written["layer_limit"] + 0.0, np.inf)
        return Contracts(cedent, reinsurer, written["share"], written["attachment"] + 0.0, limit)
