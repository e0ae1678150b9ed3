"""What reinsurance does to an insurer's own books."""

from eventsim.kernel.agents import EVERY, Part, on
from eventsim.models.market.books import Insurer
from eventsim.models.market.events import InsurerInsolvent, InsurerYearClosed
from eventsim.models.market.mechanics.reinsurance import events
from eventsim.models.market.mechanics.reinsurance.cover import (
    COVER,
    amended,
)


def note_cover(insurer: Insurer, placed: events.TreatyPlaced) -> Insurer:
    parts = dict(COVER.of(insurer).placed)
    return amended(insurer, placed=tuple({**parts, placed.treaty: parts.get(placed.treaty, 0) + placed.part}.items()))


def recover(insurer: Insurer, recovery: events.RecoveryPaid) -> Insurer:
    insurer = insurer.replace(capital=insurer.capital + recovery.paid, recoveries=insurer.recoveries + recovery.paid)
    if recovery.paid == recovery.owed:
        return insurer
    return amended(insurer, owing_reinsurers=(*COVER.of(insurer).owing_reinsurers, recovery.reinsurer_id))


def fail_with_reinsurer(insurer: Insurer, default: events.ReinsurerDefaulted) -> list[InsurerInsolvent]:
    """By now it has met the occurrence's claims as far as it could."""
    if (
        insurer.capital > 0
        or insurer.stopped == "insolvent"
        or default.reinsurer_id not in COVER.of(insurer).owing_reinsurers
    ):
        return []
    return [InsurerInsolvent(day=default.day, insurer_id=insurer.insurer_id, reason="reinsurer_default", capital=0)]


def pay_premium(insurer: Insurer, due: events.ReinsurancePremiumCharged) -> list[events.ReinsurancePremiumPaid]:
    return [
        events.ReinsurancePremiumPaid(
            day=due.day,
            insurer_id=due.insurer_id,
            reinsurer_id=due.reinsurer_id,
            treaty=due.treaty,
            amount=min(due.amount, insurer.capital),
        )
    ]


CEDING = Part(
    rules=(
        on(events.TreatyPlaced, evolve=note_cover),
        on(InsurerYearClosed, evolve=lambda insurer, _: amended(insurer, placed=(), owing_reinsurers=())),
        on(events.RecoveryPaid, evolve=recover),
        on(events.ReinsurerDefaulted, to=EVERY, decide=fail_with_reinsurer),
        on(events.ReinsurancePremiumCharged, decide=pay_premium),
        on(
            events.ReinsurancePremiumPaid,
            evolve=lambda insurer, paid: insurer.replace(capital=insurer.capital - paid.amount),
        ),
    ),
    emits=(events.ReinsurancePremiumPaid,),
)
