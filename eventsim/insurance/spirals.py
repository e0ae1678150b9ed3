"""What a network's contracts say about spirals, before any shock."""

import numpy as np

from eventsim.insurance.contagion import Contracts, cycles
from eventsim.insurance.grouping import Groups
from eventsim.kernel.batches import Bools, Floats, Ints

SHARE_SLACK = 1e-9
_SHARE_UNITS = 2**44
_POWER_STEPS = 500
_MOST_FIRMS_FOR_EIGENVALUES = 3_000


def cover_at_attachment(contracts: Contracts) -> Floats:
    """For each contract, the share of its cedent's next unit of loss that is ceded once it attaches."""
    rows = len(contracts.share)
    shares = np.rint(contracts.share * _SHARE_UNITS).astype(np.int64)
    cedents, changes = np.tile(contracts.cedent, 2), np.concatenate([-shares, shares])
    # At one point, layers that end come before those that begin.
    order = np.lexsort((np.concatenate([contracts.attachment + contracts.limit, contracts.attachment]), cedents))
    cover = np.empty(2 * rows)
    cover[order] = Groups.of_runs(cedents[order]).running(changes[order]) / _SHARE_UNITS
    return cover[rows:]


def recirculating(contracts: Contracts, firms: int, share: float) -> Bools:
    """The firms on cycles in which each, at some level of loss, cedes at least `share` to the others.

    Two fixed points can differ only by a loss that goes round such a cycle at 100%, so without one the
    fixed point is unique.
    """
    for _ in range(firms + 1):
        contracts = contracts[cycles(contracts, firms)[1]]
        members = np.zeros(firms, bool)
        members[contracts.cedent[cover_at_attachment(contracts) >= share - SHARE_SLACK]] = True
        if (kept := members[contracts.cedent] & members[contracts.reinsurer]).all():
            break
        contracts = contracts[kept]
    return members


def spectral_radius(contracts: Contracts, firms: int) -> float:
    """Of the matrix of shares between firms, which has the same as the paper's between contracts."""
    component, inside = cycles(contracts, firms)
    contracts = contracts[inside]
    if not inside.any():
        return 0.0
    members, place = np.unique(np.concatenate([contracts.cedent, contracts.reinsurer]), return_inverse=True)
    cedent, reinsurer = np.split(place, 2)
    _, cycle = np.unique(component[members], return_inverse=True)
    weights = np.ones(len(members))
    for _ in range(_POWER_STEPS):
        passed = np.bincount(cedent, contracts.share * weights[reinsurer], len(members))
        # Within a component, the radius lies between the least and the greatest of these ratios.
        ratios = passed / weights
        low, high = -_largest(cycle, -ratios), _largest(cycle, ratios)
        if high.max() - low.max() < 1e-9:
            break
        weights = np.maximum((weights + passed) / _largest(cycle, weights + passed)[cycle], 1e-200)
    else:
        if len(members) <= _MOST_FIRMS_FOR_EIGENVALUES:
            matrix = np.zeros((len(members),) * 2)
            np.add.at(matrix, (cedent, reinsurer), contracts.share)
            high = np.abs(np.linalg.eigvals(matrix))
    return round(float(high.max()), 7)


def _largest(groups: Ints, values: Floats) -> Floats:
    found = np.full(groups.max() + 1, -np.inf)
    np.maximum.at(found, groups, values)
    return found
