"""What a programme's year costs beyond its claims: the underwriting result, and each class's part in it."""

from collections.abc import Iterator, Mapping

import attrs
import numpy as np

from eventsim.insurance.contracts.accounts import Ceding
from eventsim.insurance.contracts.covers import Cover
from eventsim.insurance.contracts.events import (
    ClassCharged,
    CoverReinstated,
    ProgrammeYearClosed,
    RecoveryMade,
    TreatiesRenewed,
    UnderwritingYearClosed,
)
from eventsim.insurance.grouping import Groups
from eventsim.insurance.money import whole_cents
from eventsim.kernel.agents import Agent, on
from eventsim.kernel.batches import Batch, Floats, Ints, Labels, caused_by
from eventsim.kernel.events import Money
from eventsim.kernel.immutable import State, immutable


@immutable
class Usage(State):
    """Of each treaty, by class and then by year."""

    recovered: Ints
    reinstatement_rate: Floats


@immutable
class Statement:
    """One year, as `state` shows it."""

    recovered: Mapping[str, Money]


def premium_and_commission(cover: Cover, recoveries: Ints) -> tuple[Ints, Ints]:
    """The commission that varies with the recoveries. A premium that is not yet known counts as 0."""
    premiums, nothing = cover.premiums(recoveries), np.zeros(len(recoveries), np.int64)
    commission = sum(map(whole_cents, cover.commissions(recoveries).values()), nothing)
    return nothing if premiums is None else whole_cents(premiums), commission


@attrs.frozen
class Results:
    ceding: Ceding
    premium: int
    expenses: int

    def opening(self, _: object = None) -> Usage:
        shape = len(self.ceding.programme), len(self.ceding.classes), len(self.ceding.paths)
        return Usage(np.zeros(shape, np.int64), np.zeros(shape))

    def _added(self, table: np.ndarray, batch: Batch, column: str) -> np.ndarray:
        """A run that does not allocate on the result has stored no class for a reinstatement."""
        ceding, table = self.ceding, table.copy()
        treaties = batch["treaty"].positions_in(tuple(ceding.programme))
        classes = np.ma.filled(batch["class_name"].positions_in(ceding.classes), 0)
        np.add.at(table, (treaties, classes, batch["path"] - ceding.paths.start), batch[column])
        return table

    def collect(self, usage: Usage, made: Batch) -> Usage:
        return usage.replace(recovered=self._added(usage.recovered, made, "amount"))

    def pay_to_reinstate(self, usage: Usage, restored: Batch) -> Usage:
        return usage.replace(reinstatement_rate=self._added(usage.reinstatement_rate, restored, "rate"))

    def charge_classes(self, usage: Usage, closed: Batch) -> Iterator[Batch]:
        """What the year's recoveries changed in a premium or a commission falls on the classes pro rata to theirs."""
        classes, years = self.ceding.classes, len(closed)
        by_year = Groups.of_runs(np.repeat(np.arange(years), len(classes)))
        for at, (treaty, cover) in enumerate(self.ceding.programme.items()):
            premium, commission = premium_and_commission(cover, np.append(usage.recovered[at].sum(0), 0))
            added = (premium - commission)[:-1] - (premium - commission)[-1]
            parts = by_year.shared_out(abs(added), usage.recovered[at].T.ravel()) * np.sign(added)[by_year.ids]
            rates = usage.reinstatement_rate[at].T.ravel()
            rows = np.flatnonzero((parts != 0) | (rates > 0))
            named = {
                "programme": self.ceding.name,
                "treaty": treaty,
                "class_name": Labels(rows % len(classes), classes),
            }
            figures = {"reinstatement_rate": rates[rows], "adjustment": parts[rows]}
            yield caused_by(closed, rows // len(classes), ClassCharged, **named, **figures)

    def strike_result(self, usage: Usage, closed: Batch) -> Iterator[Batch]:
        ceded, reinstating, commission = np.zeros((3, len(closed)), np.int64)
        for at, cover in enumerate(self.ceding.programme.values()):
            premium, varying = premium_and_commission(cover, usage.recovered[at].sum(0))
            ceded += premium
            reinstating += whole_cents(premium * usage.reinstatement_rate[at].sum(0))
            commission += whole_cents(premium * cover.ceding_commission) + varying
        result = self.premium - ceded - reinstating + commission - closed["net"] - self.expenses
        yield caused_by(
            closed,
            slice(None),
            UnderwritingYearClosed,
            programme=self.ceding.name,
            premium=self.premium,
            ceded_premium=ceded,
            reinstatement_premium=reinstating,
            commission=commission,
            net=closed["net"],
            expenses=self.expenses,
            result=result,
        )

    def inspect(self, usage: Usage, _: None) -> Statement:
        return Statement(dict(zip(self.ceding.classes, usage.recovered[:, :, 0].sum(0).tolist(), strict=True)))


def result_agent(results: Results, charges_classes: bool, knows_prices: bool) -> Agent:
    decisions = [results.charge_classes] * charges_classes + [results.strike_result] * knows_prices
    return Agent(
        name=f"result:{results.ceding.name}",
        only=("programme", results.ceding.name),
        initial=results.opening(),
        emits=(ClassCharged, UnderwritingYearClosed),
        inspect=results.inspect,
        rules=(
            on(TreatiesRenewed, start=results.opening),
            on(RecoveryMade, evolve=results.collect),
            on(CoverReinstated, evolve=results.pay_to_reinstate),
            *(on(ProgrammeYearClosed, decide=each) for each in decisions),
        ),
    )
