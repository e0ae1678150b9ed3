"""The greatest fixed point of a reinsurance network's liabilities.

Each firm keeps the same loss at every fixed point (Klages-Mundt and Minca, Theorem 4). So a subject can lie above its
least only by as much as the firm cedes in full from there: its room.
"""

import attrs
import numpy as np

from eventsim.insurance import spirals
from eventsim.insurance.contagion import Contracts, EndlessSpiralError, least_subjects
from eventsim.kernel.batches import Floats

_NOISE = 1e-14
_MOST_CENTS = 1e17


def greatest_subjects(contracts: Contracts, least: Floats) -> Floats:
    above = _above(contracts, least)
    on_cycles = spirals.recirculating(above, len(least), 1.0)
    above = above[on_cycles[above.cedent] & on_cycles[above.reinsurer]]
    if not len(above.share):
        return least
    room = _room(above, len(least))
    edges = np.concatenate([above.attachment, above.attachment + above.limit])
    ceiling = 2 * edges[np.isfinite(edges)].sum() + 100
    while True:
        rise = _greatest_rise(above, np.minimum(room, ceiling))
        if not (unbounded := (room > ceiling) & (rise > ceiling * (1 - 1e-6))).any():
            return least + rise
        if (ceiling := 16 * ceiling) > _MOST_CENTS:
            raise EndlessSpiralError(np.flatnonzero(unbounded).tolist())


def _above(contracts: Contracts, subjects: Floats) -> Contracts:
    """What is left of each layer, measured from its cedent's subject."""
    subject = subjects[contracts.cedent]
    bottom, top = (
        np.where(edge - subject > 100 * _NOISE * subject, edge - subject, 0)
        for edge in (contracts.attachment, contracts.attachment + contracts.limit)
    )
    return attrs.evolve(contracts, attachment=bottom, limit=top - bottom)[(top > bottom) & (contracts.share > 0)]


def _room(contracts: Contracts, firms: int) -> Floats:
    """How far from 0 each firm cedes 100% without a gap."""
    room = np.zeros(firms)
    while True:
        level, top = room[contracts.cedent], contracts.attachment + contracts.limit
        covering = (contracts.attachment <= level * (1 + _NOISE)) & (level * (1 + _NOISE) < top)
        full = np.bincount(contracts.cedent, contracts.share * covering, firms) >= 1 - spirals.SHARE_SLACK
        if not full.any():
            return room
        first_end = np.full(firms, np.inf)
        np.minimum.at(first_end, contracts.cedent[covering], top[covering])
        room = np.where(full, first_end, room)


def _greatest_rise(contracts: Contracts, room: Floats) -> Floats:
    """What the subjects fall short of their room spreads as a loss does, down each layer from its top."""
    fed = contracts.owed(room)
    # Erring towards the top keeps rounding noise from going round a 100% cycle and emptying it.
    missing = room - fed - _NOISE * (room + fed)
    level = room[contracts.cedent]
    top = np.minimum(contracts.attachment + contracts.limit, level)
    mirrored = attrs.evolve(
        contracts,
        attachment=level - top + np.maximum(-missing, 0)[contracts.cedent],
        limit=np.maximum(top - contracts.attachment, 0),
    )
    short = least_subjects(mirrored, np.maximum(missing, 0)) - np.maximum(-missing, 0)
    return contracts.owed(room - np.clip(short, 0, room))
