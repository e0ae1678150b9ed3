"""Which contribution to name as the cause of a firm's claims on its reinsurers."""

import heapq

import numpy as np

from eventsim.kernel.batches import Ints

OWN_SHOCK = -1


def largest_by(firm: Ints, amount: Ints, firms: int) -> Ints:
    """Each firm's row with the largest amount, the first of equals; -1 if it has none."""
    most, found = np.zeros(firms, np.int64), np.full(firms, len(firm))
    np.maximum.at(most, firm, amount)
    rows = np.flatnonzero(amount == most[firm])
    np.minimum.at(found, firm[rows], rows)
    return np.where(found < len(firm), found, -1)


def main_contributions(cedent: Ints, reinsurer: Ints, amount: Ints, shock: Ints) -> tuple[Ints, Ints]:
    """For each firm, the liability (or `OWN_SHOCK`) that adds most to its subject, and its distance from a shock.

    In a spiral the largest contributions go round for ever, so there the largest that leads out is taken.
    """
    firms = len(shock)
    largest = largest_by(reinsurer, amount, firms)
    largest[shock >= np.append(amount, 0)[largest]] = OWN_SHOCK
    source, depth = largest.copy(), np.where(largest == OWN_SHOCK, 0, -1)
    shallow = np.flatnonzero(depth < 0)
    for _ in range(8):  # settles all but long chains and spirals, without a loop over firms
        above = depth[cedent[largest[shallow]]]
        depth[shallow[above >= 0]] = above[above >= 0] + 1
        shallow = shallow[above < 0]
    waiting: dict[int, list[tuple[bool, int, int, int]]] = {}
    ready = [(True, -int(shock[firm]), firm, OWN_SHOCK) for firm in shallow.tolist() if shock[firm]]
    for row in np.flatnonzero(depth[reinsurer] < 0).tolist():
        firm, origin = int(reinsurer[row]), int(cedent[row])
        offer = (bool(largest[firm] != row), -int(amount[row]), firm, row)
        (ready if depth[origin] >= 0 else waiting.setdefault(origin, [])).append(offer)
    heapq.heapify(ready)
    while ready:
        *_, firm, row = heapq.heappop(ready)
        if depth[firm] < 0:
            source[firm], depth[firm] = row, 0 if row == OWN_SHOCK else depth[cedent[row]] + 1
            for offer in waiting.pop(firm, ()):
                heapq.heappush(ready, offer)
    source[depth < 0] = OWN_SHOCK
    return source, np.maximum(depth, 0)
