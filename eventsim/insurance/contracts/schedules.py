"""The payments agent: works out when a programme's recoveries fall due, and what the wait costs."""

from collections.abc import Iterator, Mapping

import attrs
import numpy as np

from eventsim.insurance.contracts.accounts import Ceding
from eventsim.insurance.contracts.events import (
    ClaimsDiscounted,
    RecoveriesDiscounted,
    RecoveryScheduled,
    TreatiesRenewed,
)
from eventsim.insurance.contracts.paid_claims import multiples_to_reach, recoveries_on
from eventsim.insurance.contracts.risks import Risks
from eventsim.insurance.grouping import totals
from eventsim.insurance.losses.events import ClaimOccurred, ManyRisksStruck, RiskDescribed
from eventsim.insurance.money import CENTS_PER_UNIT, scaled, whole_cents
from eventsim.insurance.payments import compounded, side_by_side
from eventsim.kernel.agents import Agent, on
from eventsim.kernel.batches import Batch, Floats, Ints, Labels, caused_by
from eventsim.kernel.events import Money, YearEnd
from eventsim.kernel.immutable import State, immutable


@immutable
class Outstanding(State):
    """`claims` are by class and year. `recoveries` and their `discount` are by treaty, class and year."""

    claims: Ints
    recoveries: Ints
    discount: Floats
    risks: tuple[Batch, ...] = ()
    of_many_risks: tuple[Batch, ...] = ()


@immutable
class Statement:
    """One year, as `state` shows it."""

    discount: Money
    discounted_recovery: Mapping[str, Money]


@attrs.frozen
class Scheduling:
    ceding: Ceding
    discount_rate: float | None

    @property
    def _years(self) -> int:
        return max(each.years for each in self.ceding.payments)

    def opening(self, _: object = None) -> Outstanding:
        shape = len(self.ceding.programme), len(self.ceding.classes), len(self.ceding.paths)
        return Outstanding(np.zeros(shape[1:], np.int64), np.zeros(shape, np.int64), np.zeros(shape))

    def _risks(self, state: Outstanding, claims: Batch) -> Risks:
        return self.ceding.risks_of(state.risks, state.of_many_risks, claims)

    def schedule(self, state: Outstanding, claims: Batch) -> Iterator[Batch]:
        """What is due in a year is what the payments to date recover, less what they did a year before."""
        ceding = self.ceding
        needed = multiples_to_reach(ceding.programme, self._risks(state, claims))
        reaching = np.flatnonzero(needed <= 1 / ceding.least_index_factor)
        if not len(reaching):
            return
        claims = claims.take(reaching)
        risks, before = self._risks(state, claims), dict.fromkeys(ceding.programme, np.zeros(len(claims), np.int64))
        for year, shares in enumerate(side_by_side([each.paid_to_date for each in ceding.payments], self._years)):
            paid = scaled(risks.claims.amount, shares[risks.claims.class_code])
            indexed = risks.indexed_by(ceding.index_factors(risks.claims, year))
            for made in recoveries_on(paid, ceding.programme, indexed, f"programmes.{ceding.name}"):
                to_date = totals(made.rows, made.amount, len(claims))
                due, before[made.treaty] = to_date - before[made.treaty], to_date
                rows = np.flatnonzero(due)
                named = {"programme": ceding.name, "treaty": made.treaty, "class_name": claims["class_name"][rows]}
                yield caused_by(claims, rows, RecoveryScheduled, **named, years_later=year, amount=due[rows])

    def expect(self, state: Outstanding, due: Batch) -> Outstanding:
        ceding, recoveries, discount = self.ceding, state.recoveries.copy(), state.discount.copy()
        cells = (
            due["treaty"].positions_in(tuple(ceding.programme)),
            due["class_name"].positions_in(ceding.classes),
            due["path"] - ceding.paths.start,
        )
        lost = 1 - 1 / compounded(self.discount_rate or 0, self._years)
        np.add.at(recoveries, cells, due["amount"])
        np.add.at(discount, cells, due["amount"] * lost[due["years_later"]])
        return state.replace(recoveries=recoveries, discount=discount)

    def incur(self, state: Outstanding, claims: Batch) -> Outstanding:
        added = totals(
            self.ceding.cells(claims, "class_name", self.ceding.classes), claims["amount"], state.claims.size
        )
        return state.replace(claims=state.claims + added.reshape(state.claims.shape))

    def discount_on_claims(self, state: Outstanding) -> Ints:
        """By class and year."""
        values = np.array([each.present_value(self.discount_rate or 0) for each in self.ceding.payments])
        return whole_cents(state.claims * (1 - values)[:, None])

    def discount(self, state: Outstanding, ends: Batch) -> Iterator[Batch]:
        classes = self.ceding.classes
        codes, years = np.nonzero(discount := self.discount_on_claims(state))
        yield caused_by(
            ends, years, ClaimsDiscounted, class_name=Labels(codes, classes), discount=discount[codes, years]
        )
        for treaty, amounts, lost in zip(self.ceding.programme, state.recoveries, state.discount, strict=True):
            codes, years = cells = np.nonzero(amounts | whole_cents(lost))
            named = {"programme": self.ceding.name, "treaty": treaty, "class_name": Labels(codes, classes)}
            figures = {"amount": amounts[cells], "discount": whole_cents(lost[cells])}
            value = (amounts[cells] - lost[cells]) / CENTS_PER_UNIT
            yield caused_by(ends, years, RecoveriesDiscounted, **named, **figures, present_value=value)

    def inspect(self, state: Outstanding, _: None) -> Statement:
        discount = whole_cents(state.discount)[:, :, 0]
        values = (state.recoveries[:, :, 0] - discount).sum(1).tolist()
        whole = int(discount.sum() + self.discount_on_claims(state)[:, 0].sum())
        return Statement(whole, dict(zip(self.ceding.programme, values, strict=True)))


def payments_agents(ceding: Ceding, discount_rate: float | None) -> list[Agent]:
    """None in a book whose claims are paid at once. That of the gross book discounts the claims themselves."""
    if all(each.years == 1 for each in ceding.payments) or not (ceding.programme or discount_rate):
        return []
    own = Scheduling(ceding, discount_rate)
    of_treaties = (
        on(RiskDescribed, evolve=lambda state, batch: state.replace(risks=(*state.risks, batch))),
        on(ManyRisksStruck, evolve=lambda state, batch: state.replace(of_many_risks=(*state.of_many_risks, batch))),
        on(ClaimOccurred, decide=own.schedule),
        on(RecoveryScheduled, evolve=own.expect),
    )
    agent = Agent(
        name=f"payments:{ceding.name}",
        only=("programme", ceding.name),
        initial=own.opening(),
        emits=(RecoveryScheduled, RecoveriesDiscounted, ClaimsDiscounted),
        gauge="discount",
        inspect=own.inspect,
        rules=(
            on(TreatiesRenewed, start=own.opening),
            *(of_treaties if ceding.programme else [on(ClaimOccurred, evolve=own.incur)]),
            *[on(YearEnd, decide=own.discount)] * bool(discount_rate),
        ),
    )
    return [agent]
