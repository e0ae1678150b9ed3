"""Ties sums of many draws by moving whole years between paths, as Iman and Conover do.

Within each fixed group of paths, the path with the copula's k-th smallest uniform takes the k-th smallest year. The
groups do not depend on how many paths are asked for, so path 7 is the same in every run. A class's sources are tied
before its total. Under Sobol sampling a group lies within one scrambling, so that those stay independent.
"""

import numpy as np

from eventsim.insurance.losses.drawing import Year, drawn_alone
from eventsim.insurance.losses.scenario import LossScenario
from eventsim.insurance.losses.sources import Origin
from eventsim.kernel.batches import Ints
from eventsim.kernel.sobol import SCRAMBLINGS

GROUP = 4_096
_CLAIMS_AT_ONCE = 500_000
_MOST_REMEMBERED = 2_048


def reordered(book: LossScenario, number: int, paths: Ints) -> Year:
    """That year of those paths, with the chance that each source borrows."""
    borrowed: dict[str, Ints] = {}
    for part in ("total", "source"):
        for name, member in book.members.items():
            for origin in member.origins if member.part == part and member.reorders_years else ():
                borrowed[origin.name] = _lenders(book, name, number, borrowed.get(origin.name, paths))
    return Year(book, number, paths, borrowed)


def _lenders(book: LossScenario, member: str, number: int, paths: Ints) -> Ints:
    stride = _stride(book)
    turn, place = np.divmod(paths // stride, GROUP)
    groups, of_path = np.unique(turn * stride + paths % stride, return_inverse=True)
    return np.stack([_in_group(book, member, number, group) for group in groups.tolist()])[of_path, place]


def _stride(book: LossScenario) -> int:
    return SCRAMBLINGS if book.sampling == "sobol" else 1


def _in_group(book: LossScenario, name: str, number: int, group: int) -> Ints:
    if (known := book.reorderings.get((name, number, group))) is not None:
        return known
    turn, scrambling = divmod(group, stride := _stride(book))
    member, paths = book.members[name], np.arange(turn * GROUP, (turn + 1) * GROUP) * stride + scrambling
    sums = np.zeros(GROUP, np.int64)
    for origin in member.origins:
        is_tied = member.part == "total" and origin.name in book.members and book.members[origin.name].reorders_years
        sums += _totals(book, origin, number, _lenders(book, origin.name, number, paths) if is_tied else paths)
    year = Year(book, number, paths)
    ranks = np.argsort(year.tied(name, name, year.uniform("ranks", name)), kind="stable")
    lenders = np.empty(GROUP, np.int64)
    lenders[ranks] = paths[np.argsort(sums, kind="stable")]
    if len(book.reorderings) >= _MOST_REMEMBERED:
        book.reorderings.clear()
    book.reorderings[name, number, group] = lenders
    return lenders


def _totals(book: LossScenario, origin: Origin, number: int, paths: Ints) -> Ints:
    found = []
    for some in np.array_split(paths, min(int(GROUP * origin.losses.yearly_count / _CLAIMS_AT_ONCE) + 1, GROUP)):
        year = Year(book, number, np.arange(len(some)), {origin.name: some})
        struck = drawn_alone(year, origin)
        found.append(year.totals(struck.path, struck.amounts))
    return np.concatenate(found)
