"""The least fixed point of a reinsurance network's liabilities.

After Klages-Mundt and Minca, "Cascading Losses in Reinsurance Networks". A contract's subject is its
cedent's own shock plus all that the cedent owes as a reinsurer, so the unknowns are one subject a firm.
"""

from typing import Any

import attrs
import numpy as np

from eventsim.errors import EventsimError
from eventsim.insurance.layers import in_layer
from eventsim.kernel.batches import Bools, Floats, Ints

_STEPS_BEFORE_FIRST_JUMP = 400
_STEPS_BETWEEN_JUMPS = 20
_MOST_STEPS = 1_000_000
_SETTLED = 4e-15
# Keeps the linear system solvable on a 100% cycle, where the jump then runs into the first limit.
_LEAK = 1e-11


@attrs.frozen(eq=False)
class Contracts:
    """The reinsurer pays share x min(max(subject - attachment, 0), limit). Firms are positions; no limit is `inf`."""

    cedent: Ints
    reinsurer: Ints
    share: Floats
    attachment: Floats
    limit: Floats

    def __getitem__(self, rows: Any) -> "Contracts":
        return Contracts(*(column[rows] for column in attrs.astuple(self, recurse=False)))

    def liabilities(self, subjects: Floats) -> Floats:
        owed: Floats = self.share * in_layer(subjects[self.cedent], self.attachment, self.limit)
        return owed

    def owed(self, subjects: Floats) -> Floats:
        return np.bincount(self.reinsurer, self.liabilities(subjects), len(subjects)).astype(np.float64, copy=False)


NO_CONTRACTS = Contracts(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0), np.zeros(0), np.zeros(0))


class EndlessSpiralError(EventsimError):
    """A loss has entered a cycle that passes on 100% without limit."""

    def __init__(self, firms: list[int]) -> None:
        super().__init__(firms)
        self.firms = firms


def least_subjects(contracts: Contracts, shocks: Floats) -> Floats:
    """Iterating from below never passes the least fixed point, and neither does a jump."""
    assumes = np.bincount(contracts.reinsurer, minlength=len(shocks)) > 0
    inner = contracts[assumes[contracts.cedent]]
    entering = shocks + contracts[~assumes[contracts.cedent]].owed(shocks)
    subjects = entering
    for step in range(_MOST_STEPS):
        following = np.maximum(entering + inner.owed(subjects), subjects)
        # Rounding noise must not be carried round a 100% cycle, or it would grow into a greater fixed point.
        arriving = np.where(following - subjects > _SETTLED * following, following - subjects, 0)
        if not arriving.any():
            return subjects
        jumping = step >= _STEPS_BEFORE_FIRST_JUMP and step % _STEPS_BETWEEN_JUMPS == 0
        subjects = np.maximum(following, subjects + _jump(inner, subjects, arriving)) if jumping else following
    raise EventsimError(
        f"The liabilities did not settle in {_MOST_STEPS:,} steps. Look for a cycle within 1e-11 of 100%."
    )


def _jump(contracts: Contracts, subjects: Floats, arriving: Floats) -> Floats:
    """How far each cycle's subjects are sure to rise: as if it were linear, but only up to its first limit."""
    import scipy.sparse.linalg

    firms = len(subjects)
    room = contracts.attachment + contracts.limit - subjects[contracts.cedent]
    active = (subjects[contracts.cedent] >= contracts.attachment) & (room > _SETTLED * subjects[contracts.cedent])
    _refuse_endless(contracts[active & np.isinf(room)], arriving)
    cycle, inside = cycles(contracts[active], firms)
    moving, room = contracts[active][inside], room[active][inside]
    rise = np.zeros(firms)
    if not len(room):
        return rise
    members, place = np.unique(np.concatenate([moving.cedent, moving.reinsurer]), return_inverse=True)
    passed_on = np.bincount(moving.cedent, moving.share, firms)[moving.cedent]
    slopes = moving.share * np.minimum(1, (1 - _LEAK) / passed_on)
    flows = scipy.sparse.csc_array((slopes, (place[len(room) :], place[: len(room)])), shape=(len(members),) * 2)
    system = scipy.sparse.eye_array(len(members), format="csc") - flows
    rise[members] = np.maximum(scipy.sparse.linalg.spsolve(system, arriving[members]), 0)
    part = np.ones(firms)
    wanted = rise[moving.cedent]
    np.minimum.at(part, cycle[moving.cedent], np.divide(room, wanted, out=np.ones(len(room)), where=wanted > 0))
    return np.asarray(rise * part[cycle])


def cycles(contracts: Contracts, firms: int) -> tuple[Ints, Bools]:
    """Each firm's strongly connected component, and the contracts that stay within one."""
    import scipy.sparse.csgraph

    links = scipy.sparse.csr_array(
        (np.ones(len(contracts.share)), (contracts.cedent, contracts.reinsurer)), shape=(firms, firms)
    )
    _, component = scipy.sparse.csgraph.connected_components(links, connection="strong")
    return component, component[contracts.cedent] == component[contracts.reinsurer]


def _refuse_endless(unlimited: Contracts, arriving: Floats) -> None:
    cycle, inside = cycles(unlimited, len(arriving))
    leaks = np.bincount(unlimited.cedent[inside], unlimited.share[inside], len(arriving)) < 1 - _LEAK / 10
    endless = (np.bincount(cycle, leaks) == 0) & (np.bincount(cycle, arriving) > 0)
    if endless.any():
        raise EndlessSpiralError(np.flatnonzero(cycle == endless.argmax()).tolist())
