"""The programme agent: keeps the year's account under one programme, for a block of years at once."""

import functools
import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from eventsim.insurance.contracts import cessions
from eventsim.insurance.contracts.covers import Cover, Covers
from eventsim.insurance.contracts.events import (
    ClassYearClosed,
    CommissionSettled,
    CorridorApplied,
    CoverExhausted,
    CoverReinstated,
    LayerSettled,
    LimitApplied,
    PremiumSettled,
    ProgrammeYearClosed,
    RecoveryMade,
    RiskCeded,
    TreatiesRenewed,
    TreatyYearClosed,
    WorstEventFound,
)
from eventsim.insurance.contracts.index_clause import IndexClause
from eventsim.insurance.contracts.risks import Risks
from eventsim.insurance.grouping import Groups, totals
from eventsim.insurance.losses.events import ClaimOccurred, ManyRisksStruck, RiskDescribed
from eventsim.insurance.money import whole_cents
from eventsim.insurance.oed_tables import ReinsScope
from eventsim.insurance.payments import Payments
from eventsim.insurance.recoveries import ALONE, Claims, Recoveries, in_order_of_priority
from eventsim.kernel.agents import Agent, Rule, on
from eventsim.kernel.batches import Batch, Bools, Floats, Ints, caused_by
from eventsim.kernel.days import last_day_of, year_of
from eventsim.kernel.events import Money, YearEnd
from eventsim.kernel.immutable import State, immutable

_TOTALS = 1 << 62  # the occurrence of a year's totals, so that they share what is recovered on their day
OF_THE_TREATIES = (
    RiskCeded,
    LimitApplied,
    CorridorApplied,
    PremiumSettled,
    LayerSettled,
    CommissionSettled,
    RecoveryMade,
    CoverReinstated,
    CoverExhausted,
    TreatyYearClosed,
)


@immutable
class Account(State):
    """Arrays by class or treaty, then by year."""

    net: Ints
    recovered: Ints
    reinstatement_rate: Floats
    exhausted: Bools
    worst_event: Ints
    risks: tuple[Batch, ...] = ()
    of_many_risks: tuple[Batch, ...] = ()


@immutable
class Statement:
    """One year of an account, as `state` shows it."""

    gross: Money
    ceded: Money
    net: Money
    net_by_class: Mapping[str, Money]
    recovered: Mapping[str, Money]


@attrs.frozen
class Ceding:
    """`payments` are those of the `classes`, in their order."""

    name: str
    programme: Covers
    classes: tuple[str, ...]
    paths: range
    scope: ReinsScope | None
    payments: tuple[Payments, ...]

    @property
    def index_clauses(self) -> set[IndexClause]:
        return {each.index_clause for each in self.programme.values() if each.index_clause is not None}

    @property
    def least_index_factor(self) -> float:
        """Falling prices lower an indexed attachment."""
        pairs = itertools.product(self.index_clauses, self.payments)
        return min([1.0, *(float(clause.factors(each.paid_to_date, each.price_index).min()) for clause, each in pairs)])

    def index_factors(self, claims: Claims, years_later: int | None = None) -> dict[IndexClause, Floats]:
        """For each claim, so many years after it, or else when it is settled."""
        return {
            clause: np.array([clause.factor_after(years_later, each) for each in self.payments])[claims.class_code]
            for clause in self.index_clauses
        }

    def opening(self) -> Account:
        years, by_treaty = len(self.paths), (len(self.programme), len(self.paths))
        net, worst = np.zeros((len(self.classes), years), np.int64), np.zeros(years, np.int64)
        return Account(net, np.zeros(by_treaty, np.int64), np.zeros(by_treaty), np.zeros(by_treaty, bool), worst)

    def cells(self, batch: Batch, column: str, names: tuple[str, ...]) -> Ints:
        """Each row's place in a flattened array by name and year."""
        years: Ints = batch["path"] - self.paths.start
        return years if len(names) == 1 else batch[column].positions_in(names) * len(self.paths) + years

    def _added(self, table: Ints, batch: Batch, column: str, names: tuple[str, ...]) -> Ints:
        return totals(self.cells(batch, column, names), batch["amount"], table.size).reshape(table.shape)

    def note_risks(self, account: Account, described: Batch) -> Account:
        return account.replace(risks=(*account.risks, described))

    def note_many_risks(self, account: Account, struck: Batch) -> Account:
        return account.replace(of_many_risks=(*account.of_many_risks, struck))

    def incur(self, account: Account, claims: Batch) -> Account:
        if int(claims["amount"].max()) * len(claims) >= 2**62:
            whole_cents(np.bincount(claims["path"] - self.paths.start, claims["amount"]))  # refuses an overflow
        return account.replace(net=account.net + self._added(account.net, claims, "class_name", self.classes))

    def net_down(self, account: Account, made: Batch) -> Account:
        return account.replace(net=account.net - self._added(account.net, made, "class_name", self.classes))

    def collect(self, account: Account, made: Batch) -> Account:
        collected = self._added(account.recovered, made, "treaty", tuple(self.programme))
        return account.replace(recovered=account.recovered + collected)

    def pay_to_reinstate(self, account: Account, restored: Batch) -> Account:
        rates = account.reinstatement_rate.copy()
        np.add.at(rates.reshape(-1), self.cells(restored, "treaty", tuple(self.programme)), restored["rate"])
        return account.replace(reinstatement_rate=rates)

    def note_exhaustion(self, account: Account, used_up: Batch) -> Account:
        exhausted = account.exhausted.copy()
        exhausted.reshape(-1)[self.cells(used_up, "treaty", tuple(self.programme))] = True
        return account.replace(exhausted=exhausted)

    def note_worst(self, account: Account, worst: Batch) -> Account:
        found = totals(worst["path"] - self.paths.start, worst["net"], len(self.paths))
        return account.replace(worst_event=account.worst_event + found)

    def risks_of(self, descriptions: Sequence[Batch], of_many_risks: Sequence[Batch], batch: Batch) -> Risks:
        codes = batch["class_name"].positions_in(self.classes)
        given, sources, are_totals = batch["occurrence_id"], None, None
        is_each_alone = np.ma.getmaskarray(given).all()
        occurrence = np.broadcast_to(ALONE, len(batch)) if is_each_alone else np.ma.filled(given, ALONE)
        if "is_total" in batch.columns and not np.ma.getmaskarray(batch["is_total"]).all():
            sources, are_totals = batch["source"], np.ma.filled(batch["is_total"], False).astype(bool)
            occurrence = np.where(are_totals, _TOTALS, occurrence)
        claims = Claims(batch["path"], batch["day"], codes, occurrence, batch["amount"], self.classes)
        return Risks(claims, descriptions, self.scope, of_many_risks, sources, are_totals, self.index_factors(claims))

    def recover(self, account: Account, batch: Batch) -> tuple[list[Batch], Risks, Ints]:
        """The treaties' decisions, the claims, and what is left of each. The batch has all of each year's claims."""
        risks, steps = self.risks_of(account.risks, account.of_many_risks, batch), {}

        def pay(name: str, subject: Ints) -> Recoveries:
            made, steps[name] = cessions.pay(name, self.programme, risks, subject)
            return made

        recoveries, net = in_order_of_priority(self.programme, risks.claims, f"programmes.{self.name}", pay)
        decided = []
        for made in recoveries:
            names = {"programme": self.name, "treaty": made.treaty}
            decided += [caused_by(batch, step.rows, step.event, **names, **step.columns) for step in steps[made.treaty]]
            decided += self._decisions(batch, made)
        return decided, risks, net

    def cede(self, account: Account, batch: Batch) -> Iterator[Batch]:
        decided, risks, net = self.recover(account, batch)
        yield from decided
        claims, events = risks.claims, risks.claims.events
        if events is None:
            first_rows = claims.years.largest(net)
            worst_net = net[first_rows]
        else:
            first_rows, event_net = events.first_rows, events.totals(net)
            if risks.are_totals is not None:
                first_rows, event_net = (each[~risks.are_totals[first_rows]] for each in (first_rows, event_net))
            if not len(first_rows):
                return
            worst = Groups.of_runs(claims.year[first_rows]).largest(event_net)
            first_rows, worst_net = first_rows[worst], event_net[worst]
        yield Batch.of(
            WorstEventFound,
            path=claims.year[first_rows],
            day=last_day_of(year_of(int(claims.day[0]))),
            cause=batch.ids_at(first_rows),
            programme=self.name,
            net=worst_net,
        )

    def _decisions(self, claims: Batch, made: Recoveries) -> Iterator[Batch]:
        def batch(event_type: Any, chosen: Any, **columns: Any) -> Batch:
            chosen = slice(None) if chosen.all() else np.flatnonzero(chosen)
            picked = {name: None if values is None else values[chosen] for name, values in columns.items()}
            return caused_by(claims, made.rows[chosen], event_type, programme=self.name, treaty=made.treaty, **picked)

        treaty = self.programme[made.treaty]
        classes = claims["class_name"][made.rows]
        yield batch(RecoveryMade, made.amount > 0, class_name=classes, amount=made.amount)
        if treaty.layer.reinstatements:
            cover, rate, premium = treaty.reinstatements(made, claims["day"][made.rows])
            yield batch(CoverReinstated, cover > 0, cover=cover, rate=rate, premium=premium, class_name=classes)
        yield batch(CoverExhausted, made.exhausted)

    def close_treaties(self, account: Account, ends: Batch) -> Iterator[Batch]:
        batch = functools.partial(caused_by, ends, programme=self.name)
        for at, (treaty, cover) in enumerate(self.programme.items()):
            paid = np.flatnonzero(account.recovered[at])
            if cover.loss_corridor is not None:  # which may take back all that used up cover
                paid = np.union1d(paid, np.flatnonzero(account.reinstatement_rate[at]))
            yield batch(
                paid,
                TreatyYearClosed,
                treaty=treaty,
                recovery=account.recovered[at, paid],
                reinstatement_rate=account.reinstatement_rate[at, paid],
                exhausted=account.exhausted[at, paid],
            )
            for event_type, columns in _settlements(cover, account.recovered[at]):
                yield batch(slice(None), event_type, treaty=treaty, **columns)

    def close_year(self, account: Account, ends: Batch) -> Iterator[Batch]:
        yield from self.close_treaties(account, ends)
        batch = functools.partial(caused_by, ends, slice(None), programme=self.name)
        if len(self.classes) > 1:
            for class_name, net in zip(self.classes, account.net, strict=True):
                yield batch(ClassYearClosed, class_name=class_name, net=net)
        figures = {"ceded": account.recovered.sum(0), "net": account.net.sum(0), "worst_event": account.worst_event}
        yield batch(ProgrammeYearClosed, **figures)

    def treaty_rules(self) -> list[Rule]:
        needs_risks = any(cover.retention or cover.contract for cover in self.programme.values())
        return [
            *[on(RiskDescribed, evolve=self.note_risks)] * needs_risks,
            on(ManyRisksStruck, evolve=self.note_many_risks),
            on(RecoveryMade, evolve=self.collect),
            on(CoverReinstated, evolve=self.pay_to_reinstate),
            on(CoverExhausted, evolve=self.note_exhaustion),
        ]

    def inspect(self, account: Account, _: None) -> Statement:
        net = dict(zip(self.classes, account.net[:, 0].tolist(), strict=True))
        recovered = dict(zip(self.programme, account.recovered[:, 0].tolist(), strict=True))
        return Statement(
            sum(net.values()) + sum(recovered.values()), sum(recovered.values()), sum(net.values()), net, recovered
        )


def _settlements(cover: Cover, recoveries: Ints) -> Iterator[tuple[Any, dict[str, Any]]]:
    if cover.settled_yearly:
        premium = brokerage = None
        if (due := cover.premiums(recoveries)) is not None:
            premium = whole_cents(due)
            brokerage = whole_cents(premium * (cover.brokerage or 0))
        yield PremiumSettled, {"subject_premium": cover.subject_premium, "premium": premium, "brokerage": brokerage}
    if cover.in_ratios:
        yield LayerSettled, {"attachment": cover.layer.attachment, "width": cover.layer.limit}
    for term, amounts in cover.commissions(recoveries).items():
        yield CommissionSettled, {"term": term, "amount": whole_cents(amounts)}


def programme_agent(ceding: Ceding) -> Agent:
    return Agent(
        name=f"programme:{ceding.name}",
        only=("programme", ceding.name),
        initial=ceding.opening(),
        emits=(*OF_THE_TREATIES, WorstEventFound, ClassYearClosed, ProgrammeYearClosed),
        gauge="net",
        inspect=ceding.inspect,
        rules=(
            *ceding.treaty_rules(),
            on(TreatiesRenewed, start=lambda _: ceding.opening()),
            on(ClaimOccurred, evolve=ceding.incur, decide=ceding.cede),
            on(RecoveryMade, evolve=ceding.net_down),
            on(WorstEventFound, evolve=ceding.note_worst),
            on(YearEnd, decide=ceding.close_year),
        ),
    )
