"""The chance of a peril: when each occurrence comes, and how great it is."""

from typing import NamedTuple

import numpy as np

from eventsim.insurance.perils import Peril
from eventsim.kernel.batches import Floats, Ints
from eventsim.kernel.days import DAYS_PER_YEAR
from eventsim.kernel.draws import Draws, occurrences, weighted_choice


class Strikes(NamedTuple):
    """Occurrences of a peril. `target` is a position among those that they were drawn for."""

    target: Ints
    day: Ints
    damage: Floats
    draws: Draws

    def damage_to(self, peril: Peril, positions: Floats) -> Floats:
        """By occurrence and asset, the fraction of value lost."""
        damage = np.minimum(self.damage, peril.cap)
        if peril.footprint is None:
            return np.repeat(damage[:, None], len(positions), axis=1)
        return peril.footprint.damage_to(damage, self.centres(), self.draws.at(5), positions)

    def centres(self) -> Floats:
        return self.draws.at(4).uniform()


def strikes(peril: Peril, targets: Draws, years: int, kept: Floats | None = None, years_before: int = 0) -> Strikes:
    """`kept` thins them. It has a row for each target, and one column or one for each year."""
    target, year = np.divmod(np.arange(len(targets.keys) * years), years)
    yearly = targets[target].at(year + years_before)
    owner, number = occurrences(peril.counts.quantile(yearly.at(0).uniform()))
    each = yearly[owner].at(number + 1)
    if kept is not None:
        happens = each.at(3).uniform() < np.broadcast_to(kept, (len(kept), years))[target[owner], year[owner]]
        owner, each = owner[happens], each[happens]
    days = (year[owner] + years_before) * DAYS_PER_YEAR + peril.days(each.at(0))
    if (table := peril.event_losses) is None:
        return Strikes(target[owner], days, peril.sizes.quantile(each.at(1).uniform()), each)
    losses = table.losses(weighted_choice(table.events["rate"], each.at(1).uniform()), each.at(2).uniform())
    return Strikes(target[owner], days, losses / float(peril.exposure or 1), each)
