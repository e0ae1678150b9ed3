"""The chance of catastrophes: when each comes, how great it is, and where it falls."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from eventsim.kernel.batches import Floats, Ints
from eventsim.kernel.days import DAYS_PER_YEAR
from eventsim.kernel.draws import Draws, occurrences, weighted_choice
from eventsim.kernel.events import Event
from eventsim.models.market import events
from eventsim.models.market.perils import Peril
from eventsim.models.market.scenario import PlainScenario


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


def strikes(peril: Peril, targets: Draws, years: int, kept: Floats | None = None) -> Strikes:
    """`kept` thins them. It has a row for each target, and one column or one for each year."""
    target, year = np.divmod(np.arange(len(targets.keys) * years), years)
    yearly = targets[target].at(year)
    owner, number = occurrences(peril.counts.quantile(yearly.at(0).uniform()))
    each = yearly[owner].at(number + 1)
    if kept is not None:
        happens = each.at(3).uniform() < np.broadcast_to(kept, (len(kept), years))[target[owner], year[owner]]
        owner, each = owner[happens], each[happens]
    days = year[owner] * DAYS_PER_YEAR + peril.days(each.at(0))
    if (table := peril.event_losses) is None:
        return Strikes(target[owner], days, peril.sizes.quantile(each.at(1).uniform()), each)
    losses = table.losses(weighted_choice(table.events["rate"], each.at(1).uniform()), each.at(2).uniform())
    return Strikes(target[owner], days, losses / float(peril.exposure or 1), each)


def catastrophes(scenario: PlainScenario, path: int, name: str) -> Iterator[Event]:
    """A trend adds thinned copies of the peril, or thins the peril itself. So it leaves the other storms alone."""
    growth = np.array([scenario.growth(name, year) for year in range(1, scenario.last_year + 1)])
    copies = np.arange(math.ceil(scenario.most_growth(name)))
    first, more = (Draws.of(scenario.seed, purpose, name).at(path) for purpose in ("peril", "trend"))
    targets = Draws(np.append(first.keys, more.at(copies[1:]).keys))
    peril = scenario.perils[name]
    drawn = strikes(peril, targets, scenario.last_year, growth - copies[:, None])
    days, sizes, centres = drawn.day.tolist(), drawn.damage.tolist(), drawn.centres().tolist()
    for at, (day, damage, centre) in enumerate(zip(days, sizes, centres, strict=True)):
        storm = events.LossEvent(day, name, peril.territory or "", round(min(damage, peril.cap), 9))
        yield from footprint_of(storm, scenario, centre, drawn.draws[[at]].at(5))
        yield storm


def footprint_of(storm: events.LossEvent, scenario: PlainScenario, centre: float, draws: Draws) -> Iterator[Event]:
    """These events go before the storm, so that where it falls is known when it strikes."""
    if (footprint := scenario.perils[storm.peril].footprint) is not None:
        damage, reached = storm.damage_fraction, scenario.reached[storm.peril]
        yield events.FootprintDrawn(storm.day, storm.peril, centre, float(footprint.width(damage)))
        inside = reached[footprint.covers(damage, centre, scenario.positions[reached])]
        (fractions,) = footprint.damage_to(np.array([damage]), np.array([centre]), draws, scenario.positions[inside])
        where = (itertools.repeat(storm.day), itertools.repeat(storm.peril), (inside + 1).tolist())
        yield from map(events.AssetInFootprint, *where, scenario.positions[inside].tolist(), fractions.tolist())
