"""What a programme has recovered when only a part of each claim has been paid, or more than was first thought."""

import attrs
import numpy as np

from eventsim.insurance.contracts import cessions
from eventsim.insurance.contracts.covers import Covers
from eventsim.insurance.contracts.risks import Risks
from eventsim.insurance.recoveries import Recoveries, covered, in_order_of_priority
from eventsim.kernel.batches import Floats, Ints


def recoveries_on(paid: Ints, programme: Covers, risks: Risks, label: str) -> list[Recoveries]:
    """As if each claim were no more than what has been `paid` on it."""

    def pay(name: str, subject: Ints) -> Recoveries:
        return cessions.pay(name, programme, risks, subject)[0]

    return in_order_of_priority(programme, attrs.evolve(risks.claims, amount=paid), label, pay)[0]


def multiples_to_reach(programme: Covers, risks: Risks) -> Floats:
    """For each claim, a multiple of its size below which no treaty takes notice of it. Most claims never get there."""
    claims = risks.claims
    sizes = claims.amount if claims.events is None else claims.events.totals(claims.amount)[claims.events.ids]
    found = np.full(len(sizes), np.inf)
    for cover in programme.values():
        is_seen = covered(cover.classes, claims, np.ones(len(sizes), np.int64))
        is_seen = is_seen if cover.sees_totals else risks.without_totals(is_seen)
        # A cent is allowed for the rounding of each of an event's claims.
        needed = 0 if cover.sees_totals else cover.layer.attachment / (sizes + len(claims.class_names)) * 0.999
        found = np.where(is_seen, np.minimum(found, needed), found)
    return found
