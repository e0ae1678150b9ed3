"""What each reinsurer comes to owe in a period, and why."""

from collections.abc import Sequence

import attrs
import numpy as np

from eventsim.errors import EventsimError
from eventsim.insurance.contagion import Contracts, EndlessSpiralError, least_subjects
from eventsim.insurance.greatest_subjects import greatest_subjects
from eventsim.insurance.grouping import totals
from eventsim.insurance.money import whole_cents
from eventsim.kernel.batches import Batch, Bools, Ints
from eventsim.models.network import lineage
from eventsim.models.network.books import Books
from eventsim.models.network.events import LiabilityArose
from eventsim.models.network.in_structure import InStructure, by_contract, on_path

_NO_LEAST = "the loss enters a cycle that passes on 100% without limit, so liabilities have no solution"
_NO_GREATEST = "a cycle passes on 100% without limit, so liabilities have no greatest fixed point"


@attrs.frozen
class Liabilities(InStructure):
    @property
    def _running(self) -> bool:
        return self.scenario.periods.terms == "running_total"

    def _subject_of(self, books: Books, path: int, flow: str) -> Ints:
        return np.asarray((books.so_far(flow) if self._running else getattr(books, flow))[self.slot(path)])

    def _claimed(self, books: Books, path: int) -> Ints:
        return self._subject_of(books, path, "shock") + self._subject_of(books, path, "inflated")

    def _solved(self, contracts: Contracts, claimed: Ints, path: int, greatest: bool) -> tuple[Ints, Bools]:
        problem = _NO_LEAST
        try:
            subjects = least_subjects(contracts, claimed.astype(np.float64))
            problem = _NO_GREATEST
            subjects = greatest_subjects(contracts, subjects) if greatest else subjects
        except EndlessSpiralError as error:
            names = ", ".join(self.keeping.names[firm] for firm in error.firms[:50]) + ", ..." * (len(error.firms) > 50)
            raise EventsimError(
                f"On path {path} {problem}. Its firms are {names}. "
                "Give one of its contracts a limit, or a share below 1."
                + " Or leave out fixed_point and compare_fixed_points."
                * (problem == _NO_GREATEST)
            ) from None
        capped = subjects[contracts.cedent] + 0.5 >= contracts.attachment + contracts.limit
        return whole_cents(contracts.liabilities(subjects)), capped

    def _amounts(self, books: Books, path: int, contracts: Contracts, greatest: bool) -> tuple[Ints, Bools]:
        """By contract, this period's liability at that fixed point, and whether its limit is reached."""
        amount, capped = self._solved(contracts, self._claimed(books, path), path, greatest)
        if not self._running:
            return amount, capped
        if greatest == self.scenario.settles_at_greatest:
            earlier = by_contract(books.liabilities, "amount", path, len(amount))
            if (earlier > amount * (1 + 1e-9) + 100).any():
                raise EventsimError(
                    "With terms on the running total, claims made at the greatest fixed point cannot be taken back in "
                    "a later period. Change fixed_point from the first period."
                )
        elif books.periods_closed:
            claimed = (books.earlier["shock"] + books.earlier["inflated"])[self.slot(path)]
            earlier = self._solved(contracts, claimed, path, greatest)[0]
        else:
            earlier = np.zeros_like(amount)
        return np.maximum(amount - earlier, 0), capped

    def arisen(self, books: Books, path: int, day: int, greatest: bool) -> Batch:
        contracts = self.contracts(books, path)
        amount, capped = self._amounts(books, path, contracts, greatest)
        rows = np.flatnonzero(amount)
        entering, roots = (
            books.shock[self.slot(path)],
            self._latest(books.shocks, path, np.full(len(self.keeping.names), -1)),
        )
        if books.inflations:
            inflating = self._mostly_inflated(books, path, contracts)
            entering = np.where(inflating, np.iinfo(np.int64).max, entering)
            roots = np.where(inflating | (roots < 0), self._latest(books.inflations, path, roots), roots)
        source, depth = lineage.main_contributions(
            contracts.cedent[rows], contracts.reinsurer[rows], amount[rows], entering
        )
        order = np.argsort(depth[contracts.cedent[rows]], kind="stable")
        place = np.append(np.argsort(order), 0)
        rows = rows[order]
        cedent = contracts.cedent[rows]
        root = np.where(roots[cedent] < 0, self._without_a_shock(books, path, rows), roots[cedent])
        # A negative cause counts rows back within the batch.
        cause = np.where(source[cedent] == lineage.OWN_SHOCK, root, place[source[cedent]] - np.arange(len(rows)))
        parties = {"contract_id": rows + 1, "cedent": cedent, "reinsurer": contracts.reinsurer[rows]}
        return self.batch(LiabilityArose, path, day, cause, **parties, amount=amount[rows], capped=capped[rows])

    def _latest(self, batches: Sequence[Batch], path: int, otherwise: Ints) -> Ints:
        """Each firm's largest event of the latest period in which it had one."""
        ids = otherwise.copy()
        for part in (on_path(batch, path) for batch in batches):
            row = lineage.largest_by(self.keeping.firms(part, "firm"), part["amount"], len(ids))
            ids[row >= 0] = part.ids[row[row >= 0]]
        return ids

    def _without_a_shock(self, books: Books, path: int, rows: Ints) -> Ints:
        """A claim that only feeds itself comes of its contract. One of a few cents, left by rounding, of any shock."""
        shocks = [part for batch in books.shocks if len(part := on_path(batch, path))]
        if books.contracts is not None and (self.scenario.settles_at_greatest or not shocks):
            return on_path(books.contracts, path).ids[rows]
        return np.full(len(rows), shocks[-1].ids[0] if shocks else 0)

    def _mostly_inflated(self, books: Books, path: int, contracts: Contracts) -> Bools:
        """The firms that inflated a claim, and are due at least twice as much for it, as in a spiral."""
        greatest, firms = self.scenario.settles_at_greatest, len(self.keeping.names)
        due, honestly_due = (
            totals(contracts.cedent, self._solved(contracts, claimed, path, greatest)[0], firms)
            for claimed in (self._claimed(books, path), self._subject_of(books, path, "shock"))
        )
        return np.asarray((books.inflated[self.slot(path)] > 0) & (due >= 2 * honestly_due))
