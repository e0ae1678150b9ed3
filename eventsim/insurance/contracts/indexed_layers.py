"""What a layer pays under an index clause, where each claim has its own factor."""

import attrs
import numpy as np

from eventsim.insurance.contracts.covers import Cover
from eventsim.insurance.grouping import Groups
from eventsim.insurance.layers import Layer
from eventsim.insurance.money import scaled
from eventsim.insurance.recoveries import Claims, Recoveries
from eventsim.kernel.batches import Bools, Floats, Ints


@attrs.frozen(eq=False)
class IndexedLosses:
    """For each claim: its loss to the layer, the factor on that layer, and whether it used the last of it."""

    amounts: Ints
    factors: Floats
    fills_layer: Bools


def losses_to_layer(cover: Cover, claims: Claims, subject: Ints, factors: Floats) -> IndexedLosses:
    """An event or a year has one factor, and its loss to the layer falls on its claims pro rata."""
    if (groups := claims.by(cover.basis)) is None:
        layer = _indexed(cover.layer, factors)
        amounts = so_far = layer.loss(subject)
        limits = layer.limit
    else:
        layer = _indexed(cover.layer, joint := _joint_factors(groups, subject, factors))
        amounts, factors = groups.shared_out(layer.loss(groups.totals(subject)), subject), joint[groups.ids]
        so_far, limits = groups.running(amounts), _indexed(cover.layer, factors).limit
    return IndexedLosses(amounts, factors, np.zeros(len(amounts), bool) if limits is None else so_far == limits)


def recoveries(name: str, cover: Cover, claims: Claims, losses: IndexedLosses, withheld: Ints | int) -> Recoveries:
    """Reinstatements are of the limit as the year's losses index it. Aggregate terms stay as they are written."""
    rows = np.flatnonzero(losses.amounts)
    years, at_100 = Groups.of_runs(claims.year[rows]), (losses.amounts - withheld)[rows]
    factors = _joint_factors(years, losses.amounts[rows], losses.factors[rows])[years.ids]
    annual, reached = _indexed(cover.layer, factors), years.running(at_100)
    so_far = annual.recovered(reached)
    at_100 = so_far - annual.recovered(reached - at_100)
    exhausted = losses.fills_layer[rows] if annual.annual_cover is None else so_far == annual.annual_cover
    paying = np.flatnonzero(at_100)
    at_100, indexed = at_100[paying], _indexed(cover.layer, factors[paying])
    return Recoveries(
        name, rows[paying], scaled(at_100, cover.share), at_100, so_far[paying], exhausted[paying], indexed
    )


def _joint_factors(groups: Groups, amounts: Ints, factors: Floats) -> Floats:
    paid, deflated = (np.bincount(groups.ids, each, groups.count) for each in (amounts, amounts / factors))
    return np.asarray(np.divide(paid, deflated, out=np.ones(groups.count), where=deflated > 0))


def _indexed(layer: Layer, factors: Floats) -> Layer:
    terms = {key: scaled(amount, factors) for key in ("attachment", "limit") if (amount := getattr(layer, key))}
    return attrs.evolve(layer, **terms)  # type: ignore[arg-type]
