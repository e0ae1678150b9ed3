"""The exchange's state: this year's contracts, what they have used, and what each reinsurer can pay."""

from collections.abc import Mapping
from typing import Any

import attrs

from eventsim.insurance.occurrences import Used
from eventsim.insurance.treaties import Programme
from eventsim.kernel.batches import Floats
from eventsim.kernel.events import Money
from eventsim.kernel.immutable import Pile, State, immutable
from eventsim.models.market.events import ClaimNotified, InsurerFounded, InsurerYearClosed
from eventsim.models.market.mechanics.reinsurance import events
from eventsim.models.market.mechanics.reinsurance.modelled_years import Business
from eventsim.models.market.mechanics.reinsurance.tables import WithReinsurance


@immutable
class Cedent(State):
    """Where reinsurance is traded it has a `chosen` programme, and `deposits` by treaty and reinsurer."""

    kind: str
    capital: Money
    writing: bool = True
    has_policies: bool = False
    placed: tuple[events.TreatyPlaced, ...] = ()
    used: Mapping[str, Used] = {}
    renews_book: bool = True
    chosen: str | None = None
    deposits: Mapping[tuple[str, int], Money] = {}
    accounted: Mapping[str, Money] = {}
    recovered: Mapping[str, tuple[Money, int]] = {}

    def part_of(self, treaty: str) -> int:
        return sum(placed.part for placed in self.placed if placed.treaty == treaty)

    def programme(self, scenario: WithReinsurance) -> Programme:
        return scenario.programme_of(self.kind) if self.chosen is None else scenario.programmes[self.chosen]


@attrs.frozen(eq=False)
class Commitment:
    """What a reinsurer has written this year: the limits, and its loss in each modelled year."""

    cover: Money
    losses: Floats
    requirement: float


@immutable
class Ledger(State):
    """`claims` are those of the occurrence being settled. `cat_premium` is each reinsurer's, this year.

    Only where reinsurance is traded does it keep the year's `business`, last year's as `expiring`, and the rest.
    """

    cedents: Mapping[int, Cedent]
    equity: Mapping[int, Money]
    failed: tuple[int, ...] = ()
    offers: tuple[events.CapacityOffered, ...] = ()
    retrocession: tuple[events.RetrocessionPlaced, ...] = ()
    claims: Pile[ClaimNotified] = Pile()
    cat_premium: Mapping[int, Money] = {}
    year: int = 1
    business: Business = Pile()
    expiring: Business = Pile()
    opening_equity: Mapping[int, Money] = {}
    commitments: Mapping[int, Commitment] = {}


def with_cedent(ledger: Ledger, insurer_id: int, **changes: Any) -> Ledger:
    return ledger.replace(cedents={**ledger.cedents, insurer_id: ledger.cedents[insurer_id].replace(**changes)})


def _moved(ledger: Ledger, changes: Mapping[int, int]) -> Ledger:
    return ledger.replace(
        equity={**ledger.equity, **{each: ledger.equity.get(each, 0) + by for each, by in changes.items()}}
    )


def meet(ledger: Ledger, founded: InsurerFounded) -> Ledger:
    return ledger.replace(cedents={**ledger.cedents, founded.insurer_id: Cedent(founded.kind, founded.capital)})


def stop(ledger: Ledger, gone: Any) -> Ledger:
    return with_cedent(ledger, gone.insurer_id, writing=False)


def close_cedent(ledger: Ledger, closed: InsurerYearClosed) -> Ledger:
    last = ledger.cedents[closed.insurer_id]
    cedent = Cedent(last.kind, closed.capital, last.writing, closed.policies > 0, renews_book=last.writing)
    return ledger.replace(cedents={**ledger.cedents, closed.insurer_id: cedent})


def found(ledger: Ledger, founded: events.ReinsurerFounded) -> Ledger:
    return _moved(ledger, {founded.reinsurer_id: founded.capital})


def begin_renewal(ledger: Ledger, _: events.RenewalBegan) -> Ledger:
    return ledger.replace(offers=(), retrocession=(), cat_premium={})


def note_offer(ledger: Ledger, offer: events.CapacityOffered) -> Ledger:
    return ledger.replace(offers=(*ledger.offers, offer))


def note_treaty(ledger: Ledger, placed: events.TreatyPlaced) -> Ledger:
    return with_cedent(ledger, placed.insurer_id, placed=(*ledger.cedents[placed.insurer_id].placed, placed))


def note_retrocession(ledger: Ledger, placed: events.RetrocessionPlaced) -> Ledger:
    return ledger.replace(retrocession=(*ledger.retrocession, placed))


def note_claim(ledger: Ledger, claim: ClaimNotified) -> Ledger:
    return ledger.replace(claims=ledger.claims.plus(claim)) if ledger.cedents[claim.insurer_id].placed else ledger


def use_cover(ledger: Ledger, ceded: events.OccurrenceCeded) -> Ledger:
    used = ledger.cedents[ceded.insurer_id].used
    subject, losses = used.get(ceded.treaty, Used())
    return with_cedent(
        ledger, ceded.insurer_id, used={**used, ceded.treaty: Used(subject + ceded.subject, losses + ceded.layer_loss)}
    )


def pay_recovery(ledger: Ledger, made: events.RecoveryPaid) -> Ledger:
    return _moved(ledger, {made.reinsurer_id: -made.paid})


def pay_retrocession(ledger: Ledger, made: events.RetrocessionPaid) -> Ledger:
    return _moved(ledger, {made.reinsurer_id: -made.paid, made.cedent_id: made.paid})


def pay_for_retrocession(ledger: Ledger, paid: events.RetrocessionPremiumPaid) -> Ledger:
    return _moved(ledger, {paid.reinsurer_id: paid.amount, paid.cedent_id: -paid.amount})


def collect(ledger: Ledger, paid: events.ReinsurancePremiumPaid, for_catastrophes: bool) -> Ledger:
    cat_premium = ledger.cat_premium.get(paid.reinsurer_id, 0) + paid.amount * for_catastrophes
    return _moved(ledger, {paid.reinsurer_id: paid.amount}).replace(
        cat_premium={**ledger.cat_premium, paid.reinsurer_id: cat_premium}
    )


def note_default(ledger: Ledger, default: events.ReinsurerDefaulted) -> Ledger:
    return ledger.replace(failed=(*ledger.failed, default.reinsurer_id))


def close_reinsurer(ledger: Ledger, closed: events.ReinsurerYearClosed) -> Ledger:
    return _moved(ledger, {closed.reinsurer_id: -closed.distributed})
