"""The agent that settles one version of the network: liabilities, then clearing, then each firm's account."""

from collections.abc import Iterator, Sequence
from typing import Any

import attrs
import numpy as np

from eventsim.errors import EventsimError
from eventsim.insurance import spirals
from eventsim.insurance.clearing import Debts, clear
from eventsim.insurance.contagion import Contracts, EndlessSpiralError, least_subjects
from eventsim.insurance.grouping import totals
from eventsim.insurance.money import whole_cents
from eventsim.kernel.agents import EVERY, Agent, on
from eventsim.kernel.batches import Batch, Bools, Ints, Labels
from eventsim.kernel.events import YearEnd
from eventsim.models.network import lineage
from eventsim.models.network.books import Bookkeeping, Books
from eventsim.models.network.events import (
    ContractWritten,
    CycleFound,
    FirmDeclared,
    FirmDefaulted,
    FirmPeriodClosed,
    LiabilityArose,
    NetworkDiagnosed,
    PaymentMade,
    PeriodSettled,
    ShockArrived,
)
from eventsim.models.network.scenario import NetworkScenario, Structure


def _on_path(batch: Batch, path: int) -> Batch:
    return batch.take(slice(*np.searchsorted(batch["path"], (path, path + 1))))


@attrs.frozen
class Settlement:
    scenario: NetworkScenario
    structure: Structure
    keeping: Bookkeeping

    def _batch(self, event_type: Any, path: int, day: int, cause: Any, **columns: Any) -> Batch:
        for name in columns.keys() & {"firm", "cedent", "reinsurer"}:
            columns[name] = Labels(columns[name], self.keeping.names)
        return Batch.of(
            event_type, path=np.full(len(cause), path), day=day, cause=cause, structure=self.structure.name, **columns
        )

    def _contracts(self, books: Books, path: int) -> Contracts:
        """Contract number n is at position n - 1."""
        if books.contracts is None:
            return Contracts(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0), np.zeros(0), np.zeros(0))
        written = _on_path(books.contracts, path)
        cedent, reinsurer = (self.keeping.firms(written, side) for side in ("cedent", "reinsurer"))
        return Contracts(
            cedent,
            reinsurer,
            written["share"],
            written["attachment"] + 0.0,
            np.ma.filled(written["layer_limit"] + 0.0, np.inf),
        )

    def _by_contract(self, batches: Sequence[Batch], column: str, path: int, count: int) -> Ints:
        parts = [_on_path(batch, path) for batch in batches]
        return sum((totals(part["contract_id"] - 1, part[column], count) for part in parts), np.zeros(count, np.int64))

    def settle(self, books: Books, ends: Batch) -> Iterator[Batch]:
        period, day = int(ends["year"][0]), int(ends["day"][0])
        if self.structure.at_once and period < self.scenario.last_year:
            return
        yield Batch.join([self._liabilities(books, path, day) for path in self.keeping.paths])
        if period == self.scenario.last_year:
            yield from self._diagnosis(books, ends)
        yield Batch.of(PeriodSettled, path=ends["path"], day=day, cause=ends.ids, structure=self.structure.name)

    def _liabilities(self, books: Books, path: int, day: int) -> Batch:
        slot, contracts = path - self.keeping.paths.start, self._contracts(books, path)
        running = self.scenario.periods.terms == "running_total"
        shock = books.shock[slot] + running * books.earlier["shock"][slot]
        amount, capped = self._least(contracts, shock, path)
        if running:
            amount = np.maximum(amount - self._by_contract(books.liabilities, "amount", path, len(amount)), 0)
        rows = np.flatnonzero(amount)
        source, depth = lineage.main_contributions(
            contracts.cedent[rows], contracts.reinsurer[rows], amount[rows], books.shock[slot]
        )
        order = np.argsort(depth[contracts.cedent[rows]], kind="stable")
        place = np.append(np.argsort(order), 0)
        rows = rows[order]
        cedent = contracts.cedent[rows]
        # A negative cause counts rows back within the batch.
        cause = np.where(
            source[cedent] == lineage.OWN_SHOCK,
            self._shock_ids(books, path)[cedent],
            place[source[cedent]] - np.arange(len(rows)),
        )
        parties = {"contract_id": rows + 1, "cedent": cedent, "reinsurer": contracts.reinsurer[rows]}
        return self._batch(LiabilityArose, path, day, cause, **parties, amount=amount[rows], capped=capped[rows])

    def _least(self, contracts: Contracts, shock: Ints, path: int) -> tuple[Ints, Bools]:
        try:
            subjects = least_subjects(contracts, shock.astype(np.float64))
        except EndlessSpiralError as error:
            names = ", ".join(self.keeping.names[firm] for firm in error.firms[:50]) + ", ..." * (len(error.firms) > 50)
            raise EventsimError(
                f"On path {path} the loss enters a cycle that passes on 100% without limit, so liabilities have no "
                f"solution. Its firms are {names}. Give one of its contracts a limit, or a share below 1."
            ) from None
        capped = subjects[contracts.cedent] + 0.5 >= contracts.attachment + contracts.limit
        return whole_cents(contracts.liabilities(subjects)), capped

    def _shock_ids(self, books: Books, path: int) -> Ints:
        """Each firm's largest shock of the latest period in which it had one. A firm without gets another's."""
        parts = [part for batch in books.shocks if len(part := _on_path(batch, path))]
        ids = np.full(len(self.keeping.names), parts[-1].ids[0] if parts else 0)
        for part in parts:
            row = lineage.largest_by(self.keeping.firms(part, "firm"), part["amount"], len(ids))
            ids[row >= 0] = part.ids[row[row >= 0]]
        return ids

    def _diagnosis(self, books: Books, ends: Batch) -> Iterator[Batch]:
        firms, day = len(self.keeping.names), int(ends["day"][0])
        diagnosed, members, known = [], [], None
        for path, end in zip(self.keeping.paths, ends.ids, strict=True):
            if known is None or self.structure.perturbation:
                contracts = self._contracts(books, path)
                contracts = contracts[(contracts.share > 0) & (contracts.limit > 0)]
                near = spirals.recirculating(contracts, firms, self.scenario.near_cycle_share)
                closed = spirals.recirculating(contracts[near[contracts.cedent]], firms, 1.0)
                known = spirals.spectral_radius(contracts, firms), np.flatnonzero(near), closed
            radius, on_cycles, closed = known
            diagnosed.append(
                self._batch(
                    NetworkDiagnosed, path, day, [end], spectral_radius=radius, unique_solution=not closed.any()
                )
            )
            members.append(
                self._batch(
                    CycleFound, path, day, np.full(len(on_cycles), end), firm=on_cycles, closed=closed[on_cycles]
                )
            )
        yield from map(Batch.join, (diagnosed, members))

    def clear(self, books: Books, arisen: Batch) -> Iterator[Batch]:
        by_path = [self._cleared(books, _on_path(arisen, path), path) for path in np.unique(arisen["path"]).tolist()]
        yield from map(Batch.join, zip(*by_path, strict=True))

    def _cleared(self, books: Books, arisen: Batch, path: int) -> tuple[Batch, Batch]:
        assert books.contracts is not None
        day, equity = int(arisen["day"][0]), books.equity[path - self.keeping.paths.start]
        posted = _on_path(books.contracts, path)["collateral"]
        collateral = (posted - self._by_contract(books.payments, "from_collateral", path, len(posted)))[
            arisen["contract_id"] - 1
        ]
        debtor, creditor = self.keeping.firms(arisen, "reinsurer"), self.keeping.firms(arisen, "cedent")
        cleared = clear(Debts(debtor, creditor, arisen["amount"], collateral), equity, self.scenario.default_costs)
        rows, failed = np.flatnonzero(cleared.paid), np.flatnonzero(cleared.defaulted)
        parties = {"contract_id": arisen["contract_id"][rows], "cedent": creditor[rows], "reinsurer": debtor[rows]}
        largest = arisen.ids[lineage.largest_by(debtor, arisen["amount"], len(equity))[failed]]
        unpaid = totals(debtor, arisen["amount"] - cleared.paid, len(equity))[failed]
        return (
            self._batch(
                PaymentMade,
                path,
                day,
                arisen.ids[rows],
                **parties,
                amount=cleared.paid[rows],
                from_collateral=cleared.secured[rows],
            ),
            self._batch(
                FirmDefaulted, path, day, largest, firm=failed, unpaid=unpaid, default_cost=cleared.cost[failed]
            ),
        )

    def close_period(self, books: Books, settled: Batch) -> Iterator[Batch]:
        slot, firm = np.divmod(np.arange(books.equity.size), len(self.keeping.names))
        figures = ("equity", "shock", "owed", "paid", "due", "received", "default_cost", "end_equity")
        yield Batch.of(
            FirmPeriodClosed,
            **{name: settled[name][slot] for name in ("path", "day")},
            cause=settled.ids[slot],
            structure=self.structure.name,
            firm=Labels(firm, self.keeping.names),
            **{name: getattr(books, name).reshape(-1) for name in figures},
        )


def settlement_agent(scenario: NetworkScenario, structure: Structure, keeping: Bookkeeping) -> Agent:
    settlement = Settlement(scenario, structure, keeping)
    return Agent(
        name="firm" if structure == scenario.variants[0] else f"{structure.name}_firm",
        key="firm",
        only=("structure", structure.name),
        initial=keeping.opening(),
        emits=(
            LiabilityArose,
            PaymentMade,
            FirmDefaulted,
            NetworkDiagnosed,
            CycleFound,
            PeriodSettled,
            FirmPeriodClosed,
        ),
        gauge="net_loss",
        inspect=keeping.inspect,
        rules=(
            on(FirmDeclared, evolve=keeping.declare),
            on(ContractWritten, to="cedent", evolve=keeping.write),
            on(ShockArrived, evolve=keeping.suffer),
            on(YearEnd, to=EVERY, decide=settlement.settle),
            on(LiabilityArose, to="reinsurer", evolve=keeping.owe, decide=settlement.clear),
            on(LiabilityArose, to="cedent", evolve=keeping.claim),
            on(PaymentMade, to="reinsurer", evolve=keeping.pay),
            on(PaymentMade, to="cedent", evolve=keeping.receive),
            on(FirmDefaulted, evolve=keeping.default),
            on(PeriodSettled, to=EVERY, decide=settlement.close_period),
            on(FirmPeriodClosed, evolve=keeping.open_next_period),
        ),
    )
