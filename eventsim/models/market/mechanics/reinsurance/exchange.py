"""The exchange agent: settles each occurrence among insurers and reinsurers, before its claims are paid."""

from collections import Counter
from collections.abc import Iterator, Sequence

import attrs
import numpy as np

from eventsim.insurance import occurrences
from eventsim.insurance.clearing import Debts, DefaultCosts, clear
from eventsim.insurance.contagion import Contracts, least_subjects
from eventsim.insurance.money import split, whole_cents
from eventsim.kernel.agents import Agent, Part, on
from eventsim.kernel.events import Event
from eventsim.kernel.immutable import Pile
from eventsim.models.market.events import (
    ClaimNotified,
    InsurerEntered,
    InsurerFounded,
    InsurerInsolvent,
    InsurerYearClosed,
)
from eventsim.models.market.events.base import WHOLE
from eventsim.models.market.hazard import Hazard
from eventsim.models.market.mechanic import given
from eventsim.models.market.mechanics.exit import InsurerWithdrew
from eventsim.models.market.mechanics.reinsurance import events
from eventsim.models.market.mechanics.reinsurance import ledger as entries
from eventsim.models.market.mechanics.reinsurance.accounts import Accounting
from eventsim.models.market.mechanics.reinsurance.ledger import Ledger
from eventsim.models.market.mechanics.reinsurance.renewal import Renewal
from eventsim.models.market.mechanics.reinsurance.tables import WithReinsurance
from eventsim.models.market.mechanics.reinsurance.trading import Trading
from eventsim.models.market.mechanics.reinsurance.valuation import Valuer

OUTSIDE = 0
"""In the clearing, the place of all insurers. Reinsurers are at their own numbers."""


@attrs.frozen
class Settling:
    scenario: WithReinsurance
    hazard: Hazard

    def settle(self, ledger: Ledger, first: ClaimNotified) -> Iterator[Event]:
        """All of an occurrence's claims are notified before the first is decided upon."""
        if not ledger.claims.size:
            return
        owed: Counter[tuple[int, int]] = Counter()
        for ceded in self._ceded(ledger, first.day):
            yield ceded
            panel = [placed for placed in ledger.cedents[ceded.insurer_id].placed if placed.treaty == ceded.treaty]
            for placed, amount in zip(
                panel, split(ceded.recovery, [placed.part for placed in panel], WHOLE), strict=True
            ):
                owed[ceded.insurer_id, placed.reinsurer_id] += amount
        retrocession = () if first.peril in self.hazard.attritional_perils else ledger.retrocession
        yield from _payments(ledger, +owed, retrocession, first.day)
        yield events.OccurrenceSettled(first.day)

    def _ceded(self, ledger: Ledger, day: int) -> Iterator[events.OccurrenceCeded]:
        by_insurer: dict[int, Counter[tuple[int, str]]] = {}
        for claim in ledger.claims.items():  # its shares of several layers of one asset are one risk
            by_insurer.setdefault(claim.insurer_id, Counter())[claim.asset_id, claim.line] += claim.amount
        for insurer_id, risks in by_insurer.items():
            cedent = ledger.cedents[insurer_id]
            claims = [(line, amount) for (_, line), amount in risks.items()]
            for treaty, subject, layer_loss, recovery in occurrences.cede(
                cedent.programme(self.scenario), claims, cedent.used
            ):
                yield events.OccurrenceCeded(
                    day=day,
                    insurer_id=insurer_id,
                    treaty=treaty,
                    subject=subject,
                    layer_loss=layer_loss,
                    recovery=recovery,
                )


def _payments(
    ledger: Ledger, owed: Counter[tuple[int, int]], retrocession: Sequence[events.RetrocessionPlaced], day: int
) -> Iterator[Event]:
    subjects = np.zeros(len(ledger.equity) + 1)
    for (_, reinsurer_id), amount in owed.items():
        subjects[reinsurer_id] += amount
    debts = [(reinsurer_id, OUTSIDE, amount) for (_, reinsurer_id), amount in owed.items()]
    if retrocession and debts:
        rows = [
            (r.cedent_id, r.reinsurer_id, r.share, r.attachment, np.inf if r.layer_limit is None else r.layer_limit)
            for r in retrocession
        ]
        cedent, reinsurer, *terms = np.array(rows).T
        contracts = Contracts(cedent.astype(np.int64), reinsurer.astype(np.int64), *terms)
        amounts = whole_cents(contracts.liabilities(least_subjects(contracts, subjects))).tolist()
        debts += [
            (each.reinsurer_id, each.cedent_id, amount)
            for each, amount in zip(retrocession, amounts, strict=True)
            if amount
        ]
    paid = [amount for *_, amount in debts]
    if len(debts) > len(owed) or any(subjects[each] > equity for each, equity in ledger.equity.items()):
        debtor, creditor, amount = np.array(debts).T
        equity = np.array([0, *ledger.equity.values()])
        paid = clear(Debts(debtor, creditor, amount, 0 * amount), equity, DefaultCosts()).paid.tolist()
    unpaid: Counter[int] = Counter()
    insurers = iter(insurer_id for insurer_id, _ in owed)
    for (debtor, creditor, amount), payment in zip(debts, paid, strict=True):
        unpaid[debtor] += amount - payment
        if creditor == OUTSIDE:
            yield events.RecoveryPaid(
                day=day, insurer_id=next(insurers), reinsurer_id=debtor, owed=amount, paid=payment
            )
        else:
            yield events.RetrocessionPaid(day=day, cedent_id=creditor, reinsurer_id=debtor, owed=amount, paid=payment)
    yield from (
        events.ReinsurerDefaulted(day=day, reinsurer_id=each, unpaid=short)
        for each, short in (+unpaid).items()
        if each not in ledger.failed
    )


def exchange_agent(scenario: WithReinsurance, hazard: Hazard) -> Agent:
    rules = given(scenario.reinsurance)
    renewal = Renewal(scenario, rules)
    trading = Trading(renewal, Valuer(scenario, rules))
    renewing = Part.joined([trading.part(), Accounting(trading).part()]) if rules.market else renewal.part()

    def collect(ledger: Ledger, paid: events.ReinsurancePremiumPaid) -> Ledger:
        return entries.collect(
            ledger, paid, ledger.cedents[paid.insurer_id].programme(scenario)[paid.treaty].basis != "claim"
        )

    return Agent(
        name="exchange",
        initial=Ledger({}, {}),
        emits=(
            events.ReinsurerFounded,
            events.RenewalBegan,
            events.TreatyPlaced,
            events.RetrocessionPlaced,
            events.OccurrenceCeded,
            events.RecoveryPaid,
            events.RetrocessionPaid,
            events.ReinsurerDefaulted,
            events.OccurrenceSettled,
            events.ReinsurancePremiumCharged,
            events.RetrocessionPremiumPaid,
            *renewing.emits,
        ),
        inspect=lambda ledger, _: {"equity": ledger.equity, "failed": ledger.failed, "cedents": len(ledger.cedents)},
        rules=(
            on(InsurerFounded, evolve=entries.meet),
            on(InsurerEntered, evolve=entries.meet),
            on(InsurerInsolvent, evolve=entries.stop),
            on(InsurerWithdrew, evolve=entries.stop),
            on(InsurerYearClosed, evolve=entries.close_cedent),
            on(events.ReinsurerFounded, evolve=entries.found),
            on(events.RenewalBegan, evolve=entries.begin_renewal),
            on(events.CapacityOffered, evolve=entries.note_offer),
            on(events.TreatyPlaced, evolve=entries.note_treaty),
            on(events.RetrocessionPlaced, evolve=entries.note_retrocession),
            on(ClaimNotified, evolve=entries.note_claim, decide=Settling(scenario, hazard).settle),
            on(events.OccurrenceCeded, evolve=entries.use_cover),
            on(events.RecoveryPaid, evolve=entries.pay_recovery),
            on(events.RetrocessionPaid, evolve=entries.pay_retrocession),
            on(events.ReinsurerDefaulted, evolve=entries.note_default),
            on(events.OccurrenceSettled, evolve=lambda ledger, _: ledger.replace(claims=Pile())),
            on(events.ReinsurancePremiumPaid, evolve=collect),
            on(events.RetrocessionFellDue, decide=renewal.charge_retrocession),
            on(events.RetrocessionPremiumPaid, evolve=entries.pay_for_retrocession),
            on(events.ReinsurerYearClosed, evolve=entries.close_reinsurer),
            *renewing.rules,
        ),
    )
