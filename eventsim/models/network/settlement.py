"""The agent that settles one version of the network: liabilities, then clearing, then each firm's account."""

from collections.abc import Iterator

import attrs
import numpy as np

from eventsim.insurance import spirals
from eventsim.insurance.grouping import totals
from eventsim.kernel.agents import EVERY, Agent, on
from eventsim.kernel.batches import Batch, Ints, Labels
from eventsim.kernel.events import Event, YearEnd
from eventsim.models.network import events
from eventsim.models.network.books import Bookkeeping, Books
from eventsim.models.network.in_structure import InStructure, on_path
from eventsim.models.network.liabilities import Liabilities
from eventsim.models.network.payments import Payments
from eventsim.models.network.scenario import NetworkScenario, Structure


@attrs.frozen
class Settlement(InStructure):
    liabilities: Liabilities
    payments: Payments

    def settle(self, books: Books, ends: Batch) -> Iterator[Batch]:
        period, day, paths = int(ends["year"][0]), int(ends["day"][0]), self.keeping.paths
        if self.structure.at_once and period < self.scenario.last_year:
            return
        yield Batch.join(
            [self.liabilities.arisen(books, path, day, self.scenario.settles_at_greatest) for path in paths]
        )
        if books.debts:
            yield Batch.join([self._fallen_due(on_path(each, path), day) for path in paths for each in books.debts])
        if self.scenario.compares_fixed_points:
            yield Batch.join([self._compared(books, path, day, end) for path, end in zip(paths, ends.ids, strict=True)])
        if period == self.scenario.last_year:
            yield from self._diagnosis(books, ends)
        yield Batch.of(events.PeriodSettled, path=ends["path"], day=day, cause=ends.ids, structure=self.structure.name)

    def _fallen_due(self, debts: Batch, day: int) -> Batch:
        columns = {name: debts[name] for name in ("path", "debt_id", "debtor", "creditor", "amount")}
        return Batch.of(events.DebtFellDue, **columns, day=day, cause=debts.ids, structure=self.structure.name)

    def _compared(self, books: Books, path: int, day: int, end: int) -> Batch:
        least, greatest = (self._outcome(books, path, at_greatest) for at_greatest in (False, True))
        firm = np.flatnonzero(np.any([least[name] != greatest[name] for name in least], axis=0))
        columns = {f"least_{name}": values[firm] for name, values in least.items()}
        columns |= {f"greatest_{name}": values[firm] for name, values in greatest.items()}
        return self.batch(events.FixedPointsCompared, path, day, np.full(len(firm), end), firm=firm, **columns)

    def _outcome(self, books: Books, path: int, greatest: bool) -> dict[str, Ints]:
        arisen = self.liabilities.arisen(books, path, 0, greatest)  # in the log's order, which places the odd cents
        owing, cleared = self.payments.cleared(books, path, arisen["contract_id"] - 1, arisen["amount"])
        firms, slot = len(self.keeping.names), self.slot(path)
        paid, received = (totals(side, cleared.paid, firms) for side in (owing.debtor, owing.creditor))
        return {
            "owed": totals(owing.debtor, owing.amount, firms),
            "paid": paid,
            "received": received,
            "end_equity": books.equity[slot] - books.shock[slot] - paid + received - cleared.cost,
        }

    def _diagnosis(self, books: Books, ends: Batch) -> Iterator[Batch]:
        firms, day = len(self.keeping.names), int(ends["day"][0])
        diagnosed, members, known = [], [], None
        for path, end in zip(self.keeping.paths, ends.ids, strict=True):
            if known is None or self.structure.perturbation:
                contracts = self.contracts(books, path)
                contracts = contracts[(contracts.share > 0) & (contracts.limit > 0)]
                near = spirals.recirculating(contracts, firms, self.scenario.near_cycle_share)
                closed = spirals.recirculating(contracts[near[contracts.cedent]], firms, 1.0)
                known = spirals.spectral_radius(contracts, firms), np.flatnonzero(near), closed
            radius, on_cycles, closed = known
            diagnosed.append(
                self.batch(
                    events.NetworkDiagnosed, path, day, [end], spectral_radius=radius, unique_solution=not closed.any()
                )
            )
            members.append(
                self.batch(
                    events.CycleFound, path, day, np.full(len(on_cycles), end), firm=on_cycles, closed=closed[on_cycles]
                )
            )
        yield from map(Batch.join, (diagnosed, members))

    def close_period(self, books: Books, settled: Batch) -> Iterator[Batch]:
        def accounts(event_type: type[Event], rows: Ints | slice, *figures: str) -> Batch:
            slot, firm = np.divmod(np.arange(books.equity.size)[rows], len(self.keeping.names))
            return Batch.of(
                event_type,
                **{name: settled[name][slot] for name in ("path", "day")},
                cause=settled.ids[slot],
                structure=self.structure.name,
                firm=Labels(firm, self.keeping.names),
                **{name: getattr(books, name).reshape(-1)[rows] for name in figures},
            )

        if books.debts:
            indebted = np.flatnonzero(books.debts_owed + books.debts_due)
            yield accounts(events.DebtsTotalled, indebted, "debts_owed", "debts_due")
        figures = ("equity", "shock", "owed", "paid", "due", "received", "default_cost", "end_equity")
        yield accounts(events.FirmPeriodClosed, slice(None), *figures)


def settlement_agent(scenario: NetworkScenario, structure: Structure, keeping: Bookkeeping) -> Agent:
    payments = Payments(scenario, structure, keeping)
    settlement = Settlement(scenario, structure, keeping, Liabilities(scenario, structure, keeping), payments)
    return Agent(
        name="firm" if structure == scenario.variants[0] else f"{structure.name}_firm",
        key="firm",
        only=("structure", structure.name),
        initial=keeping.opening(),
        emits=(
            events.LiabilityArose,
            events.PaymentMade,
            events.FirmDefaulted,
            events.NetworkDiagnosed,
            events.CycleFound,
            events.PeriodSettled,
            events.FirmPeriodClosed,
            events.DebtFellDue,
            events.DebtPaid,
            events.DebtsTotalled,
            events.FixedPointsCompared,
        ),
        gauge="net_loss",
        inspect=keeping.inspect,
        rules=(
            on(events.FirmDeclared, evolve=keeping.declare),
            on(events.ContractWritten, to="cedent", evolve=keeping.write),
            on(events.ShockArrived, evolve=keeping.suffer),
            on(events.ClaimInflated, evolve=keeping.inflate),
            on(events.DebtIncurred, to="debtor", evolve=keeping.incur),
            on(YearEnd, to=EVERY, decide=settlement.settle),
            on(events.LiabilityArose, to="reinsurer", evolve=keeping.owe, decide=payments.on_liabilities),
            on(events.LiabilityArose, to="cedent", evolve=keeping.claim),
            on(events.DebtFellDue, to="debtor", evolve=keeping.owe_debt, decide=payments.on_debts),
            on(events.DebtFellDue, to="creditor", evolve=keeping.call_in_debt),
            on(events.PaymentMade, to="reinsurer", evolve=keeping.pay),
            on(events.PaymentMade, to="cedent", evolve=keeping.receive),
            on(events.DebtPaid, to="debtor", evolve=keeping.repay),
            on(events.DebtPaid, to="creditor", evolve=keeping.be_repaid),
            on(events.FirmDefaulted, evolve=keeping.default),
            on(events.PeriodSettled, to=EVERY, decide=settlement.close_period),
            on(events.FirmPeriodClosed, evolve=keeping.open_next_period),
        ),
    )
