"""Builds contracts and capital from premiums ceded, by Appendix B of Klages-Mundt and Minca."""

from typing import Annotated

import attrs
import numpy as np

from eventsim.insurance.contagion import Contracts
from eventsim.insurance.frequencies import Poisson
from eventsim.insurance.grouping import Groups, totals
from eventsim.insurance.money import whole_cents
from eventsim.kernel import portable_math
from eventsim.kernel.batches import Bools, Floats, Ints
from eventsim.kernel.draws import Draws, occurrences, weighted_choice
from eventsim.kernel.scenario import Bounds, PositiveAmount

RATE_ON_LINE = 0.1
LIMIT_OVER_ATTACHMENT = 4
TOP_LAYER_PREMIUM = 0.2
PRIMARY_CESSION = (0.05, 0.5)
REINSURER_CESSION = (0.1, 0.3)
EQUITY_OVER_NET_PREMIUM = (0.7, 2.0)


@attrs.frozen(eq=False)
class Cessions:
    """The premium that each cedent pays each of its reinsurers, in cents. Firms are positions in `names`."""

    names: tuple[str, ...]
    cedent: Ints
    reinsurer: Ints
    premium: Ints

    @staticmethod
    def of(names: tuple[str, ...], cedent: Ints, reinsurer: Ints, premium: Ints) -> "Cessions":
        pairs, pair = np.unique(cedent * len(names) + reinsurer, return_inverse=True)
        summed = totals(pair, premium, len(pairs))
        return Cessions(names, *np.divmod(pairs[summed > 0], len(names)), summed[summed > 0])

    def by(self, firm: Ints) -> Ints:
        return totals(firm, self.premium, len(self.names))

    def scaled(self, factors: Floats) -> "Cessions":
        return attrs.evolve(self, premium=np.maximum(whole_cents(self.premium * factors), 1))


@attrs.frozen(eq=False)
class Finances:
    """By firm, in cents. `outside_premium` is primary business, or for a reinsurer foreign business."""

    outside_premium: Floats
    equity: Ints
    is_primary: Bools


def finances(cessions: Cessions, seed: int) -> Finances:
    ceded, assumed = cessions.by(cessions.cedent), cessions.by(cessions.reinsurer)
    firms = Draws.of(seed, "finances").at(np.arange(len(cessions.names)))
    ratio = np.where(assumed == 0, _within(PRIMARY_CESSION, firms.at(0)), _within(REINSURER_CESSION, firms.at(0)))
    outside = np.maximum(ceded / ratio - assumed, 0)
    equity = whole_cents(_within(EQUITY_OVER_NET_PREMIUM, firms.at(1)) * (outside + assumed - ceded))
    return Finances(outside, equity, assumed == 0)


def _within(bounds: tuple[float, float], draws: Draws) -> Floats:
    return bounds[0] + (bounds[1] - bounds[0]) * draws.uniform()


def top_layer(cessions: Cessions) -> Bools:
    """A greedy knapsack: each cedent's reinsurers, largest first, join the top layer while it is within its 20%."""
    order = np.lexsort((-cessions.premium, cessions.cedent))
    rank = Groups.of_runs(cessions.cedent[order]).running(np.ones(len(order), np.int64))
    room, on_top = TOP_LAYER_PREMIUM * cessions.by(cessions.cedent), np.zeros(len(order), bool)
    for turn in range(1, int(rank.max(initial=0)) + 1):
        rows = order[rank == turn]
        rows = rows[cessions.premium[rows] <= room[cessions.cedent[rows]]]
        on_top[rows] = True
        room[cessions.cedent[rows]] -= cessions.premium[rows]
    return on_top


def excess_of_loss(cessions: Cessions, on_top: Bools) -> Contracts:
    """Two equal layers, or one where no reinsurer is small enough for the top."""
    cedent, firms = cessions.cedent, len(cessions.names)
    tower = (cessions.by(cedent) / RATE_ON_LINE)[cedent]
    width = np.rint(np.where(np.bincount(cedent, on_top, firms)[cedent] > 0, tower / 2, tower))
    layer = 2 * cedent + on_top
    share = cessions.premium / totals(layer, cessions.premium, 2 * firms)[layer]
    return Contracts(cedent, cessions.reinsurer, share, np.rint(tower / LIMIT_OVER_ATTACHMENT) + on_top * width, width)


def proportional(cessions: Cessions, outside_premium: Floats) -> Contracts:
    received = np.maximum(outside_premium + cessions.by(cessions.reinsurer), cessions.by(cessions.cedent))
    rows = len(cessions.premium)
    share = cessions.premium / received[cessions.cedent]
    return Contracts(cessions.cedent, cessions.reinsurer, share, np.zeros(rows), np.full(rows, np.inf))


@attrs.frozen(kw_only=True)
class Synthetic:
    """A made-up network with a core and a periphery. It resembles no real market in any detail.

    primary_insurers: The number of firms that only cede.
    reinsurers: The number of firms that assume reinsurance, and retrocede among themselves.
    reinsurers_per_cedent: The mean number of times that a cedent approaches a reinsurer. Larger reinsurers are
        approached more often.
    premium_ceded: What the primary insurers cede in all.
    """

    primary_insurers: Annotated[int, Bounds(at_least=1, at_most=500_000)]
    reinsurers: Annotated[int, Bounds(at_least=2, at_most=50_000)]
    reinsurers_per_cedent: Annotated[float, Bounds(at_least=1, at_most=100)] = 8.0
    premium_ceded: PositiveAmount = 130_000_000_000_00

    def cessions(self, seed: int) -> Cessions:
        core, firms = self.reinsurers, self.reinsurers + self.primary_insurers
        each = Draws.of(seed, "synthetic").at(np.arange(firms))
        cedent, turn = occurrences(1 + Poisson(mean=self.reinsurers_per_cedent - 1).quantile(each.at(0).uniform()))
        approach = each[cedent].at(2 + turn)
        reinsurer = weighted_choice(1 / np.arange(1, core + 1), approach.at(0).uniform())
        # Every reinsurer has at least one client, if there are enough to go round.
        reinsurer = np.where((turn == 0) & (cedent >= core) & (cedent < 2 * core), cedent - core, reinsurer)
        reinsurer = np.where(reinsurer == cedent, (reinsurer + 1) % core, reinsurer)
        weight = -portable_math.log(approach.at(1).uniform())
        weight /= np.bincount(cedent, weight)[cedent]
        size = portable_math.exp(1.5 * portable_math.normal_quantile(each.at(1).uniform()))
        size[:core] = 0
        ceded = size * (self.premium_ceded / np.cumsum(size)[-1])
        assumed = np.bincount(reinsurer, ceded[cedent] * weight, firms)
        ceded[:core] = (assumed * _within(REINSURER_CESSION, each.at(1)))[:core]
        names = [f"R{at:0{len(str(core))}}" for at in range(core)]
        names += [f"P{at:0{len(str(firms))}}" for at in range(firms - core)]
        return Cessions.of(tuple(names), cedent, reinsurer, whole_cents(ceded[cedent] * weight))
